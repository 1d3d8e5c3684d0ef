// The digital root of a number, and how many rounds of adding digits it takes.
main:
  read n
  ten = 10
  zero = 0
  one = 1
  rounds = 0
  goto loop1
loop1:
  is_single1_n = n
  goto is_single1_entry
is_single1_entry:
  v2 = is_single1_n / ten
  if v2 == zero goto true2 else false2
true2:
  v3 = 1
  goto join2
false2:
  v3 = 0
  goto join2
join2:
  v1 = v3
  goto is_single1_exit
is_single1_exit:
  if v1 == 0 goto true3 else false3
true3:
  v4 = 1
  goto join3
false3:
  v4 = 0
  goto join3
join3:
  if v4 != 0 goto body1 else done1
body1:
  sum = 0
  goto loop4
loop4:
  last_digit1_n = n
  goto last_digit1_entry
last_digit1_entry:
  v6 = last_digit1_n / ten
  v7 = ten * v6
  v8 = last_digit1_n - v7
  v5 = v8
  goto last_digit1_exit
last_digit1_exit:
  sum = sum + v5
  n = n / ten
  if n == zero goto done4 else loop4
done4:
  n = sum
  rounds = rounds + one
  goto loop1
done1:
  write n, rounds
  return

// input: 987654321987654321
// output: 9 2
