b0:
  read n
  i = 0
  s = 0
  if 0 < n goto b1 else b4
b1:
  i = i + 1
  if i > 100 goto b2 else b3
b2:
  write i
  goto b3
b3:
  s = s + i
  if i < n goto b1 else b4
b4:
  write s
  return
