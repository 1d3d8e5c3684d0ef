// Cocktail sort of random numbers on the heap: the least, the median and the greatest.
main:
  @heap = array 256
  read n
  read seed
  v1 = 500
  a = call random_array(n, seed, v1)
  call sort(a, n)
  v2 = @heap[a]
  v3 = 2
  v4 = n / v3
  v5 = a + v4
  v6 = @heap[v5]
  v7 = 1
  v8 = n - v7
  v9 = a + v8
  v10 = @heap[v9]
  write v2, v6, v10
  return

proc mod(a, b):
entry:
  q = a / b
  p = q * b
  result = a - p
  return result

proc rand(state, bound):
entry:
  a = 75
  c = 74
  m = 65537
  v1 = @heap[state]
  v2 = v1 * a
  v3 = v2 + c
  x = call mod(v3, m)
  @heap[state] = x
  result = call mod(x, bound)
  return result

proc random_array(n, seed, bound):
entry:
  one = 1
  state = @top
  v1 = state + one
  @top = v1
  @heap[state] = seed
  a = @top
  v2 = a + n
  @top = v2
  i = 0
  goto loop1
loop1:
  if i < n goto body1 else done1
body1:
  v3 = call rand(state, bound)
  v4 = a + i
  @heap[v4] = v3
  i = i + one
  goto loop1
done1:
  result = a
  return result

proc swap(a, i, j):
entry:
  v1 = a + i
  x = @heap[v1]
  v2 = a + j
  y = @heap[v2]
  v3 = a + i
  @heap[v3] = y
  v4 = a + j
  @heap[v4] = x
  return

proc order(a, i):
entry:
  one = 1
  j = i + one
  v1 = a + i
  v2 = @heap[v1]
  v3 = a + j
  v4 = @heap[v3]
  if v2 > v4 goto true1 else false1
true1:
  wrong = 1
  goto join1
false1:
  wrong = 0
  goto join1
join1:
  if wrong != 0 goto then2 else endif2
then2:
  call swap(a, i, j)
  goto endif2
endif2:
  result = wrong
  return result

proc sort(a, n):
entry:
  one = 1
  low = 0
  high = n - one
  again = 1
  goto loop1
loop1:
  if again != 0 goto body1 else done1
body1:
  again = 0
  i = low
  goto loop2
loop2:
  if i < high goto body2 else done2
body2:
  v1 = call order(a, i)
  v2 = again + v1
  if v2 != 0 goto true3 else false3
true3:
  again = 1
  goto join3
false3:
  again = 0
  goto join3
join3:
  i = i + one
  goto loop2
done2:
  high = high - one
  goto loop4
loop4:
  if i > low goto body4 else done4
body4:
  i = i - one
  v3 = call order(a, i)
  v4 = again + v3
  if v4 != 0 goto true5 else false5
true5:
  again = 1
  goto join5
false5:
  again = 0
  goto join5
join5:
  goto loop4
done4:
  low = low + one
  goto loop1
done1:
  return

// input: 30 11
// output: 63 263 466
