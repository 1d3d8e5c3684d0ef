// The triangles of a graph whose adjacency matrix is on the heap.
main:
  @heap = array 256
  read n
  one = 1
  graph = call build(n)
  count = 0
  a = 0
  goto loop1
loop1:
  if a < n goto body1 else done1
body1:
  b = a + one
  goto loop2
loop2:
  if b < n goto body2 else done2
body2:
  c = b + one
  goto loop3
loop3:
  if c < n goto body3 else done3
body3:
  ab = call has_edge(graph, n, a, b)
  bc = call has_edge(graph, n, b, c)
  ac = call has_edge(graph, n, a, c)
  v1 = ab * bc
  v2 = v1 * ac
  if v2 != 0 goto then4 else endif4
then4:
  count = count + one
  goto endif4
endif4:
  c = c + one
  goto loop3
done3:
  b = b + one
  goto loop2
done2:
  a = a + one
  goto loop1
done1:
  write count
  return

proc mod(a, b):
entry:
  q = a / b
  p = q * b
  result = a - p
  return result

proc index(n, row, column):
entry:
  v1 = row * n
  result = v1 + column
  return result

proc has_edge(graph, n, u, v):
entry:
  one = 1
  v1 = call index(n, u, v)
  v2 = graph + v1
  v3 = @heap[v2]
  if v3 == one goto true1 else false1
true1:
  result = 1
  goto join1
false1:
  result = 0
  goto join1
join1:
  return result

proc build(n):
entry:
  zero = 0
  one = 1
  three = 3
  v1 = n * n
  graph = @top
  v2 = graph + v1
  @top = v2
  u = 0
  goto loop1
loop1:
  if u < n goto body1 else done1
body1:
  v = 0
  goto loop2
loop2:
  if v < n goto body2 else done2
body2:
  if u == v goto true3 else false3
true3:
  same = 1
  goto join3
false3:
  same = 0
  goto join3
join3:
  v3 = u * v
  v4 = v3 + u
  v5 = v4 + v
  v6 = call mod(v5, three)
  if v6 == zero goto true4 else false4
true4:
  apart = 1
  goto join4
false4:
  apart = 0
  goto join4
join4:
  v7 = same + apart
  if v7 != 0 goto true6 else false6
true6:
  v8 = 1
  goto join6
false6:
  v8 = 0
  goto join6
join6:
  if v8 != 0 goto then5 else else5
then5:
  v9 = call index(n, u, v)
  v10 = graph + v9
  @heap[v10] = zero
  goto endif5
else5:
  v11 = call index(n, u, v)
  v12 = graph + v11
  @heap[v12] = one
  goto endif5
endif5:
  v = v + one
  goto loop2
done2:
  u = u + one
  goto loop1
done1:
  result = graph
  return result

// input: 14
// output: 164
