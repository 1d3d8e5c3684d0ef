// And, or and exclusive or of two numbers, one bit at a time.
main:
  read a
  read b
  three = 3
  zero = 0
  two = 2
  one = 1
  op = 0
  goto loop1
loop1:
  if op < three goto true2 else false2
true2:
  v1 = 1
  goto join2
false2:
  v1 = 0
  goto join2
join2:
  if v1 != 0 goto body1 else done1
body1:
  combine1_a = a
  combine1_b = b
  combine1_op = op
  goto combine1_entry
combine1_entry:
  combine1_result = 0
  combine1_weight = 1
  goto loop3
loop3:
  if combine1_a > zero goto true4 else false4
true4:
  v3 = 1
  goto join4
false4:
  v3 = 0
  goto join4
join4:
  if combine1_b > zero goto true5 else false5
true5:
  v4 = 1
  goto join5
false5:
  v4 = 0
  goto join5
join5:
  v5 = v3 + v4
  v6 = v3 * v4
  v7 = v5 - v6
  if v7 != 0 goto body3 else done3
body3:
  odd1_n = combine1_a
  goto odd1_entry
odd1_entry:
  v8 = odd1_n / two
  v9 = v8 * two
  if v9 == odd1_n goto true6 else false6
true6:
  v10 = 1
  goto join6
false6:
  v10 = 0
  goto join6
join6:
  v11 = 1 - v10
  combine1_x = v11
  goto odd1_exit
odd1_exit:
  odd2_n = combine1_b
  goto odd2_entry
odd2_entry:
  v12 = odd2_n / two
  v13 = v12 * two
  if v13 == odd2_n goto true7 else false7
true7:
  v14 = 1
  goto join7
false7:
  v14 = 0
  goto join7
join7:
  v15 = 1 - v14
  combine1_y = v15
  goto odd2_exit
odd2_exit:
  if combine1_op == zero goto true9 else false9
true9:
  v16 = 1
  goto join9
false9:
  v16 = 0
  goto join9
join9:
  if v16 != 0 goto then8 else else8
then8:
  v17 = combine1_x * combine1_y
  combine1_bit = v17
  goto endif8
else8:
  if combine1_op == one goto true11 else false11
true11:
  v18 = 1
  goto join11
false11:
  v18 = 0
  goto join11
join11:
  if v18 != 0 goto then10 else else10
then10:
  v19 = combine1_x + combine1_y
  v20 = combine1_x * combine1_y
  v21 = v19 - v20
  combine1_bit = v21
  goto endif10
else10:
  v22 = combine1_x + combine1_y
  v23 = combine1_x * combine1_y
  v24 = v22 - v23
  v25 = combine1_x * combine1_y
  v26 = 1 - v25
  v27 = v24 * v26
  combine1_bit = v27
  goto endif10
endif10:
  goto endif8
endif8:
  if combine1_bit != 0 goto then12 else endif12
then12:
  combine1_result = combine1_result + combine1_weight
  goto endif12
endif12:
  combine1_a = combine1_a / two
  combine1_b = combine1_b / two
  combine1_weight = combine1_weight * two
  goto loop3
done3:
  v2 = combine1_result
  goto combine1_exit
combine1_exit:
  write v2
  op = op + one
  goto loop1
done1:
  return

// input: 43690 52428
// output: 34952
// output: 61166
// output: 26214
