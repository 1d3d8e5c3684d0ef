// Whether one rectangle fits in another either way round, and the difference of their areas.
main:
  read w1
  read h1
  read w2
  read h2
  zero = 0
  minus_one = -1
  fits1_w1 = w1
  fits1_h1 = h1
  fits1_w2 = w2
  fits1_h2 = h2
  goto fits1_entry
fits1_entry:
  if fits1_w1 <= fits1_w2 goto true1 else false1
true1:
  v2 = 1
  goto join1
false1:
  v2 = 0
  goto join1
join1:
  if fits1_h1 <= fits1_h2 goto true2 else false2
true2:
  v3 = 1
  goto join2
false2:
  v3 = 0
  goto join2
join2:
  if v2 != 0 goto second3 else first3
second3:
  v4 = v3
  goto join3
first3:
  v4 = 0
  goto join3
join3:
  if fits1_w1 <= fits1_h2 goto true4 else false4
true4:
  v5 = 1
  goto join4
false4:
  v5 = 0
  goto join4
join4:
  if fits1_h1 <= fits1_w2 goto true5 else false5
true5:
  v6 = 1
  goto join5
false5:
  v6 = 0
  goto join5
join5:
  if v5 != 0 goto second6 else first6
second6:
  v7 = v6
  goto join6
first6:
  v7 = 0
  goto join6
join6:
  if v4 == 0 goto second7 else first7
second7:
  v8 = v7
  goto join7
first7:
  v8 = 1
  goto join7
join7:
  v1 = v8
  goto fits1_exit
fits1_exit:
  write v1
  v9 = w1 * h1
  v10 = w2 * h2
  v11 = v9 - v10
  absolute1_x = v11
  goto absolute1_entry
absolute1_entry:
  if absolute1_x < zero goto true9 else false9
true9:
  v13 = 1
  goto join9
false9:
  v13 = 0
  goto join9
join9:
  if v13 != 0 goto then8 else endif8
then8:
  v14 = absolute1_x * minus_one
  v12 = v14
  goto absolute1_exit
endif8:
  v12 = absolute1_x
  goto absolute1_exit
absolute1_exit:
  write v12
  return

// input: 12 7 9 14
// output: 1
// output: 42
