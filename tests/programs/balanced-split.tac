// Splits n weights, which it reads, into two piles in every way: the least difference, and the splits within a tolerance.
main:
  @heap = array 64
  read n
  read tolerance
  one = 1
  weights = @top
  v1 = weights + n
  @top = v1
  count = @top
  v2 = count + one
  @top = v2
  zero = 0
  @heap[count] = zero
  i = 0
  goto loop1
loop1:
  if i < n goto body1 else done1
body1:
  read w
  v3 = weights + i
  @heap[v3] = w
  i = i + one
  goto loop1
done1:
  best = call split(weights, n, zero, zero, tolerance, count)
  v4 = @heap[count]
  write best, v4
  return

proc abs(x):
entry:
  zero = 0
  if x < zero goto then1 else endif1
then1:
  result = zero - x
  return result
endif1:
  result = x
  return result

proc min(a, b):
entry:
  if a < b goto true1 else false1
true1:
  less = 1
  goto join1
false1:
  less = 0
  goto join1
join1:
  if less != 0 goto then2 else else2
then2:
  result = a
  return result
else2:
  result = b
  return result

proc split(weights, n, left, right, tolerance, count):
entry:
  zero = 0
  one = 1
  if n == zero goto then1 else endif1
then1:
  v1 = left - right
  gap = call abs(v1)
  if gap <= tolerance goto then2 else endif2
then2:
  v2 = @heap[count]
  v3 = v2 + one
  @heap[count] = v3
  goto endif2
endif2:
  result = gap
  return result
endif1:
  rest = n - one
  v4 = weights + rest
  w = @heap[v4]
  v5 = left + w
  x = call split(weights, rest, v5, right, tolerance, count)
  v6 = right + w
  y = call split(weights, rest, left, v6, tolerance, count)
  result = call min(x, y)
  return result

// input: 9 20 31 74 12 95 58 43 27 66 89
// output: 1 42
