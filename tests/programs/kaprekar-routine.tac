// Steps of Kaprekar's routine to 6174 or 0, over a range: their sum and the most.
main:
  @heap = array 8
  read v1
  n = v1
  read v2
  stop = v2
  v3 = 4
  v4 = @top
  v5 = v4 + v3
  @top = v5
  d = v4
  v6 = 0
  total = v6
  v7 = 0
  most = v7
  goto loop1
loop1:
  v8 = n
  v9 = stop
  if v8 < v9 goto body1 else done1
body1:
  v10 = d
  v11 = n
  v12 = 0
  v13 = call steps(v10, v11, v12)
  k = v13
  v14 = total
  v15 = k
  v16 = v14 + v15
  total = v16
  v17 = most
  v18 = k
  v19 = call max(v17, v18)
  most = v19
  v20 = n
  v21 = 1
  v22 = v20 + v21
  n = v22
  goto loop1
done1:
  v23 = total
  v24 = most
  write v23, v24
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

proc swap(a, i, j):
entry:
  v1 = a
  v2 = i
  v3 = v1 + v2
  v4 = @heap[v3]
  t = v4
  v5 = a
  v6 = j
  v7 = v5 + v6
  v8 = @heap[v7]
  v9 = a
  v10 = i
  v11 = v9 + v10
  @heap[v11] = v8
  v12 = t
  v13 = a
  v14 = j
  v15 = v13 + v14
  @heap[v15] = v12
  return

proc order(d, i, j):
entry:
  v1 = d
  v2 = i
  v3 = v1 + v2
  v4 = @heap[v3]
  v5 = d
  v6 = j
  v7 = v5 + v6
  v8 = @heap[v7]
  if v4 > v8 goto then1 else endif1
then1:
  v9 = d
  v10 = i
  v11 = j
  call swap(v9, v10, v11)
  goto endif1
endif1:
  return

proc step(d, n):
entry:
  v1 = 10
  ten = v1
  v2 = 0
  i = v2
  goto loop1
loop1:
  v3 = i
  v4 = 4
  if v3 < v4 goto body1 else done1
body1:
  v5 = n
  v6 = ten
  v7 = call mod(v5, v6)
  v8 = d
  v9 = i
  v10 = v8 + v9
  @heap[v10] = v7
  v11 = n
  v12 = ten
  v13 = v11 / v12
  n = v13
  v14 = i
  v15 = 1
  v16 = v14 + v15
  i = v16
  goto loop1
done1:
  v17 = d
  v18 = 0
  v19 = 1
  call order(v17, v18, v19)
  v20 = d
  v21 = 2
  v22 = 3
  call order(v20, v21, v22)
  v23 = d
  v24 = 0
  v25 = 2
  call order(v23, v24, v25)
  v26 = d
  v27 = 1
  v28 = 3
  call order(v26, v27, v28)
  v29 = d
  v30 = 1
  v31 = 2
  call order(v29, v30, v31)
  v32 = 0
  up = v32
  v33 = 0
  down = v33
  v34 = 0
  i = v34
  goto loop2
loop2:
  v35 = i
  v36 = 4
  if v35 < v36 goto body2 else done2
body2:
  v37 = up
  v38 = ten
  v39 = v37 * v38
  v40 = d
  v41 = i
  v42 = v40 + v41
  v43 = @heap[v42]
  v44 = v39 + v43
  up = v44
  v45 = down
  v46 = ten
  v47 = v45 * v46
  v48 = d
  v49 = 3
  v50 = i
  v51 = v49 - v50
  v52 = v48 + v51
  v53 = @heap[v52]
  v54 = v47 + v53
  down = v54
  v55 = i
  v56 = 1
  v57 = v55 + v56
  i = v57
  goto loop2
done2:
  v58 = down
  v59 = up
  result = v58 - v59
  return result

proc steps(d, n, acc):
entry:
  v1 = n
  v2 = 6174
  if v1 != v2 goto true1 else false1
true1:
  v3 = 1
  goto join1
false1:
  v3 = 0
  goto join1
join1:
  v4 = n
  v5 = 0
  if v4 != v5 goto true2 else false2
true2:
  v6 = 1
  goto join2
false2:
  v6 = 0
  goto join2
join2:
  v7 = v3 * v6
  going = v7
  v8 = going
  if v8 != 0 goto then3 else endif3
then3:
  v9 = d
  v10 = d
  v11 = n
  v12 = call step(v10, v11)
  v13 = acc
  v14 = 1
  v15 = v13 + v14
  result = call steps(v9, v12, v15)
  return result
endif3:
  result = acc
  return result

// input: 1090 1130
// output: 187 7
