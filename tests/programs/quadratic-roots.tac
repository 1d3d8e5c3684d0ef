// The whole roots of a quadratic, with a square root found by search.
main:
  read a
  read b
  read c
  v1 = b
  v2 = b
  v3 = v1 * v2
  v4 = 4
  v5 = a
  v6 = v4 * v5
  v7 = c
  v8 = v6 * v7
  v9 = v3 - v8
  discriminant = v9
  v10 = 0
  v11 = b
  v12 = v10 - v11
  v13 = discriminant
  root1_x = v13
  goto root1_entry
root1_entry:
  v15 = 1
  root1_i = v15
  goto loop1
loop1:
  v16 = root1_i
  v17 = root1_x
  if v16 < v17 goto body1 else done1
body1:
  v18 = root1_x
  v19 = root1_i
  v20 = root1_i
  v21 = v19 * v20
  if v18 >= v21 goto true3 else false3
true3:
  v22 = 1
  goto join3
false3:
  v22 = 0
  goto join3
join3:
  v23 = root1_x
  v24 = root1_i
  v25 = 1
  v26 = v24 + v25
  v27 = root1_i
  v28 = 1
  v29 = v27 + v28
  v30 = v26 * v29
  if v23 < v30 goto true4 else false4
true4:
  v31 = 1
  goto join4
false4:
  v31 = 0
  goto join4
join4:
  v32 = v22 * v31
  if v32 != 0 goto then2 else else2
then2:
  v33 = root1_i
  v14 = v33
  goto root1_exit
else2:
  goto endif2
endif2:
  v34 = root1_i
  v35 = 1
  v36 = v34 + v35
  root1_i = v36
  goto loop1
done1:
  v37 = root1_x
  v14 = v37
  goto root1_exit
root1_exit:
  v38 = v12 + v14
  v39 = 2
  v40 = a
  v41 = v39 * v40
  v42 = v38 / v41
  write v42
  v43 = 0
  v44 = b
  v45 = v43 - v44
  v46 = discriminant
  root2_x = v46
  goto root2_entry
root2_entry:
  v48 = 1
  root2_i = v48
  goto loop5
loop5:
  v49 = root2_i
  v50 = root2_x
  if v49 < v50 goto body5 else done5
body5:
  v51 = root2_x
  v52 = root2_i
  v53 = root2_i
  v54 = v52 * v53
  if v51 >= v54 goto true7 else false7
true7:
  v55 = 1
  goto join7
false7:
  v55 = 0
  goto join7
join7:
  v56 = root2_x
  v57 = root2_i
  v58 = 1
  v59 = v57 + v58
  v60 = root2_i
  v61 = 1
  v62 = v60 + v61
  v63 = v59 * v62
  if v56 < v63 goto true8 else false8
true8:
  v64 = 1
  goto join8
false8:
  v64 = 0
  goto join8
join8:
  v65 = v55 * v64
  if v65 != 0 goto then6 else else6
then6:
  v66 = root2_i
  v47 = v66
  goto root2_exit
else6:
  goto endif6
endif6:
  v67 = root2_i
  v68 = 1
  v69 = v67 + v68
  root2_i = v69
  goto loop5
done5:
  v70 = root2_x
  v47 = v70
  goto root2_exit
root2_exit:
  v71 = v45 - v47
  v72 = 2
  v73 = a
  v74 = v72 * v73
  v75 = v71 / v74
  write v75
  return

// input: 2 -46 120
// output: 20
// output: 3
