// The inversions among n random numbers below a bound, counted with a Fenwick tree.
main:
  @heap = array 512
  read n
  read bound
  read seed
  one = 1
  v1 = bound + one
  tree = call alloc(v1)
  inversions = 0
  i = 0
  goto loop1
loop1:
  if i < n goto body1 else done1
body1:
  seed = call next(seed)
  v2 = call mod(seed, bound)
  x = v2 + one
  v3 = call prefix(tree, x)
  v4 = i - v3
  inversions = inversions + v4
  call add(tree, bound, x, one)
  i = i + one
  goto loop1
done1:
  write inversions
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

proc next(x):
entry:
  a = 16807
  m = 2147483647
  v1 = x * a
  result = call mod(v1, m)
  return result

proc is_even(n):
entry:
  two = 2
  zero = 0
  v1 = call mod(n, two)
  if v1 == zero goto true1 else false1
true1:
  result = 1
  goto join1
false1:
  result = 0
  goto join1
join1:
  return result

proc lowbit(n):
entry:
  two = 2
  bit = 1
  goto loop1
loop1:
  even = call is_even(n)
  if even != 0 goto body1 else done1
body1:
  n = n / two
  bit = bit * two
  goto loop1
done1:
  return bit

proc add(tree, size, i, amount):
entry:
  goto loop1
loop1:
  if i <= size goto body1 else done1
body1:
  v1 = tree + i
  v2 = @heap[v1]
  v3 = v2 + amount
  v4 = tree + i
  @heap[v4] = v3
  v5 = call lowbit(i)
  i = i + v5
  goto loop1
done1:
  return

proc prefix(tree, i):
entry:
  zero = 0
  sum = 0
  goto loop1
loop1:
  if i > zero goto body1 else done1
body1:
  v1 = tree + i
  v2 = @heap[v1]
  sum = sum + v2
  v3 = call lowbit(i)
  i = i - v3
  goto loop1
done1:
  return sum

// input: 60 50 2024
// output: 908
