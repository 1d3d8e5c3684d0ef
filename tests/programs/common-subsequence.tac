// The length of the longest common subsequence of two random strings.
main:
  @heap = array 1024
  read v1
  n = v1
  read v2
  m = v2
  v3 = n
  v4 = @top
  v5 = v4 + v3
  @top = v5
  a = v4
  v6 = m
  v7 = @top
  v8 = v7 + v6
  @top = v8
  b = v7
  v9 = 4
  letters = v9
  v10 = a
  v11 = n
  read v12
  v13 = letters
  call fill(v10, v11, v12, v13)
  v14 = b
  v15 = m
  read v16
  v17 = letters
  call fill(v14, v15, v16, v17)
  v18 = a
  v19 = n
  v20 = b
  v21 = m
  v22 = call longest(v18, v19, v20, v21)
  write v22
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

proc fill(a, n, seed, bound):
entry:
  v1 = 1103
  mult = v1
  v2 = 12345
  inc = v2
  v3 = 32749
  m = v3
  v4 = 0
  i = v4
  goto loop1
loop1:
  v5 = i
  v6 = n
  if v5 < v6 goto body1 else done1
body1:
  v7 = seed
  v8 = mult
  v9 = v7 * v8
  v10 = inc
  v11 = v9 + v10
  v12 = m
  v13 = call mod(v11, v12)
  seed = v13
  v14 = seed
  v15 = bound
  v16 = call mod(v14, v15)
  v17 = a
  v18 = i
  v19 = v17 + v18
  @heap[v19] = v16
  v20 = i
  v21 = 1
  v22 = v20 + v21
  i = v22
  goto loop1
done1:
  return

proc get(t, width, row, col):
entry:
  v1 = t
  v2 = row
  v3 = width
  v4 = v2 * v3
  v5 = col
  v6 = v4 + v5
  v7 = v1 + v6
  result = @heap[v7]
  return result

proc set(t, width, row, col, value):
entry:
  v1 = value
  v2 = t
  v3 = row
  v4 = width
  v5 = v3 * v4
  v6 = col
  v7 = v5 + v6
  v8 = v2 + v7
  @heap[v8] = v1
  return

proc longest(a, n, b, m):
entry:
  v1 = m
  v2 = 1
  v3 = v1 + v2
  width = v3
  v4 = n
  v5 = 1
  v6 = v4 + v5
  v7 = width
  v8 = v6 * v7
  v9 = @top
  v10 = v9 + v8
  @top = v10
  t = v9
  v11 = 0
  i = v11
  goto loop1
loop1:
  v12 = i
  v13 = n
  if v12 <= v13 goto body1 else done1
body1:
  v14 = 0
  j = v14
  goto loop2
loop2:
  v15 = j
  v16 = m
  if v15 <= v16 goto body2 else done2
body2:
  v17 = i
  v18 = 0
  if v17 > v18 goto true3 else false3
true3:
  v19 = 1
  goto join3
false3:
  v19 = 0
  goto join3
join3:
  v20 = j
  v21 = 0
  if v20 > v21 goto true4 else false4
true4:
  v22 = 1
  goto join4
false4:
  v22 = 0
  goto join4
join4:
  v23 = v19 * v22
  inside = v23
  v24 = 1
  v25 = inside
  v26 = v24 - v25
  if v26 != 0 goto then5 else else5
then5:
  v27 = t
  v28 = width
  v29 = i
  v30 = j
  v31 = 0
  call set(v27, v28, v29, v30, v31)
  goto endif5
else5:
  v32 = a
  v33 = i
  v34 = 1
  v35 = v33 - v34
  v36 = v32 + v35
  v37 = @heap[v36]
  v38 = b
  v39 = j
  v40 = 1
  v41 = v39 - v40
  v42 = v38 + v41
  v43 = @heap[v42]
  if v37 == v43 goto then6 else else6
then6:
  v44 = t
  v45 = width
  v46 = i
  v47 = j
  v48 = t
  v49 = width
  v50 = i
  v51 = 1
  v52 = v50 - v51
  v53 = j
  v54 = 1
  v55 = v53 - v54
  v56 = call get(v48, v49, v52, v55)
  v57 = 1
  v58 = v56 + v57
  call set(v44, v45, v46, v47, v58)
  goto endif6
else6:
  v59 = t
  v60 = width
  v61 = i
  v62 = j
  v63 = t
  v64 = width
  v65 = i
  v66 = 1
  v67 = v65 - v66
  v68 = j
  v69 = call get(v63, v64, v67, v68)
  v70 = t
  v71 = width
  v72 = i
  v73 = j
  v74 = 1
  v75 = v73 - v74
  v76 = call get(v70, v71, v72, v75)
  v77 = call max(v69, v76)
  call set(v59, v60, v61, v62, v77)
  goto endif6
endif6:
  goto endif5
endif5:
  v78 = j
  v79 = 1
  v80 = v78 + v79
  j = v80
  goto loop2
done2:
  v81 = i
  v82 = 1
  v83 = v81 + v82
  i = v83
  goto loop1
done1:
  v84 = t
  v85 = width
  v86 = n
  v87 = m
  result = call get(v84, v85, v86, v87)
  return result

// input: 24 30 5 99
// output: 15
