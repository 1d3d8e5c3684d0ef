// Gift wrapping of n random points: the corners of their convex hull, and twice its area.
main:
  @heap = array 256
  read n
  read seed
  one = 1
  xs = call alloc(n)
  ys = call alloc(n)
  i = 0
  goto loop1
loop1:
  if i < n goto body1 else done1
body1:
  seed = call next(seed)
  v1 = xs + i
  @heap[v1] = seed
  seed = call next(seed)
  v2 = ys + i
  @heap[v2] = seed
  i = i + one
  goto loop1
done1:
  start = call leftmost(xs, n)
  corners = 0
  area = 0
  p = start
  goto body2
body2:
  q = call wrap(xs, ys, n, p)
  v3 = call cross(xs, ys, start, p, q)
  area = area + v3
  corners = corners + one
  p = q
  if p != start goto body2 else done2
done2:
  v4 = call abs(area)
  write corners, v4
  return

proc alloc(size):
entry:
  p = @top
  v1 = p + size
  @top = v1
  return p

proc mod(a, b):
entry:
  q = a / b
  p = q * b
  result = a - p
  return result

proc abs(x):
entry:
  zero = 0
  result = x
  if x < zero goto then1 else endif1
then1:
  result = zero - x
  goto endif1
endif1:
  return result

proc next(x):
entry:
  a = 3571
  m = 10007
  v1 = x * a
  result = call mod(v1, m)
  return result

proc delta(a, i, j):
entry:
  v1 = a + j
  v2 = @heap[v1]
  v3 = a + i
  v4 = @heap[v3]
  result = v2 - v4
  return result

proc cross(xs, ys, o, a, b):
entry:
  v1 = call delta(xs, o, a)
  v2 = call delta(ys, o, b)
  v3 = v1 * v2
  v4 = call delta(ys, o, a)
  v5 = call delta(xs, o, b)
  v6 = v4 * v5
  result = v3 - v6
  return result

proc clockwise(xs, ys, o, a, b):
entry:
  v1 = call cross(xs, ys, o, a, b)
  zero = 0
  if v1 < zero goto true1 else false1
true1:
  result = 1
  goto join1
false1:
  result = 0
  goto join1
join1:
  return result

proc leftmost(xs, n):
entry:
  one = 1
  best = 0
  i = 1
  goto loop1
loop1:
  if i < n goto body1 else done1
body1:
  v1 = xs + i
  v2 = @heap[v1]
  v3 = xs + best
  v4 = @heap[v3]
  if v2 < v4 goto then2 else endif2
then2:
  best = i
  goto endif2
endif2:
  i = i + one
  goto loop1
done1:
  return best

proc wrap(xs, ys, n, p):
entry:
  one = 1
  v1 = p + one
  q = call mod(v1, n)
  i = 0
  goto loop1
loop1:
  if i < n goto body1 else done1
body1:
  v2 = call clockwise(xs, ys, p, q, i)
  if v2 != 0 goto then2 else endif2
then2:
  q = i
  goto endif2
endif2:
  i = i + one
  goto loop1
done1:
  return q

// input: 32 77
// output: 11 137316054
