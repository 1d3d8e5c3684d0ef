// Inserts n random keys into a hash set with linear probing: the distinct keys, and how many of 1 to n are there.
main:
  @heap = array 512
  read n
  read capacity
  read seed
  one = 1
  table = call new_table(capacity)
  distinct = 0
  i = 0
  goto loop1
loop1:
  if i < n goto body1 else done1
body1:
  a = 1103515245
  c = 12345
  m = 2147483648
  v1 = seed * a
  v2 = v1 + c
  seed = call mod(v2, m)
  range = 301
  key = call mod(seed, range)
  added = call insert(table, capacity, key)
  if added != 0 goto then2 else endif2
then2:
  distinct = distinct + one
  goto endif2
endif2:
  i = i + one
  goto loop1
done1:
  hits = 0
  key = 1
  goto loop3
loop3:
  if key <= n goto body3 else done3
body3:
  there = call contains(table, capacity, key)
  if there != 0 goto then4 else endif4
then4:
  hits = hits + one
  goto endif4
endif4:
  key = key + one
  goto loop3
done3:
  write distinct, hits
  return

proc mod(a, b):
entry:
  q = a / b
  p = q * b
  result = a - p
  return result

proc new_table(capacity):
entry:
  table = @top
  v1 = table + capacity
  @top = v1
  empty = -1
  one = 1
  i = 0
  goto loop1
loop1:
  if i < capacity goto body1 else done1
body1:
  v2 = table + i
  @heap[v2] = empty
  i = i + one
  goto loop1
done1:
  return table

proc slot(table, capacity, key):
entry:
  empty = -1
  one = 1
  factor = 37
  v1 = key * factor
  i = call mod(v1, capacity)
  goto loop1
loop1:
  v2 = table + i
  held = @heap[v2]
  if held == empty goto true2 else or2
or2:
  if held == key goto true2 else false2
true2:
  stop = 1
  goto join2
false2:
  stop = 0
  goto join2
join2:
  if stop != 0 goto done1 else body1
body1:
  v3 = i + one
  i = call mod(v3, capacity)
  goto loop1
done1:
  result = table + i
  return result

proc contains(table, capacity, key):
entry:
  p = call slot(table, capacity, key)
  v1 = @heap[p]
  if v1 == key goto true1 else false1
true1:
  result = 1
  goto join1
false1:
  result = 0
  goto join1
join1:
  return result

proc insert(table, capacity, key):
entry:
  p = call slot(table, capacity, key)
  v1 = @heap[p]
  if v1 == key goto then1 else endif1
then1:
  result = 0
  return result
endif1:
  @heap[p] = key
  result = 1
  return result

// input: 100 127 42
// output: 88 28
