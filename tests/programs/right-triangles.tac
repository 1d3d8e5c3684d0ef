// The right triangles with whole sides and a given hypotenuse.
main:
  read c
  one = 1
  a = 1
  goto loop1
loop1:
  b = 1
  goto loop2
loop2:
  square1_x = a
  goto square1_entry
square1_entry:
  v2 = square1_x * square1_x
  v1 = v2
  goto square1_exit
square1_exit:
  square2_x = b
  goto square2_entry
square2_entry:
  v4 = square2_x * square2_x
  v3 = v4
  goto square2_exit
square2_exit:
  v5 = v1 + v3
  square3_x = c
  goto square3_entry
square3_entry:
  v7 = square3_x * square3_x
  v6 = v7
  goto square3_exit
square3_exit:
  if v5 == v6 goto then3 else endif3
then3:
  write b, a
  goto endif3
endif3:
  b = b + one
  if b >= a goto done2 else loop2
done2:
  a = a + one
  if a >= c goto done1 else loop1
done1:
  return

// input: 65
// output: 39 52
// output: 33 56
// output: 25 60
// output: 16 63
