// Dijkstra's three-way partition of random colours, and a check of the order.
main:
  @heap = array 256
  read v1
  n = v1
  read v2
  seed = v2
  v3 = n
  v4 = @top
  v5 = v4 + v3
  @top = v5
  a = v4
  v6 = a
  v7 = n
  v8 = seed
  v9 = 3
  call fill(v6, v7, v8, v9)
  v10 = a
  v11 = n
  v12 = call arrange(v10, v11)
  reds = v12
  v13 = reds
  v14 = a
  v15 = n
  v16 = call is_sorted(v14, v15)
  v17 = a
  v18 = n
  v19 = call checksum(v17, v18)
  write v13, v16, v19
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
  if v5 < v6 goto true2 else false2
true2:
  v7 = 1
  goto join2
false2:
  v7 = 0
  goto join2
join2:
  if v7 != 0 goto body1 else done1
body1:
  v8 = seed
  v9 = mult
  v10 = v8 * v9
  v11 = inc
  v12 = v10 + v11
  v13 = m
  v14 = call mod(v12, v13)
  seed = v14
  v15 = seed
  v16 = bound
  v17 = call mod(v15, v16)
  v18 = a
  v19 = i
  v20 = v18 + v19
  @heap[v20] = v17
  v21 = i
  v22 = 1
  v23 = v21 + v22
  i = v23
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
  if v4 < v5 goto true2 else false2
true2:
  v6 = 1
  goto join2
false2:
  v6 = 0
  goto join2
join2:
  if v6 != 0 goto body1 else done1
body1:
  v7 = acc
  v8 = i
  v9 = one
  v10 = v8 + v9
  v11 = a
  v12 = i
  v13 = v11 + v12
  v14 = @heap[v13]
  v15 = v10 * v14
  v16 = v7 + v15
  acc = v16
  v17 = i
  v18 = one
  v19 = v17 + v18
  i = v19
  goto loop1
done1:
  result = acc
  return result

proc arrange(a, n):
entry:
  v1 = 0
  red = v1
  v2 = 1
  white = v2
  v3 = 0
  low = v3
  v4 = 0
  mid = v4
  v5 = n
  v6 = 1
  v7 = v5 - v6
  high = v7
  goto loop1
loop1:
  v8 = mid
  v9 = high
  if v8 <= v9 goto true2 else false2
true2:
  v10 = 1
  goto join2
false2:
  v10 = 0
  goto join2
join2:
  if v10 != 0 goto body1 else done1
body1:
  v11 = a
  v12 = mid
  v13 = v11 + v12
  v14 = @heap[v13]
  colour = v14
  v15 = colour
  v16 = red
  if v15 == v16 goto true4 else false4
true4:
  v17 = 1
  goto join4
false4:
  v17 = 0
  goto join4
join4:
  if v17 != 0 goto then3 else else3
then3:
  v18 = a
  v19 = low
  v20 = mid
  call swap(v18, v19, v20)
  v21 = low
  v22 = 1
  v23 = v21 + v22
  low = v23
  v24 = mid
  v25 = 1
  v26 = v24 + v25
  mid = v26
  goto endif3
else3:
  v27 = colour
  v28 = white
  if v27 == v28 goto true6 else false6
true6:
  v29 = 1
  goto join6
false6:
  v29 = 0
  goto join6
join6:
  if v29 != 0 goto then5 else else5
then5:
  v30 = mid
  v31 = 1
  v32 = v30 + v31
  mid = v32
  goto endif5
else5:
  v33 = a
  v34 = mid
  v35 = high
  call swap(v33, v34, v35)
  v36 = high
  v37 = 1
  v38 = v36 - v37
  high = v38
  goto endif5
endif5:
  goto endif3
endif3:
  goto loop1
done1:
  result = low
  return result

proc is_sorted(a, n):
entry:
  v1 = 1
  i = v1
  goto loop1
loop1:
  v2 = i
  v3 = n
  if v2 < v3 goto true2 else false2
true2:
  v4 = 1
  goto join2
false2:
  v4 = 0
  goto join2
join2:
  if v4 != 0 goto body1 else done1
body1:
  v5 = a
  v6 = i
  v7 = 1
  v8 = v6 - v7
  v9 = v5 + v8
  v10 = @heap[v9]
  v11 = a
  v12 = i
  v13 = v11 + v12
  v14 = @heap[v13]
  if v10 > v14 goto true4 else false4
true4:
  v15 = 1
  goto join4
false4:
  v15 = 0
  goto join4
join4:
  if v15 != 0 goto then3 else endif3
then3:
  result = 0
  return result
endif3:
  v16 = i
  v17 = 1
  v18 = v16 + v17
  i = v18
  goto loop1
done1:
  result = 1
  return result

// input: 150 7
// output: 56 1 16203
