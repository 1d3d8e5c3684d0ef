// An elementary cellular automaton on a ring, from one live cell: the live cells at the end, and in all generations.
main:
  @heap = array 256
  read rule
  read width
  read steps
  one = 1
  two = 2
  table = call decode(rule)
  now = call alloc(width)
  next = call alloc(width)
  v1 = width / two
  v2 = now + v1
  @heap[v2] = one
  total = 1
  alive = 1
  t = 0
  goto loop1
loop1:
  if t < steps goto body1 else done1
body1:
  alive = call step(table, now, next, width)
  total = total + alive
  old = now
  now = next
  next = old
  t = t + one
  goto loop1
done1:
  write alive, total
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

proc decode(rule):
entry:
  one = 1
  two = 2
  eight = 8
  table = call alloc(eight)
  i = 0
  goto loop1
loop1:
  if i < eight goto body1 else done1
body1:
  v1 = call mod(rule, two)
  v2 = table + i
  @heap[v2] = v1
  rule = rule / two
  i = i + one
  goto loop1
done1:
  return table

proc cell(row, width, i):
entry:
  v1 = i + width
  v2 = call mod(v1, width)
  v3 = row + v2
  result = @heap[v3]
  return result

proc step(table, from, to, width):
entry:
  one = 1
  alive = 0
  i = 0
  goto loop1
loop1:
  if i < width goto body1 else done1
body1:
  v1 = i - one
  l = call cell(from, width, v1)
  c = call cell(from, width, i)
  v2 = i + one
  r = call cell(from, width, v2)
  four = 4
  v3 = four * l
  two = 2
  v4 = two * c
  v5 = v3 + v4
  v6 = v5 + r
  v7 = table + v6
  on = @heap[v7]
  v8 = to + i
  @heap[v8] = on
  if on != 0 goto then2 else endif2
then2:
  alive = alive + one
  goto endif2
endif2:
  i = i + one
  goto loop1
done1:
  return alive

// input: 30 25 14
// output: 12 127
