// The determinant of a random n by n matrix, by cofactor expansion along the first row.
main:
  @heap = array 512
  read n
  read seed
  cells = n * n
  a = call alloc(cells)
  one = 1
  i = 0
  goto loop1
loop1:
  if i < cells goto body1 else done1
body1:
  v1 = 75
  v2 = seed * v1
  v3 = 65537
  seed = call mod(v2, v3)
  v4 = 19
  v5 = call mod(seed, v4)
  v6 = 9
  v7 = v5 - v6
  v8 = a + i
  @heap[v8] = v7
  i = i + one
  goto loop1
done1:
  d = call det(a, n)
  write d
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

proc get(a, n, row, col):
entry:
  v1 = row * n
  v2 = v1 + col
  v3 = a + v2
  result = @heap[v3]
  return result

proc minor(a, n, skip):
entry:
  one = 1
  m = n - one
  v1 = m * m
  b = call alloc(v1)
  out = b
  row = 1
  goto loop1
loop1:
  if row < n goto body1 else done1
body1:
  col = 0
  goto loop2
loop2:
  if col < n goto body2 else done2
body2:
  if col == skip goto true3 else false3
true3:
  same = 1
  goto join3
false3:
  same = 0
  goto join3
join3:
  keep = one - same
  if keep != 0 goto then4 else endif4
then4:
  v2 = call get(a, n, row, col)
  @heap[out] = v2
  out = out + one
  goto endif4
endif4:
  col = col + one
  goto loop2
done2:
  row = row + one
  goto loop1
done1:
  return b

proc det(a, n):
entry:
  zero = 0
  one = 1
  if n == one goto then1 else endif1
then1:
  result = @heap[a]
  return result
endif1:
  total = 0
  sign = 1
  col = 0
  goto loop2
loop2:
  if col < n goto body2 else done2
body2:
  b = call minor(a, n, col)
  v1 = n - one
  v2 = call det(b, v1)
  @top = b
  v3 = call get(a, n, zero, col)
  v4 = sign * v3
  v5 = v4 * v2
  total = total + v5
  sign = zero - sign
  col = col + one
  goto loop2
done2:
  result = total
  return result

// input: 5 321
// output: -40432
