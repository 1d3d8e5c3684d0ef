// Pancake sort of n numbers: the flips that it takes, and a weighted sum of the sorted stack.
main:
  @heap = array 256
  read n
  read seed
  stack = call alloc(n)
  one = 1
  mult = 421
  inc = 17
  m = 1009
  i = 0
  goto loop1
loop1:
  if i < n goto body1 else done1
body1:
  v1 = seed * mult
  v2 = v1 + inc
  seed = call mod(v2, m)
  v3 = stack + i
  @heap[v3] = seed
  i = i + one
  goto loop1
done1:
  flips = call sort(stack, n)
  sum = 0
  i = 0
  goto loop2
loop2:
  if i < n goto body2 else done2
body2:
  v4 = stack + i
  v5 = @heap[v4]
  i = i + one
  v6 = v5 * i
  sum = sum + v6
  goto loop2
done2:
  write flips, sum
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

proc swap(p, q):
entry:
  x = @heap[p]
  y = @heap[q]
  @heap[p] = y
  @heap[q] = x
  return

proc flip(a, k):
entry:
  one = 1
  i = 0
  goto loop1
loop1:
  if i < k goto body1 else done1
body1:
  v1 = a + i
  v2 = a + k
  call swap(v1, v2)
  i = i + one
  k = k - one
  goto loop1
done1:
  return

proc largest(a, n):
entry:
  best = 0
  i = 1
  goto loop1
loop1:
  if i < n goto body1 else done1
body1:
  v1 = a + i
  v2 = @heap[v1]
  v3 = a + best
  v4 = @heap[v3]
  if v2 > v4 goto true2 else false2
true2:
  bigger = 1
  goto join2
false2:
  bigger = 0
  goto join2
join2:
  if bigger != 0 goto then3 else endif3
then3:
  best = i
  goto endif3
endif3:
  v5 = 1
  i = i + v5
  goto loop1
done1:
  return best

proc sort(a, n):
entry:
  zero = 0
  one = 1
  if n <= one goto then1 else endif1
then1:
  result = zero
  return result
endif1:
  flips = 0
  at = call largest(a, n)
  last = n - one
  if at != last goto then2 else endif2
then2:
  if at > zero goto then3 else endif3
then3:
  call flip(a, at)
  flips = flips + one
  goto endif3
endif3:
  call flip(a, last)
  flips = flips + one
  goto endif2
endif2:
  v1 = call sort(a, last)
  result = flips + v1
  return result

// input: 36 5
// output: 63 385866
