// The square of the sum of 1 to n, less the sum of the squares.
main:
  read n
  v1 = n
  square_of_sum1_n = v1
  goto square_of_sum1_entry
square_of_sum1_entry:
  v3 = 0
  square_of_sum1_total = v3
  v4 = 1
  square_of_sum1_i = v4
  goto loop1
loop1:
  v5 = square_of_sum1_i
  v6 = square_of_sum1_n
  if v5 <= v6 goto body1 else done1
body1:
  v7 = square_of_sum1_total
  v8 = square_of_sum1_i
  v9 = v7 + v8
  square_of_sum1_total = v9
  v10 = square_of_sum1_i
  v11 = 1
  v12 = v10 + v11
  square_of_sum1_i = v12
  goto loop1
done1:
  v13 = square_of_sum1_total
  v14 = square_of_sum1_total
  v15 = v13 * v14
  v2 = v15
  goto square_of_sum1_exit
square_of_sum1_exit:
  v16 = n
  sum_of_squares1_n = v16
  goto sum_of_squares1_entry
sum_of_squares1_entry:
  v18 = 0
  sum_of_squares1_total = v18
  v19 = 1
  sum_of_squares1_i = v19
  goto loop2
loop2:
  v20 = sum_of_squares1_i
  v21 = sum_of_squares1_n
  if v20 <= v21 goto body2 else done2
body2:
  v22 = sum_of_squares1_i
  v23 = sum_of_squares1_i
  v24 = v22 * v23
  sum_of_squares1_square = v24
  v25 = sum_of_squares1_total
  v26 = sum_of_squares1_square
  v27 = v25 + v26
  sum_of_squares1_total = v27
  v28 = sum_of_squares1_i
  v29 = 1
  v30 = v28 + v29
  sum_of_squares1_i = v30
  goto loop2
done2:
  v31 = sum_of_squares1_total
  v17 = v31
  goto sum_of_squares1_exit
sum_of_squares1_exit:
  v32 = v2 - v17
  write v32
  return

// input: 100
// output: 25164150
