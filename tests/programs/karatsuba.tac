// A product by Karatsuba's splitting of decimal digits.
main:
  read x
  read y
  v1 = call multiply(x, y)
  write v1
  return

proc mod(a, b):
entry:
  q = a / b
  v1 = q * b
  result = a - v1
  return result

proc max(a, b):
entry:
  if a > b goto then1 else endif1
then1:
  result = a
  return result
endif1:
  result = b
  return result

proc digits(n):
entry:
  ten = 10
  if n < ten goto then1 else endif1
then1:
  result = 1
  return result
endif1:
  v1 = 1
  v2 = n / ten
  v3 = call digits(v2)
  result = v1 + v3
  return result

proc power(base, e):
entry:
  one = 1
  zero = 0
  acc = one
  goto loop1
loop1:
  if e > zero goto body1 else done1
body1:
  acc = acc * base
  e = e - one
  goto loop1
done1:
  result = acc
  return result

proc multiply(x, y):
entry:
  ten = 10
  two = 2
  if x >= ten goto true1 else false1
true1:
  v1 = 1
  goto join1
false1:
  v1 = 0
  goto join1
join1:
  if y >= ten goto true2 else false2
true2:
  v2 = 1
  goto join2
false2:
  v2 = 0
  goto join2
join2:
  big = v1 * v2
  v3 = 1
  v4 = v3 - big
  if v4 != 0 goto then3 else endif3
then3:
  result = x * y
  return result
endif3:
  v5 = call digits(x)
  v6 = call digits(y)
  v7 = call max(v5, v6)
  half = v7 / two
  p = call power(ten, half)
  a = x / p
  b = call mod(x, p)
  c = y / p
  d = call mod(y, p)
  high = call multiply(a, c)
  low = call multiply(b, d)
  v8 = a + b
  v9 = c + d
  v10 = call multiply(v8, v9)
  v11 = v10 - high
  middle = v11 - low
  v12 = high * p
  v13 = v12 * p
  v14 = middle * p
  v15 = v13 + v14
  result = v15 + low
  return result

// input: 314159265 271828182
// output: 85397341863406230
