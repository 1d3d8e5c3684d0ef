// The prime factors of a number.
main:
  read n
  one = 1
  zero = 0
  factor = 2
  goto loop1
loop1:
  if n > one goto body1 else done1
body1:
  quotient = n / factor
  v1 = quotient * factor
  v2 = n - v1
  if v2 == zero goto then2 else else2
then2:
  write factor
  n = n / factor
  goto endif2
else2:
  factor = factor + one
  goto endif2
endif2:
  goto loop1
done1:
  return

// input: 600851475143
// output: 71
// output: 839
// output: 1471
// output: 6857
