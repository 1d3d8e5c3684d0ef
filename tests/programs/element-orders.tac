// The number of generators of the multiplicative group modulo a prime.
main:
  read p
  one = 1
  zero = 0
  generators = 0
  g = 1
  goto loop1
loop1:
  if g == p goto true2 else false2
true2:
  v1 = 1
  goto join2
false2:
  v1 = 0
  goto join2
join2:
  v2 = 1 - v1
  if v2 != 0 goto body1 else done1
body1:
  order1_g = g
  order1_p = p
  goto order1_entry
order1_entry:
  order1_k = 1
  order1_x = order1_g
  goto loop4
loop4:
  if order1_x == one goto then5 else endif5
then5:
  v3 = order1_k
  goto order1_exit
endif5:
  if order1_k >= order1_p goto then6 else endif6
then6:
  v3 = zero
  goto order1_exit
endif6:
  v4 = order1_x * order1_g
  v5 = v4 / order1_p
  v6 = order1_p * v5
  order1_x = v4 - v6
  order1_k = order1_k + one
  goto loop4
order1_exit:
  v7 = p - one
  if v3 == v7 goto then3 else endif3
then3:
  generators = generators + one
  goto endif3
endif3:
  g = g + one
  goto loop1
done1:
  write generators
  return

// input: 31
// output: 8
