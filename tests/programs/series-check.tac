// An arithmetic series by a loop and by its formula, and whether they agree.
main:
  read first
  read step
  read n
  one = 1
  zero = 0
  two = 2
  by_loop1_term = first
  by_loop1_step = step
  by_loop1_n = n
  goto by_loop1_entry
by_loop1_entry:
  by_loop1_sum = 0
  goto loop1
loop1:
  by_loop1_sum = by_loop1_sum + by_loop1_term
  by_loop1_term = by_loop1_term + by_loop1_step
  by_loop1_n = by_loop1_n - one
  if by_loop1_n > zero goto true3 else false3
true3:
  v1 = 1
  goto join3
false3:
  v1 = 0
  goto join3
join3:
  if v1 == 0 goto true4 else false4
true4:
  v2 = 1
  goto join4
false4:
  v2 = 0
  goto join4
join4:
  if v2 != 0 goto then2 else endif2
then2:
  a = by_loop1_sum
  goto by_loop1_exit
endif2:
  goto loop1
by_loop1_exit:
  by_formula1_first = first
  by_formula1_step = step
  by_formula1_n = n
  goto by_formula1_entry
by_formula1_entry:
  v3 = two * by_formula1_first
  v4 = by_formula1_n - one
  v5 = v4 * by_formula1_step
  v6 = v3 + v5
  v7 = by_formula1_n * v6
  v8 = v7 / two
  b = v8
  goto by_formula1_exit
by_formula1_exit:
  if a == b goto true5 else false5
true5:
  v9 = 1
  goto join5
false5:
  v9 = 0
  goto join5
join5:
  write a, b, v9
  return

// input: 3 7 200
// output: 139900 139900 1
