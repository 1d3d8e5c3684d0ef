b0:
  read a
  read b
  if b != 0 goto b1 else b6
b1:
  $0 = a % b
  if $0 != 0 goto b2 else b5
b2:
  if b == 1 goto b4 else b3
b3:
  a = b
  b = $0
  $0 = a % $0
  if $0 != 0 goto b2 else b5
b4:
  a = 1
  goto b6
b5:
  a = b
  goto b6
b6:
  write "gcd:", a
  return
