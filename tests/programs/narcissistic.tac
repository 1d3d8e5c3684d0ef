// The numbers in a range that are the sum of their digits, each raised to the number of digits.
main:
  read n
  read last
  goto loop1
loop1:
  v1 = n
  v2 = last
  if v1 <= v2 goto body1 else done1
body1:
  v3 = n
  digits1_n = v3
  goto digits1_entry
digits1_entry:
  v5 = 1
  digits1_count = v5
  goto loop2
loop2:
  v6 = digits1_n
  v7 = 10
  v8 = v6 / v7
  v9 = 0
  if v8 > v9 goto body2 else done2
body2:
  v10 = digits1_n
  v11 = 10
  v12 = v10 / v11
  digits1_n = v12
  v13 = digits1_count
  v14 = 1
  v15 = v13 + v14
  digits1_count = v15
  goto loop2
done2:
  v16 = digits1_count
  v4 = v16
  goto digits1_exit
digits1_exit:
  width = v4
  v17 = 0
  sum = v17
  v18 = n
  rest = v18
  goto loop3
loop3:
  v19 = rest
  v20 = 0
  if v19 > v20 goto body3 else done3
body3:
  v21 = sum
  v22 = rest
  v23 = 10
  v24 = v22 / v23
  v25 = v24 * v23
  v26 = v22 - v25
  v27 = width
  power1_base = v26
  power1_exp = v27
  goto power1_entry
power1_entry:
  v29 = 1
  power1_result = v29
  goto loop4
loop4:
  v30 = power1_exp
  v31 = 0
  if v30 == v31 goto done4 else next5
next5:
  v32 = power1_result
  v33 = power1_base
  v34 = v32 * v33
  power1_result = v34
  v35 = power1_exp
  v36 = 1
  v37 = v35 - v36
  power1_exp = v37
  goto loop4
done4:
  v38 = power1_result
  v28 = v38
  goto power1_exit
power1_exit:
  v39 = v21 + v28
  sum = v39
  v40 = rest
  v41 = 10
  v42 = v40 / v41
  rest = v42
  goto loop3
done3:
  v43 = sum
  v44 = n
  if v43 == v44 goto then6 else else6
then6:
  v45 = n
  write v45
  goto endif6
else6:
  goto endif6
endif6:
  v46 = n
  v47 = 1
  v48 = v46 + v47
  n = v48
  goto loop1
done1:
  return

// input: 100 420
// output: 153
// output: 370
// output: 371
// output: 407
