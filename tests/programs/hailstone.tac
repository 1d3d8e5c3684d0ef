// The start below a limit with the longest Collatz sequence, and its length.
main:
  read limit
  one = 1
  two = 2
  three = 3
  best = 0
  n = 1
  goto loop1
loop1:
  length1_x = n
  goto length1_entry
length1_entry:
  length1_steps = 1
  goto loop2
loop2:
  if length1_x == one goto then3 else endif3
then3:
  steps = length1_steps
  goto length1_exit
endif3:
  length1_steps = length1_steps + one
  length1_half = length1_x / two
  v1 = length1_half * two
  if v1 == length1_x goto then4 else endif4
then4:
  length1_x = length1_half
  goto loop2
endif4:
  length1_x = length1_x * three
  length1_x = length1_x + one
  goto loop2
length1_exit:
  if steps > best goto then5 else endif5
then5:
  best = steps
  start = n
  goto endif5
endif5:
  n = n + one
  if n >= limit goto done1 else loop1
done1:
  write start, best
  return

// input: 60
// output: 54 113
