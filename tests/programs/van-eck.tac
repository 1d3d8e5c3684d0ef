// Van Eck's sequence, by searching backwards: the last term, the largest and a checksum.
main:
  @heap = array 128
  read n
  v1 = @top
  v2 = v1 + n
  @top = v2
  a = v1
  zero = 0
  one = 1
  v3 = a + zero
  @heap[v3] = zero
  largest = zero
  i = one
  goto loop1
loop1:
  if i < n goto body1 else done1
body1:
  v4 = i - one
  term = call distance(a, v4)
  v5 = a + i
  @heap[v5] = term
  largest = call max(largest, term)
  i = i + one
  goto loop1
done1:
  v6 = n - one
  v7 = a + v6
  v8 = @heap[v7]
  v9 = call checksum(a, n)
  write v8, largest, v9
  return

proc max(a, b):
entry:
  if a > b goto then1 else endif1
then1:
  result = a
  return result
endif1:
  result = b
  return result

proc checksum(a, n):
entry:
  one = 1
  acc = 0
  i = 0
  goto loop1
loop1:
  if i < n goto body1 else done1
body1:
  v1 = i + one
  v2 = a + i
  v3 = @heap[v2]
  v4 = v1 * v3
  acc = acc + v4
  i = i + one
  goto loop1
done1:
  result = acc
  return result

proc distance(a, last):
entry:
  zero = 0
  one = 1
  found = 0
  gap = zero
  j = last - one
  goto loop1
loop1:
  if j >= zero goto true2 else false2
true2:
  v1 = 1
  goto join2
false2:
  v1 = 0
  goto join2
join2:
  v2 = 1
  v3 = v2 - found
  v4 = v1 * v3
  if v4 != 0 goto body1 else done1
body1:
  v5 = a + j
  v6 = @heap[v5]
  v7 = a + last
  v8 = @heap[v7]
  if v6 == v8 goto then3 else endif3
then3:
  found = 1
  gap = last - j
  goto endif3
endif3:
  j = j - one
  goto loop1
done1:
  result = gap
  return result

// input: 120
// output: 4 56 79936
