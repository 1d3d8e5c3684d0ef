// The sum of the numbers up to n that equal the sum of the factorials of their digits.
main:
  read v1
  n = v1
  v2 = 0
  total = v2
  v3 = 1
  i = v3
  goto loop1
loop1:
  v4 = i
  v5 = n
  if v4 <= v5 goto body1 else done1
body1:
  v6 = i
  v7 = 0
  v8 = call digit_sum(v6, v7)
  v9 = i
  if v8 == v9 goto true2 else false2
true2:
  v10 = 1
  goto join2
false2:
  v10 = 0
  goto join2
join2:
  same = v10
  v11 = same
  if v11 != 0 goto then3 else endif3
then3:
  v12 = total
  v13 = i
  v14 = v12 + v13
  total = v14
  goto endif3
endif3:
  v15 = i
  v16 = 1
  v17 = v15 + v16
  i = v17
  goto loop1
done1:
  v18 = total
  write v18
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

proc factorial(n):
entry:
  v1 = n
  v2 = 1
  if v1 <= v2 goto then1 else endif1
then1:
  result = 1
  return result
endif1:
  v3 = n
  v4 = n
  v5 = 1
  v6 = v4 - v5
  v7 = call factorial(v6)
  result = v3 * v7
  return result

proc digit_sum(n, total):
entry:
  v1 = n
  v2 = 0
  if v1 == v2 goto then1 else endif1
then1:
  result = total
  return result
endif1:
  v3 = n
  v4 = 10
  v5 = v3 / v4
  v6 = total
  v7 = n
  v8 = 10
  v9 = call mod(v7, v8)
  v10 = call factorial(v9)
  v11 = v6 + v10
  result = call digit_sum(v5, v11)
  return result

// input: 150
// output: 148
