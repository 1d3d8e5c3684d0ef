// A row of Pascal's triangle, from factorials.
main:
  read n
  v1 = 0
  k = v1
  goto loop1
loop1:
  v2 = k
  v3 = n
  if v2 <= v3 goto body1 else done1
body1:
  v4 = n
  factorial1_n = v4
  goto factorial1_entry
factorial1_entry:
  v6 = 1
  factorial1_result = v6
  v7 = factorial1_n
  factorial1_i = v7
  goto loop2
loop2:
  v8 = factorial1_i
  v9 = 0
  if v8 > v9 goto body2 else done2
body2:
  v10 = factorial1_result
  v11 = factorial1_i
  v12 = v10 * v11
  factorial1_result = v12
  v13 = factorial1_i
  v14 = 1
  v15 = v13 - v14
  factorial1_i = v15
  goto loop2
done2:
  v16 = factorial1_result
  v5 = v16
  goto factorial1_exit
factorial1_exit:
  v17 = k
  factorial2_n = v17
  goto factorial2_entry
factorial2_entry:
  v19 = 1
  factorial2_result = v19
  v20 = factorial2_n
  factorial2_i = v20
  goto loop3
loop3:
  v21 = factorial2_i
  v22 = 0
  if v21 > v22 goto body3 else done3
body3:
  v23 = factorial2_result
  v24 = factorial2_i
  v25 = v23 * v24
  factorial2_result = v25
  v26 = factorial2_i
  v27 = 1
  v28 = v26 - v27
  factorial2_i = v28
  goto loop3
done3:
  v29 = factorial2_result
  v18 = v29
  goto factorial2_exit
factorial2_exit:
  v30 = n
  v31 = k
  v32 = v30 - v31
  factorial3_n = v32
  goto factorial3_entry
factorial3_entry:
  v34 = 1
  factorial3_result = v34
  v35 = factorial3_n
  factorial3_i = v35
  goto loop4
loop4:
  v36 = factorial3_i
  v37 = 0
  if v36 > v37 goto body4 else done4
body4:
  v38 = factorial3_result
  v39 = factorial3_i
  v40 = v38 * v39
  factorial3_result = v40
  v41 = factorial3_i
  v42 = 1
  v43 = v41 - v42
  factorial3_i = v43
  goto loop4
done4:
  v44 = factorial3_result
  v33 = v44
  goto factorial3_exit
factorial3_exit:
  v45 = v18 * v33
  v46 = v5 / v45
  write v46
  v47 = k
  v48 = 1
  v49 = v47 + v48
  k = v49
  goto loop1
done1:
  return

// input: 9
// output: 1
// output: 9
// output: 36
// output: 84
// output: 126
// output: 126
// output: 84
// output: 36
// output: 9
// output: 1
