// The least number with given remainders, by sieving, and a check of it.
main:
  @heap = array 32
  read n
  v1 = @top
  v2 = v1 + n
  @top = v2
  rems = v1
  v3 = @top
  v4 = v3 + n
  @top = v4
  mods = v3
  i = 0
  one = 1
  goto loop1
loop1:
  if i < n goto true2 else false2
true2:
  v5 = 1
  goto join2
false2:
  v5 = 0
  goto join2
join2:
  if v5 != 0 goto body1 else done1
body1:
  read v6
  v7 = rems + i
  @heap[v7] = v6
  read v8
  v9 = mods + i
  @heap[v9] = v8
  i = i + one
  goto loop1
done1:
  x = call solve(rems, mods, n)
  v10 = call holds(rems, mods, n, x)
  write x, v10
  return

proc mod(a, b):
entry:
  q = a / b
  v1 = q * b
  result = a - v1
  return result

proc solve(rems, mods, n):
entry:
  zero = 0
  one = 1
  x = zero
  stride = one
  i = zero
  goto loop1
loop1:
  if i < n goto true2 else false2
true2:
  v1 = 1
  goto join2
false2:
  v1 = 0
  goto join2
join2:
  if v1 != 0 goto body1 else done1
body1:
  goto loop3
loop3:
  v2 = mods + i
  v3 = @heap[v2]
  v4 = call mod(x, v3)
  v5 = rems + i
  v6 = @heap[v5]
  if v4 != v6 goto true4 else false4
true4:
  v7 = 1
  goto join4
false4:
  v7 = 0
  goto join4
join4:
  if v7 != 0 goto body3 else done3
body3:
  x = x + stride
  goto loop3
done3:
  v8 = mods + i
  v9 = @heap[v8]
  stride = stride * v9
  i = i + one
  goto loop1
done1:
  result = x
  return result

proc holds(rems, mods, n, x):
entry:
  ok = 1
  i = 0
  one = 1
  goto loop1
loop1:
  if i < n goto true2 else false2
true2:
  v1 = 1
  goto join2
false2:
  v1 = 0
  goto join2
join2:
  if v1 != 0 goto body1 else done1
body1:
  v2 = mods + i
  v3 = @heap[v2]
  v4 = call mod(x, v3)
  v5 = rems + i
  v6 = @heap[v5]
  if v4 == v6 goto true3 else false3
true3:
  v7 = 1
  goto join3
false3:
  v7 = 0
  goto join3
join3:
  ok = ok * v7
  i = i + one
  goto loop1
done1:
  result = ok
  return result

// input: 7 1 7 5 11 1 13 1 17 14 19 11 23 19 29
// output: 123456789 1
