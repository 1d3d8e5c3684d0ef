// A binomial coefficient by Pascal's rule, and whether the factorials agree.
main:
  read n
  read k
  one = 1
  c = call choose(n, k)
  v1 = call factorial(k, one)
  v2 = n - k
  v3 = call factorial(v2, one)
  below = v1 * v3
  v4 = call factorial(n, one)
  v5 = v4 / below
  if c == v5 goto true1 else false1
true1:
  agree = 1
  goto join1
false1:
  agree = 0
  goto join1
join1:
  write c, agree
  return

proc choose(n, k):
entry:
  zero = 0
  one = 1
  if k == zero goto true1 else false1
true1:
  first = 1
  goto join1
false1:
  first = 0
  goto join1
join1:
  if k == n goto true2 else false2
true2:
  last = 1
  goto join2
false2:
  last = 0
  goto join2
join2:
  v1 = first + last
  if v1 != 0 goto true3 else false3
true3:
  edge = 1
  goto join3
false3:
  edge = 0
  goto join3
join3:
  if edge != 0 goto then4 else endif4
then4:
  result = one
  return result
endif4:
  v2 = n - one
  v3 = k - one
  v4 = call choose(v2, v3)
  v5 = n - one
  v6 = call choose(v5, k)
  result = v4 + v6
  return result

proc factorial(n, product):
entry:
  one = 1
  if n <= one goto then1 else endif1
then1:
  result = product
  return result
endif1:
  v1 = n - one
  v2 = product * n
  result = call factorial(v1, v2)
  return result

// input: 11 5
// output: 462 1
