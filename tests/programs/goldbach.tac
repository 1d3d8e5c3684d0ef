// The ways to write an even number as the sum of two primes.
main:
  read v1
  n = v1
  v2 = 0
  ways = v2
  v3 = 2
  p = v3
  goto loop1
loop1:
  v4 = p
  v5 = n
  v6 = 2
  v7 = v5 / v6
  if v4 <= v7 goto body1 else done1
body1:
  v8 = p
  v9 = call is_prime(v8)
  v10 = n
  v11 = p
  v12 = v10 - v11
  v13 = call is_prime(v12)
  v14 = v9 * v13
  both = v14
  v15 = both
  if v15 != 0 goto then2 else endif2
then2:
  v16 = ways
  v17 = 1
  v18 = v16 + v17
  ways = v18
  goto endif2
endif2:
  v19 = p
  v20 = 1
  v21 = v19 + v20
  p = v21
  goto loop1
done1:
  v22 = ways
  write v22
  return

proc mod(a, b):
entry:
  v1 = a
  v2 = b
  v3 = v1 / v2
  q = v3
  v4 = q
  v5 = b
  v6 = v4 * v5
  p = v6
  v7 = a
  v8 = p
  result = v7 - v8
  return result

proc divides(d, n):
entry:
  v1 = n
  v2 = d
  v3 = call mod(v1, v2)
  v4 = 0
  if v3 == v4 goto true1 else false1
true1:
  result = 1
  goto join1
false1:
  result = 0
  goto join1
join1:
  return result

proc is_prime(n):
entry:
  v1 = n
  v2 = 2
  if v1 < v2 goto then1 else endif1
then1:
  result = 0
  return result
endif1:
  v3 = 2
  d = v3
  goto loop2
loop2:
  v4 = d
  v5 = d
  v6 = v4 * v5
  v7 = n
  if v6 <= v7 goto body2 else done2
body2:
  v8 = d
  v9 = n
  v10 = call divides(v8, v9)
  if v10 != 0 goto then3 else endif3
then3:
  result = 0
  return result
endif3:
  v11 = d
  v12 = 1
  v13 = v11 + v12
  d = v13
  goto loop2
done2:
  result = 1
  return result

// input: 200
// output: 8
