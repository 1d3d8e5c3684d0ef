// Knuth-Morris-Pratt: how often a prefix of the Thue-Morse word occurs in a longer one, and where last.
main:
  @heap = array 1024
  read n
  read m
  text = call word(n)
  pattern = call word(m)
  fail = call failure(pattern, m)
  one = 1
  count = 0
  last = -1
  k = 0
  i = 0
  goto loop1
loop1:
  if i < n goto body1 else done1
body1:
  v1 = text + i
  c = @heap[v1]
  k = call advance(pattern, fail, k, c)
  i = i + one
  if k == m goto true2 else false2
true2:
  found = 1
  goto join2
false2:
  found = 0
  goto join2
join2:
  if found != 0 goto then3 else endif3
then3:
  count = count + one
  last = i - m
  v2 = k - one
  v3 = fail + v2
  k = @heap[v3]
  goto endif3
endif3:
  goto loop1
done1:
  write count, last
  return

proc mod(a, b):
entry:
  q = a / b
  p = q * b
  result = a - p
  return result

proc word(n):
entry:
  w = @top
  v1 = w + n
  @top = v1
  zero = 0
  one = 1
  two = 2
  @heap[w] = zero
  i = 1
  goto loop1
loop1:
  if i < n goto body1 else done1
body1:
  v2 = i / two
  v3 = w + v2
  v4 = @heap[v3]
  v5 = v4 + i
  v6 = call mod(v5, two)
  v7 = w + i
  @heap[v7] = v6
  i = i + one
  goto loop1
done1:
  return w

proc matches(pattern, k, c):
entry:
  v1 = pattern + k
  v2 = @heap[v1]
  if v2 == c goto true1 else false1
true1:
  result = 1
  goto join1
false1:
  result = 0
  goto join1
join1:
  return result

proc advance(pattern, fail, k, c):
entry:
  zero = 0
  one = 1
  goto loop1
loop1:
  if k > zero goto and1 else done1
and1:
  v1 = call matches(pattern, k, c)
  v2 = one - v1
  if v2 != 0 goto body1 else done1
body1:
  v3 = k - one
  v4 = fail + v3
  k = @heap[v4]
  goto loop1
done1:
  v5 = call matches(pattern, k, c)
  if v5 != 0 goto then2 else endif2
then2:
  k = k + one
  goto endif2
endif2:
  return k

proc failure(pattern, m):
entry:
  fail = @top
  v1 = fail + m
  @top = v1
  one = 1
  k = 0
  @heap[fail] = k
  i = 1
  goto loop1
loop1:
  if i < m goto body1 else done1
body1:
  v2 = pattern + i
  v3 = @heap[v2]
  k = call advance(pattern, fail, k, v3)
  v4 = fail + i
  @heap[v4] = k
  i = i + one
  goto loop1
done1:
  return fail

// input: 300 10
// output: 13 288
