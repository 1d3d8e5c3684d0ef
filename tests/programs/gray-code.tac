// The sum of the bits in the first n Gray codes, with bit operations made of arithmetic.
main:
  read n
  one = 1
  two = 2
  total = 0
  i = 0
  goto loop1
loop1:
  if i < n goto body1 else done1
body1:
  v1 = i / two
  v2 = call xor(i, v1)
  v3 = call popcount(v2)
  total = total + v3
  i = i + one
  goto loop1
done1:
  write total
  return

proc mod(a, b):
entry:
  q = a / b
  p = q * b
  result = a - p
  return result

proc is_odd(n):
entry:
  two = 2
  one = 1
  v1 = call mod(n, two)
  if v1 == one goto true1 else false1
true1:
  result = 1
  goto join1
false1:
  result = 0
  goto join1
join1:
  return result

proc xor(a, b):
entry:
  zero = 0
  two = 2
  v1 = a + b
  if v1 == zero goto then1 else endif1
then1:
  result = zero
  return result
endif1:
  x = call is_odd(a)
  y = call is_odd(b)
  v2 = 1 - y
  v3 = x * v2
  v4 = 1 - x
  v5 = y * v4
  v6 = v3 + v5
  if v6 != 0 goto true2 else false2
true2:
  differ = 1
  goto join2
false2:
  differ = 0
  goto join2
join2:
  v7 = a / two
  v8 = b / two
  v9 = call xor(v7, v8)
  rest = two * v9
  if differ != 0 goto then3 else endif3
then3:
  one = 1
  rest = rest + one
  goto endif3
endif3:
  result = rest
  return result

proc popcount(n):
entry:
  zero = 0
  one = 1
  two = 2
  if n == zero goto then1 else endif1
then1:
  result = zero
  return result
endif1:
  v1 = n / two
  rest = call popcount(v1)
  v2 = call is_odd(n)
  if v2 != 0 goto then2 else endif2
then2:
  result = rest + one
  return result
endif2:
  result = rest
  return result

// input: 50
// output: 149
