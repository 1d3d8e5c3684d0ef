// The test takes a remainder in place of the product, which must go with it:
// otherwise a run would do one operation more.
// start: a=-7
b0:
  $0 = a / 2
  $1 = $0 * 2
  if $1 > a goto b1 else b2
b1:
  write 1
  goto b2
b2:
  return
