// The perfect numbers up to a limit.
main:
  read limit
  zero = 0
  one = 1
  n = 2
  goto loop1
loop1:
  if n > limit goto then2 else endif2
then2:
  return
endif2:
  sum = 1
  i = 2
  goto loop3
loop3:
  v1 = i * i
  if v1 > n goto done3 else next4
next4:
  quotient = n / i
  v2 = quotient * i
  v3 = n - v2
  if v3 == zero goto then5 else endif5
then5:
  sum = sum + i
  if quotient != i goto then6 else endif6
then6:
  sum = sum + quotient
  goto endif6
endif6:
  goto endif5
endif5:
  i = i + one
  goto loop3
done3:
  if sum == n goto then7 else endif7
then7:
  write n
  goto endif7
endif7:
  n = n + one
  goto loop1

// input: 500
// output: 6
// output: 28
// output: 496
