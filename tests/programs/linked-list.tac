// Builds a linked list of n squares modulo m, drops the multiples of k, reverses it, and prints its length, middle and hash.
main:
  @heap = array 1024
  one = 1
  @top = one
  read n
  read m
  read k
  nil = 0
  list = nil
  i = 1
  goto loop1
loop1:
  if i <= n goto body1 else done1
body1:
  v1 = i * i
  v2 = call mod(v1, m)
  list = call cons(v2, list)
  i = i + one
  goto loop1
done1:
  kept = call filter(list, k)
  back = call reverse(kept, nil)
  size = call length(back)
  two = 2
  v3 = size / two
  middle = call nth(back, v3)
  hash = 0
  p = back
  goto loop2
loop2:
  v4 = call is_nil(p)
  if v4 != 0 goto done2 else body2
body2:
  base = 31
  v5 = hash * base
  v6 = call head(p)
  v7 = v5 + v6
  prime = 1000003
  hash = call mod(v7, prime)
  p = call tail(p)
  goto loop2
done2:
  write size, middle, hash
  return

proc mod(a, b):
entry:
  q = a / b
  p = q * b
  result = a - p
  return result

proc cons(value, rest):
entry:
  node = @top
  two = 2
  v1 = node + two
  @top = v1
  @heap[node] = value
  one = 1
  v2 = node + one
  @heap[v2] = rest
  return node

proc head(list):
entry:
  result = @heap[list]
  return result

proc tail(list):
entry:
  one = 1
  v1 = list + one
  result = @heap[v1]
  return result

proc is_nil(list):
entry:
  nil = 0
  if list == nil goto true1 else false1
true1:
  result = 1
  goto join1
false1:
  result = 0
  goto join1
join1:
  return result

proc filter(list, k):
entry:
  v1 = call is_nil(list)
  if v1 != 0 goto then1 else endif1
then1:
  result = list
  return result
endif1:
  v2 = call tail(list)
  rest = call filter(v2, k)
  x = call head(list)
  v3 = call mod(x, k)
  zero = 0
  if v3 == zero goto then2 else endif2
then2:
  result = rest
  return result
endif2:
  result = call cons(x, rest)
  return result

proc reverse(list, acc):
entry:
  v1 = call is_nil(list)
  if v1 != 0 goto then1 else endif1
then1:
  result = acc
  return result
endif1:
  v2 = call tail(list)
  v3 = call head(list)
  v4 = call cons(v3, acc)
  result = call reverse(v2, v4)
  return result

proc length(list):
entry:
  v1 = call is_nil(list)
  if v1 != 0 goto then1 else endif1
then1:
  result = 0
  return result
endif1:
  v2 = call tail(list)
  v3 = call length(v2)
  one = 1
  result = one + v3
  return result

proc nth(list, i):
entry:
  zero = 0
  if i == zero goto then1 else endif1
then1:
  result = call head(list)
  return result
endif1:
  one = 1
  v1 = call tail(list)
  v2 = i - one
  result = call nth(v1, v2)
  return result

// input: 120 97 3
// output: 76 61 270183
