// Packs the low bits of repeated squares modulo p * q into one number.
main:
  read p
  read q
  read state
  read bits
  two = 2
  one = 1
  word = 0
  i = 0
  goto loop1
loop1:
  if i < bits goto body1 else done1
body1:
  v1 = state * state
  v2 = p * q
  mod1_a = v1
  mod1_m = v2
  goto mod1_entry
mod1_entry:
  v3 = mod1_a / mod1_m
  v4 = mod1_m * v3
  v5 = mod1_a - v4
  state = v5
  goto mod1_exit
mod1_exit:
  v6 = word * two
  mod2_a = state
  mod2_m = two
  goto mod2_entry
mod2_entry:
  v8 = mod2_a / mod2_m
  v9 = mod2_m * v8
  v10 = mod2_a - v9
  v7 = v10
  goto mod2_exit
mod2_exit:
  word = v6 + v7
  i = i + one
  goto loop1
done1:
  write word
  return

// input: 383 503 101355 24
// output: 15141332
