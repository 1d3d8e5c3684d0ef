// The integer square root, by bisection.
main:
  read n
  v1 = 0
  low = v1
  v2 = n
  high = v2
  v3 = 0
  found = v3
  goto loop1
loop1:
  v4 = low
  v5 = high
  if v4 <= v5 goto true2 else false2
true2:
  v6 = 1
  goto join2
false2:
  v6 = 0
  goto join2
join2:
  v7 = found
  v8 = 1 - v7
  v9 = v6 * v8
  if v9 != 0 goto body1 else done1
body1:
  v10 = low
  v11 = high
  v12 = v10 + v11
  v13 = 2
  v14 = v12 / v13
  middle = v14
  v15 = middle
  v16 = middle
  v17 = v15 * v16
  v18 = n
  if v17 <= v18 goto true4 else false4
true4:
  v19 = 1
  goto join4
false4:
  v19 = 0
  goto join4
join4:
  v20 = middle
  v21 = 1
  v22 = v20 + v21
  v23 = middle
  v24 = 1
  v25 = v23 + v24
  v26 = v22 * v25
  v27 = n
  if v26 > v27 goto true5 else false5
true5:
  v28 = 1
  goto join5
false5:
  v28 = 0
  goto join5
join5:
  v29 = v19 * v28
  if v29 != 0 goto then3 else else3
then3:
  v30 = 1
  found = v30
  goto endif3
else3:
  v31 = middle
  v32 = middle
  v33 = v31 * v32
  v34 = n
  if v33 < v34 goto true7 else false7
true7:
  v35 = 1
  goto join7
false7:
  v35 = 0
  goto join7
join7:
  if v35 != 0 goto then6 else else6
then6:
  v36 = middle
  v37 = 1
  v38 = v36 + v37
  low = v38
  goto endif6
else6:
  v39 = middle
  v40 = 1
  v41 = v39 - v40
  high = v41
  goto endif6
endif6:
  goto endif3
endif3:
  goto loop1
done1:
  v42 = middle
  write v42
  return

// input: 987654321
// output: 31426
