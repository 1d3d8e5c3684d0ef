// Euler's totient, by counting the numbers whose gcd with n is 1.
main:
  read n
  v1 = 0
  count = v1
  v2 = n
  k = v2
  goto loop1
loop1:
  v3 = k
  v4 = 1
  if v3 >= v4 goto body1 else done1
body1:
  v5 = n
  v6 = k
  gcd1_a = v5
  gcd1_b = v6
  goto gcd1_entry
gcd1_entry:
  v8 = gcd1_b
  v9 = gcd1_a
  if v8 > v9 goto then3 else else3
then3:
  v10 = gcd1_a
  gcd1_t = v10
  v11 = gcd1_b
  gcd1_a = v11
  v12 = gcd1_t
  gcd1_b = v12
  goto endif3
else3:
  goto endif3
endif3:
  goto loop4
loop4:
  v13 = gcd1_b
  v14 = 0
  if v13 == v14 goto true5 else false5
true5:
  v15 = 1
  goto join5
false5:
  v15 = 0
  goto join5
join5:
  v16 = 1 - v15
  if v16 != 0 goto body4 else done4
body4:
  v17 = gcd1_a
  v18 = gcd1_b
  mod1_a = v17
  mod1_b = v18
  goto mod1_entry
mod1_entry:
  v20 = mod1_a
  v21 = mod1_b
  v22 = v20 / v21
  v23 = v22 * v21
  v24 = v20 - v23
  v19 = v24
  goto mod1_exit
mod1_exit:
  gcd1_r = v19
  v25 = gcd1_b
  gcd1_a = v25
  v26 = gcd1_r
  gcd1_b = v26
  goto loop4
done4:
  v27 = gcd1_a
  v7 = v27
  goto gcd1_exit
gcd1_exit:
  v28 = 1
  if v7 == v28 goto then2 else else2
then2:
  v29 = count
  v30 = 1
  v31 = v29 + v30
  count = v31
  goto endif2
else2:
  goto endif2
endif2:
  v32 = k
  v33 = 1
  v34 = v32 - v33
  k = v34
  goto loop1
done1:
  v35 = count
  write v35
  return

// input: 360
// output: 96
