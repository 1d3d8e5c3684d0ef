// The number of a given rank among random ones, by partitioning.
main:
  @heap = array 256
  read v1
  n = v1
  read v2
  k = v2
  v3 = n
  read v4
  v5 = 1000
  v6 = call random_array(v3, v4, v5)
  a = v6
  v7 = a
  v8 = 0
  v9 = n
  v10 = 1
  v11 = v9 - v10
  v12 = k
  v13 = call select(v7, v8, v11, v12)
  write v13
  return

proc mod(a, b):
entry:
  v1 = a
  v2 = b
  v3 = v1 / v2
  q = v3
  v4 = q
  v5 = b
  v6 = v4 * v5
  p = v6
  v7 = a
  v8 = p
  result = v7 - v8
  return result

proc rand(state, bound):
entry:
  v1 = 75
  a = v1
  v2 = 74
  c = v2
  v3 = 65537
  m = v3
  v4 = state
  v5 = @heap[v4]
  v6 = a
  v7 = v5 * v6
  v8 = c
  v9 = v7 + v8
  v10 = m
  v11 = call mod(v9, v10)
  x = v11
  v12 = x
  v13 = state
  @heap[v13] = v12
  v14 = x
  v15 = bound
  result = call mod(v14, v15)
  return result

proc random_array(n, seed, bound):
entry:
  v1 = 1
  one = v1
  v2 = one
  v3 = @top
  v4 = v3 + v2
  @top = v4
  state = v3
  v5 = seed
  v6 = state
  @heap[v6] = v5
  v7 = n
  v8 = @top
  v9 = v8 + v7
  @top = v9
  a = v8
  v10 = 0
  i = v10
  goto loop1
loop1:
  v11 = i
  v12 = n
  if v11 < v12 goto body1 else done1
body1:
  v13 = state
  v14 = bound
  v15 = call rand(v13, v14)
  v16 = a
  v17 = i
  v18 = v16 + v17
  @heap[v18] = v15
  v19 = i
  v20 = one
  v21 = v19 + v20
  i = v21
  goto loop1
done1:
  result = a
  return result

proc swap(a, i, j):
entry:
  v1 = a
  v2 = i
  v3 = v1 + v2
  v4 = @heap[v3]
  x = v4
  v5 = a
  v6 = j
  v7 = v5 + v6
  v8 = @heap[v7]
  y = v8
  v9 = y
  v10 = a
  v11 = i
  v12 = v10 + v11
  @heap[v12] = v9
  v13 = x
  v14 = a
  v15 = j
  v16 = v14 + v15
  @heap[v16] = v13
  return

proc partition(a, low, high):
entry:
  v1 = a
  v2 = high
  v3 = v1 + v2
  v4 = @heap[v3]
  pivot = v4
  v5 = low
  i = v5
  v6 = low
  j = v6
  goto loop1
loop1:
  v7 = j
  v8 = high
  if v7 < v8 goto body1 else done1
body1:
  v9 = a
  v10 = j
  v11 = v9 + v10
  v12 = @heap[v11]
  v13 = pivot
  if v12 <= v13 goto then2 else endif2
then2:
  v14 = a
  v15 = i
  v16 = j
  call swap(v14, v15, v16)
  v17 = i
  v18 = 1
  v19 = v17 + v18
  i = v19
  goto endif2
endif2:
  v20 = j
  v21 = 1
  v22 = v20 + v21
  j = v22
  goto loop1
done1:
  v23 = a
  v24 = i
  v25 = high
  call swap(v23, v24, v25)
  result = i
  return result

proc select(a, low, high, k):
entry:
  v1 = a
  v2 = low
  v3 = high
  v4 = call partition(v1, v2, v3)
  p = v4
  v5 = p
  v6 = k
  if v5 == v6 goto then1 else endif1
then1:
  v7 = a
  v8 = p
  v9 = v7 + v8
  result = @heap[v9]
  return result
endif1:
  v10 = p
  v11 = k
  if v10 < v11 goto then2 else endif2
then2:
  v12 = a
  v13 = p
  v14 = 1
  v15 = v13 + v14
  v16 = high
  v17 = k
  result = call select(v12, v15, v16, v17)
  return result
endif2:
  v18 = a
  v19 = low
  v20 = p
  v21 = 1
  v22 = v20 - v21
  v23 = k
  result = call select(v18, v19, v22, v23)
  return result

// input: 80 33 5
// output: 440
