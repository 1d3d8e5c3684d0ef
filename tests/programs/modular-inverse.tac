// The inverse modulo a prime, by Fermat's little theorem, and a check of it.
main:
  read n
  read p
  v1 = p
  v2 = 2
  v3 = v1 - v2
  exp = v3
  v4 = n
  base = v4
  v5 = 1
  result = v5
  goto loop1
loop1:
  v6 = exp
  v7 = 0
  if v6 > v7 goto body1 else done1
body1:
  v8 = exp
  v9 = 2
  mod1_a = v8
  mod1_m = v9
  goto mod1_entry
mod1_entry:
  v11 = mod1_a
  v12 = mod1_m
  v13 = v11 / v12
  v14 = v13 * v12
  v15 = v11 - v14
  v10 = v15
  goto mod1_exit
mod1_exit:
  v16 = 1
  if v10 == v16 goto then2 else else2
then2:
  v17 = result
  v18 = base
  v19 = v17 * v18
  v20 = p
  mod2_a = v19
  mod2_m = v20
  goto mod2_entry
mod2_entry:
  v22 = mod2_a
  v23 = mod2_m
  v24 = v22 / v23
  v25 = v24 * v23
  v26 = v22 - v25
  v21 = v26
  goto mod2_exit
mod2_exit:
  result = v21
  goto endif2
else2:
  goto endif2
endif2:
  v27 = base
  v28 = base
  v29 = v27 * v28
  v30 = p
  mod3_a = v29
  mod3_m = v30
  goto mod3_entry
mod3_entry:
  v32 = mod3_a
  v33 = mod3_m
  v34 = v32 / v33
  v35 = v34 * v33
  v36 = v32 - v35
  v31 = v36
  goto mod3_exit
mod3_exit:
  base = v31
  v37 = exp
  v38 = 2
  v39 = v37 / v38
  exp = v39
  goto loop1
done1:
  v40 = result
  v41 = result
  v42 = n
  v43 = v41 * v42
  v44 = p
  mod4_a = v43
  mod4_m = v44
  goto mod4_entry
mod4_entry:
  v46 = mod4_a
  v47 = mod4_m
  v48 = v46 / v47
  v49 = v48 * v47
  v50 = v46 - v49
  v45 = v50
  goto mod4_exit
mod4_exit:
  write v40, v45
  return

// input: 1234 10007
// output: 4744 1
