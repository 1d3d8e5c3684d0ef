// The days in a range of years, with every truth value kept in a variable.
main:
  read year
  read last
  v1 = 0
  days = v1
  goto loop1
loop1:
  v2 = year
  v3 = last
  if v2 <= v3 goto true2 else false2
true2:
  v4 = 1
  goto join2
false2:
  v4 = 0
  goto join2
join2:
  if v4 != 0 goto body1 else done1
body1:
  v5 = year
  v6 = 4
  divisible1_n = v5
  divisible1_d = v6
  goto divisible1_entry
divisible1_entry:
  v8 = divisible1_n
  v9 = divisible1_d
  v10 = v8 / v9
  v11 = v10 * v9
  v12 = v8 - v11
  v13 = 0
  if v12 == v13 goto true3 else false3
true3:
  v14 = 1
  goto join3
false3:
  v14 = 0
  goto join3
join3:
  v7 = v14
  goto divisible1_exit
divisible1_exit:
  v15 = year
  v16 = 100
  divisible2_n = v15
  divisible2_d = v16
  goto divisible2_entry
divisible2_entry:
  v18 = divisible2_n
  v19 = divisible2_d
  v20 = v18 / v19
  v21 = v20 * v19
  v22 = v18 - v21
  v23 = 0
  if v22 == v23 goto true4 else false4
true4:
  v24 = 1
  goto join4
false4:
  v24 = 0
  goto join4
join4:
  v17 = v24
  goto divisible2_exit
divisible2_exit:
  if v17 == 0 goto true5 else false5
true5:
  v25 = 1
  goto join5
false5:
  v25 = 0
  goto join5
join5:
  v26 = year
  v27 = 400
  divisible3_n = v26
  divisible3_d = v27
  goto divisible3_entry
divisible3_entry:
  v29 = divisible3_n
  v30 = divisible3_d
  v31 = v29 / v30
  v32 = v31 * v30
  v33 = v29 - v32
  v34 = 0
  if v33 == v34 goto true6 else false6
true6:
  v35 = 1
  goto join6
false6:
  v35 = 0
  goto join6
join6:
  v28 = v35
  goto divisible3_exit
divisible3_exit:
  if v25 == 0 goto second7 else first7
second7:
  v36 = v28
  goto join7
first7:
  v36 = 1
  goto join7
join7:
  if v7 != 0 goto second8 else first8
second8:
  v37 = v36
  goto join8
first8:
  v37 = 0
  goto join8
join8:
  leap = v37
  v38 = leap
  if v38 != 0 goto then9 else else9
then9:
  v39 = days
  v40 = 366
  v41 = v39 + v40
  days = v41
  goto endif9
else9:
  v42 = days
  v43 = 365
  v44 = v42 + v43
  days = v44
  goto endif9
endif9:
  v45 = year
  v46 = 1
  v47 = v45 + v46
  year = v47
  goto loop1
done1:
  v48 = days
  write v48
  return

// input: 1582 2026
// output: 162533
