// Pass k toggles every kth door; the doors left open are the squares.
main:
  @heap = array 256
  read v1
  n = v1
  v2 = n
  v3 = @top
  v4 = v3 + v2
  @top = v4
  doors = v3
  v5 = doors
  v6 = n
  call close_all(v5, v6)
  v7 = 1
  step = v7
  goto loop1
loop1:
  v8 = step
  v9 = n
  if v8 <= v9 goto body1 else done1
body1:
  v10 = step
  v11 = 1
  v12 = v10 - v11
  i = v12
  goto loop2
loop2:
  v13 = i
  v14 = n
  if v13 < v14 goto body2 else done2
body2:
  v15 = doors
  v16 = i
  call toggle(v15, v16)
  v17 = i
  v18 = step
  v19 = v17 + v18
  i = v19
  goto loop2
done2:
  v20 = step
  v21 = 1
  v22 = v20 + v21
  step = v22
  goto loop1
done1:
  v23 = doors
  v24 = n
  v25 = call count_open(v23, v24)
  write v25
  return

proc toggle(doors, i):
entry:
  v1 = doors
  v2 = i
  v3 = v1 + v2
  v4 = @heap[v3]
  v5 = 1 - v4
  v6 = doors
  v7 = i
  v8 = v6 + v7
  @heap[v8] = v5
  return

proc close_all(doors, n):
entry:
  v1 = 0
  i = v1
  goto loop1
loop1:
  v2 = i
  v3 = n
  if v2 < v3 goto body1 else done1
body1:
  v4 = 0
  v5 = doors
  v6 = i
  v7 = v5 + v6
  @heap[v7] = v4
  v8 = i
  v9 = 1
  v10 = v8 + v9
  i = v10
  goto loop1
done1:
  return

proc count_open(doors, n):
entry:
  v1 = 0
  count = v1
  v2 = 0
  i = v2
  goto loop1
loop1:
  v3 = i
  v4 = n
  if v3 < v4 goto body1 else done1
body1:
  v5 = doors
  v6 = i
  v7 = v5 + v6
  v8 = @heap[v7]
  if v8 != 0 goto then2 else endif2
then2:
  v9 = count
  v10 = 1
  v11 = v9 + v10
  count = v11
  goto endif2
endif2:
  v12 = i
  v13 = 1
  v14 = v12 + v13
  i = v14
  goto loop1
done1:
  result = count
  return result

// input: 100
// output: 10
