// Rotations of an array to the left, each by three reversals.
main:
  @heap = array 64
  read v1
  n = v1
  read v2
  seed = v2
  read v3
  turns = v3
  v4 = n
  v5 = @top
  v6 = v5 + v4
  @top = v6
  a = v5
  v7 = a
  v8 = n
  v9 = seed
  v10 = 100
  call fill(v7, v8, v9, v10)
  goto loop1
loop1:
  v11 = turns
  v12 = 0
  if v11 > v12 goto body1 else done1
body1:
  read v13
  k = v13
  v14 = a
  v15 = n
  v16 = k
  call rotate(v14, v15, v16)
  v17 = a
  v18 = 0
  v19 = v17 + v18
  v20 = @heap[v19]
  v21 = a
  v22 = n
  v23 = call checksum(v21, v22)
  write v20, v23
  v24 = turns
  v25 = 1
  v26 = v24 - v25
  turns = v26
  goto loop1
done1:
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

proc checksum(a, n):
entry:
  v1 = 1
  one = v1
  v2 = 0
  acc = v2
  v3 = 0
  i = v3
  goto loop1
loop1:
  v4 = i
  v5 = n
  if v4 < v5 goto body1 else done1
body1:
  v6 = acc
  v7 = i
  v8 = one
  v9 = v7 + v8
  v10 = a
  v11 = i
  v12 = v10 + v11
  v13 = @heap[v12]
  v14 = v9 * v13
  v15 = v6 + v14
  acc = v15
  v16 = i
  v17 = one
  v18 = v16 + v17
  i = v18
  goto loop1
done1:
  result = acc
  return result

proc reverse(a, low, high):
entry:
  v1 = low
  v2 = high
  if v1 >= v2 goto then1 else endif1
then1:
  return
endif1:
  v3 = a
  v4 = low
  v5 = high
  call swap(v3, v4, v5)
  v6 = a
  v7 = low
  v8 = 1
  v9 = v7 + v8
  v10 = high
  v11 = 1
  v12 = v10 - v11
  call reverse(v6, v9, v12)
  return

proc rotate(a, n, k):
entry:
  v1 = k
  v2 = n
  v3 = call mod(v1, v2)
  v4 = n
  v5 = v3 + v4
  v6 = n
  v7 = call mod(v5, v6)
  k = v7
  v8 = a
  v9 = 0
  v10 = k
  v11 = 1
  v12 = v10 - v11
  call reverse(v8, v9, v12)
  v13 = a
  v14 = k
  v15 = n
  v16 = 1
  v17 = v15 - v16
  call reverse(v13, v14, v17)
  v18 = a
  v19 = 0
  v20 = n
  v21 = 1
  v22 = v20 - v21
  call reverse(v18, v19, v22)
  return

// input: 60 3 3 17 -5 131
// output: 66 105159
// output: 52 105119
// output: 19 102747
