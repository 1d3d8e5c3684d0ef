// start: a=1 b=2
swap:
  $0 = a
  a = b
  b = $0
  c = a
  return a, b, c
