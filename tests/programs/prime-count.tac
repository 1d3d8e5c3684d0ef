// Counts the primes up to a limit, with a test that returns early.
main:
  read limit
  v1 = 0
  count = v1
  v2 = 1
  n = v2
  goto loop1
loop1:
  v3 = n
  v4 = limit
  if v3 <= v4 goto true2 else false2
true2:
  v5 = 1
  goto join2
false2:
  v5 = 0
  goto join2
join2:
  if v5 != 0 goto body1 else done1
body1:
  v6 = n
  is_prime1_x = v6
  goto is_prime1_entry
is_prime1_entry:
  v8 = is_prime1_x
  v9 = 1
  if v8 <= v9 goto true5 else false5
true5:
  v10 = 1
  goto join5
false5:
  v10 = 0
  goto join5
join5:
  if v10 != 0 goto then4 else else4
then4:
  v11 = 0
  v7 = v11
  goto is_prime1_exit
else4:
  goto endif4
endif4:
  v12 = 2
  is_prime1_i = v12
  goto loop6
loop6:
  v13 = is_prime1_i
  v14 = is_prime1_x
  if v13 < v14 goto true7 else false7
true7:
  v15 = 1
  goto join7
false7:
  v15 = 0
  goto join7
join7:
  if v15 != 0 goto body6 else done6
body6:
  v16 = is_prime1_x
  v17 = is_prime1_x
  v18 = is_prime1_i
  v19 = v17 / v18
  v20 = is_prime1_i
  v21 = v19 * v20
  v22 = v16 - v21
  v23 = 0
  if v22 == v23 goto true9 else false9
true9:
  v24 = 1
  goto join9
false9:
  v24 = 0
  goto join9
join9:
  if v24 != 0 goto then8 else else8
then8:
  v25 = 0
  v7 = v25
  goto is_prime1_exit
else8:
  goto endif8
endif8:
  v26 = is_prime1_i
  v27 = 1
  v28 = v26 + v27
  is_prime1_i = v28
  goto loop6
done6:
  v29 = 1
  v7 = v29
  goto is_prime1_exit
is_prime1_exit:
  if v7 != 0 goto then3 else else3
then3:
  v30 = count
  v31 = 1
  v32 = v30 + v31
  count = v32
  goto endif3
else3:
  goto endif3
endif3:
  v33 = n
  v34 = 1
  v35 = v33 + v34
  n = v35
  goto loop1
done1:
  v36 = count
  write v36
  return

// input: 200
// output: 46
