// The number of bits in which two numbers differ, and the bits set in the first.
main:
  read a
  read b
  zero = 0
  two = 2
  one = 1
  distance = 0
  ones = 0
  goto loop1
loop1:
  if a == zero goto true2 else false2
true2:
  v1 = 1
  goto join2
false2:
  v1 = 0
  goto join2
join2:
  if b == zero goto true3 else false3
true3:
  v2 = 1
  goto join3
false3:
  v2 = 0
  goto join3
join3:
  if v1 != 0 goto second4 else first4
second4:
  v3 = v2
  goto join4
first4:
  v3 = 0
  goto join4
join4:
  if v3 == 0 goto true5 else false5
true5:
  v4 = 1
  goto join5
false5:
  v4 = 0
  goto join5
join5:
  if v4 != 0 goto body1 else done1
body1:
  v5 = a / two
  v6 = two * v5
  v7 = a - v6
  v8 = b / two
  v9 = two * v8
  v10 = b - v9
  if v7 != v10 goto then6 else endif6
then6:
  distance = distance + one
  goto endif6
endif6:
  v11 = a / two
  v12 = two * v11
  v13 = a - v12
  ones = ones + v13
  a = a / two
  b = b / two
  goto loop1
done1:
  write distance, ones
  return

// input: 1234567890 987654321
// output: 15 12
