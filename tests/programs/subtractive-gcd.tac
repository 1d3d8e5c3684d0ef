// The gcd by subtraction, and the lcm from it.
main:
  read a
  read b
  zero = 0
  x = a
  y = b
  goto loop1
loop1:
  if x < y goto true2 else false2
true2:
  less = 1
  goto join2
false2:
  less = 0
  goto join2
join2:
  if less != 0 goto then3 else else3
then3:
  difference = y - x
  goto endif3
else3:
  difference = x - y
  goto endif3
endif3:
  if difference == zero goto true5 else false5
true5:
  v1 = 1
  goto join5
false5:
  v1 = 0
  goto join5
join5:
  if v1 != 0 goto done1 else next4
next4:
  if less != 0 goto then6 else else6
then6:
  y = difference
  goto endif6
else6:
  x = difference
  goto endif6
endif6:
  goto loop1
done1:
  v2 = a * b
  v3 = v2 / x
  write x, v3
  return

// input: 9009 273
// output: 273 9009
