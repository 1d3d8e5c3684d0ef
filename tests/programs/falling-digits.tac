// Counts the numbers in a range whose digits never rise from left to right.
main:
  read n
  read last
  v1 = 0
  count = v1
  goto loop1
loop1:
  v2 = n
  v3 = last
  if v2 < v3 goto body1 else done1
body1:
  v4 = n
  falls1_n = v4
  goto falls1_entry
falls1_entry:
  goto loop3
loop3:
  v6 = falls1_n
  v7 = 9
  if v6 > v7 goto body3 else done3
body3:
  v8 = falls1_n
  v9 = 10
  v10 = v8 / v9
  v11 = v10 * v9
  v12 = v8 - v11
  falls1_right = v12
  v13 = falls1_n
  v14 = 10
  v15 = v13 / v14
  v16 = 10
  v17 = v15 / v16
  v18 = v17 * v16
  v19 = v15 - v18
  falls1_left = v19
  v20 = falls1_left
  v21 = falls1_right
  if v20 < v21 goto then4 else else4
then4:
  v22 = 0
  v5 = v22
  goto falls1_exit
else4:
  goto endif4
endif4:
  v23 = falls1_n
  v24 = 10
  v25 = v23 / v24
  falls1_n = v25
  goto loop3
done3:
  v26 = 1
  v5 = v26
  goto falls1_exit
falls1_exit:
  if v5 != 0 goto then2 else else2
then2:
  v27 = count
  v28 = 1
  v29 = v27 + v28
  count = v29
  goto endif2
else2:
  goto endif2
endif2:
  v30 = n
  v31 = 1
  v32 = v30 + v31
  n = v32
  goto loop1
done1:
  v33 = count
  write v33
  return

// input: 5000 5600
// output: 56
