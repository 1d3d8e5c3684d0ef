// The points of a square round the origin that can be seen from it.
main:
  read r
  zero = 0
  one = 1
  count = 0
  x = zero - r
  goto loop1
loop1:
  if x <= r goto body1 else done1
body1:
  y = zero - r
  goto loop2
loop2:
  if y <= r goto body2 else done2
body2:
  v1 = call visible(x, y)
  if v1 != 0 goto then3 else endif3
then3:
  count = count + one
  goto endif3
endif3:
  y = y + one
  goto loop2
done2:
  x = x + one
  goto loop1
done1:
  write count
  return

proc mod(a, b):
entry:
  q = a / b
  p = q * b
  result = a - p
  return result

proc abs(x):
entry:
  zero = 0
  if x < zero goto true1 else false1
true1:
  negative = 1
  goto join1
false1:
  negative = 0
  goto join1
join1:
  if negative != 0 goto then2 else endif2
then2:
  minus_one = -1
  x = x * minus_one
  goto endif2
endif2:
  result = x
  return result

proc gcd(a, b):
entry:
  zero = 0
  if b == zero goto then1 else endif1
then1:
  result = a
  return result
endif1:
  v1 = call mod(a, b)
  result = call gcd(b, v1)
  return result

proc visible(x, y):
entry:
  one = 1
  v1 = call abs(x)
  v2 = call abs(y)
  v3 = call gcd(v1, v2)
  if v3 == one goto true1 else false1
true1:
  result = 1
  goto join1
false1:
  result = 0
  goto join1
join1:
  return result

// input: 8
// output: 176
