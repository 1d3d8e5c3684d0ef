// The greatest sum of a run of cells, by Kadane's rule and again by prefix sums.
main:
  @heap = array 256
  read n
  read v1
  v2 = 100
  a = call random_array(n, v1, v2)
  one = 1
  half = 50
  i = 0
  goto loop1
loop1:
  if i < n goto body1 else done1
body1:
  v3 = a + i
  v4 = @heap[v3]
  v5 = v4 - half
  v6 = a + i
  @heap[v6] = v5
  i = i + one
  goto loop1
done1:
  v7 = call kadane(a, n)
  v8 = call by_prefixes(a, n)
  write v7, v8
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

proc max(a, b):
entry:
  if a > b goto true1 else false1
true1:
  greater = 1
  goto join1
false1:
  greater = 0
  goto join1
join1:
  if greater != 0 goto then2 else endif2
then2:
  result = a
  return result
endif2:
  result = b
  return result

proc kadane(a, n):
entry:
  zero = 0
  one = 1
  best = 0
  here = 0
  i = 0
  goto loop1
loop1:
  if i < n goto body1 else done1
body1:
  v1 = a + i
  v2 = @heap[v1]
  v3 = here + v2
  here = call max(zero, v3)
  best = call max(best, here)
  i = i + one
  goto loop1
done1:
  result = best
  return result

proc by_prefixes(a, n):
entry:
  one = 1
  v1 = n + one
  sums = @top
  v2 = sums + v1
  @top = v2
  v3 = 0
  @heap[sums] = v3
  best = 0
  j = 1
  goto loop1
loop1:
  if j <= n goto body1 else done1
body1:
  v4 = j - one
  v5 = sums + v4
  v6 = @heap[v5]
  v7 = j - one
  v8 = a + v7
  v9 = @heap[v8]
  v10 = v6 + v9
  v11 = sums + j
  @heap[v11] = v10
  i = 0
  goto loop2
loop2:
  if i < j goto body2 else done2
body2:
  v12 = sums + j
  v13 = @heap[v12]
  v14 = sums + i
  v15 = @heap[v14]
  v16 = v13 - v15
  best = call max(best, v16)
  i = i + one
  goto loop2
done2:
  j = j + one
  goto loop1
done1:
  result = best
  return result

// input: 40 3
// output: 124 124
