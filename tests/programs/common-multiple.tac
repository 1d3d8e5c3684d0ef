// The least common multiple, by trying each number in turn.
main:
  read a
  read b
  zero = 0
  one = 1
  candidate = b
  if a > b goto then1 else endif1
then1:
  candidate = a
  goto endif1
endif1:
  goto loop2
loop2:
  divides1_d = a
  divides1_n = candidate
  goto divides1_entry
divides1_entry:
  v2 = divides1_n / divides1_d
  v3 = divides1_d * v2
  v4 = divides1_n - v3
  if v4 == zero goto true4 else false4
true4:
  v5 = 1
  goto join4
false4:
  v5 = 0
  goto join4
join4:
  v1 = v5
  goto divides1_exit
divides1_exit:
  divides2_d = b
  divides2_n = candidate
  goto divides2_entry
divides2_entry:
  v7 = divides2_n / divides2_d
  v8 = divides2_d * v7
  v9 = divides2_n - v8
  if v9 == zero goto true5 else false5
true5:
  v10 = 1
  goto join5
false5:
  v10 = 0
  goto join5
join5:
  v6 = v10
  goto divides2_exit
divides2_exit:
  if v1 != 0 goto second6 else first6
second6:
  v11 = v6
  goto join6
first6:
  v11 = 0
  goto join6
join6:
  if v11 != 0 goto done2 else next3
next3:
  candidate = candidate + one
  goto loop2
done2:
  write candidate
  return

// input: 84 90
// output: 1260
