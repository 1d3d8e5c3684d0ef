// Jacobi symbols by reciprocity: how many are 1, and the farthest that their sum strays.
main:
  read v1
  n = v1
  read v2
  limit = v2
  v3 = 0
  ones = v3
  v4 = 0
  total = v4
  v5 = 0
  far = v5
  v6 = 1
  a = v6
  goto loop1
loop1:
  v7 = a
  v8 = limit
  if v7 <= v8 goto body1 else done1
body1:
  v9 = a
  v10 = n
  v11 = call jacobi(v9, v10)
  j = v11
  v12 = j
  v13 = 1
  if v12 == v13 goto then2 else endif2
then2:
  v14 = ones
  v15 = 1
  v16 = v14 + v15
  ones = v16
  goto endif2
endif2:
  v17 = total
  v18 = j
  v19 = v17 + v18
  total = v19
  v20 = far
  v21 = total
  v22 = call abs(v21)
  v23 = call max(v20, v22)
  far = v23
  v24 = a
  v25 = 1
  v26 = v24 + v25
  a = v26
  goto loop1
done1:
  v27 = ones
  v28 = far
  write v27, v28
  return

proc mod(a, b):
entry:
  v1 = a
  v2 = b
  v3 = v1 / v2
  q = v3
  v4 = a
  v5 = q
  v6 = b
  v7 = v5 * v6
  result = v4 - v7
  return result

proc abs(x):
entry:
  v1 = x
  v2 = 0
  if v1 < v2 goto then1 else endif1
then1:
  v3 = 0
  v4 = x
  result = v3 - v4
  return result
endif1:
  result = x
  return result

proc max(a, b):
entry:
  v1 = a
  v2 = b
  if v1 > v2 goto then1 else endif1
then1:
  result = a
  return result
endif1:
  result = b
  return result

proc is_even(n):
entry:
  v1 = 2
  two = v1
  v2 = n
  v3 = two
  v4 = call mod(v2, v3)
  v5 = 0
  if v4 == v5 goto true1 else false1
true1:
  result = 1
  goto join1
false1:
  result = 0
  goto join1
join1:
  return result

proc jacobi(a, n):
entry:
  v1 = n
  v2 = 1
  if v1 == v2 goto then1 else endif1
then1:
  result = 1
  return result
endif1:
  v3 = a
  v4 = n
  v5 = call mod(v3, v4)
  a = v5
  v6 = a
  v7 = 0
  if v6 == v7 goto then2 else endif2
then2:
  result = 0
  return result
endif2:
  v8 = a
  v9 = call is_even(v8)
  if v9 != 0 goto then3 else endif3
then3:
  v10 = n
  v11 = 8
  v12 = call mod(v10, v11)
  r = v12
  v13 = r
  v14 = 4
  v15 = v13 - v14
  v16 = call abs(v15)
  v17 = 1
  if v16 == v17 goto then4 else endif4
then4:
  v18 = 0
  v19 = a
  v20 = 2
  v21 = v19 / v20
  v22 = n
  v23 = call jacobi(v21, v22)
  result = v18 - v23
  return result
endif4:
  v24 = a
  v25 = 2
  v26 = v24 / v25
  v27 = n
  result = call jacobi(v26, v27)
  return result
endif3:
  v28 = a
  v29 = 4
  v30 = call mod(v28, v29)
  v31 = 3
  if v30 == v31 goto true5 else false5
true5:
  v32 = 1
  goto join5
false5:
  v32 = 0
  goto join5
join5:
  v33 = n
  v34 = 4
  v35 = call mod(v33, v34)
  v36 = 3
  if v35 == v36 goto true6 else false6
true6:
  v37 = 1
  goto join6
false6:
  v37 = 0
  goto join6
join6:
  v38 = v32 * v37
  flip = v38
  v39 = flip
  if v39 != 0 goto then7 else endif7
then7:
  v40 = 0
  v41 = n
  v42 = a
  v43 = call jacobi(v41, v42)
  result = v40 - v43
  return result
endif7:
  v44 = n
  v45 = a
  result = call jacobi(v44, v45)
  return result

// input: 1001 200
// output: 77 16
