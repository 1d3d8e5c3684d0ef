// The coefficients of (1 + x)^n by repeated products, then the middle one and the value at 2.
main:
  @heap = array 256
  read n
  one = 1
  two = 2
  factor = @top
  v1 = factor + two
  @top = v1
  @heap[factor] = one
  v2 = factor + one
  @heap[v2] = one
  p = @top
  v3 = p + one
  @top = v3
  @heap[p] = one
  size = 1
  goto loop1
loop1:
  if size <= n goto body1 else done1
body1:
  p = call multiply(p, size, factor, two)
  size = size + one
  goto loop1
done1:
  v4 = n / two
  v5 = p + v4
  v6 = @heap[v5]
  v7 = 0
  v8 = call horner(p, v7, size, two)
  write v6, v8
  return

proc zeros(n):
entry:
  one = 1
  zero = 0
  p = @top
  v1 = p + n
  @top = v1
  i = 0
  goto loop1
loop1:
  if i < n goto body1 else done1
body1:
  v2 = p + i
  @heap[v2] = zero
  i = i + one
  goto loop1
done1:
  result = p
  return result

proc multiply(a, n, b, m):
entry:
  one = 1
  v1 = n + m
  v2 = v1 - one
  c = call zeros(v2)
  i = 0
  goto loop1
loop1:
  if i < n goto body1 else done1
body1:
  j = 0
  goto loop2
loop2:
  if j < m goto body2 else done2
body2:
  k = i + j
  v3 = c + k
  v4 = @heap[v3]
  v5 = a + i
  v6 = @heap[v5]
  v7 = b + j
  v8 = @heap[v7]
  v9 = v6 * v8
  v10 = v4 + v9
  v11 = c + k
  @heap[v11] = v10
  j = j + one
  goto loop2
done2:
  i = i + one
  goto loop1
done1:
  result = c
  return result

proc horner(p, i, n, x):
entry:
  if i == n goto then1 else endif1
then1:
  result = 0
  return result
endif1:
  one = 1
  v1 = p + i
  v2 = @heap[v1]
  v3 = i + one
  v4 = call horner(p, v3, n, x)
  v5 = x * v4
  result = v2 + v5
  return result

// input: 16
// output: 12870 43046721
