// start: a=1
start:
  goto first
lost:
  write 9
  goto last
first:
  x = a + 1
  if a > 0 goto left else right
left:
  goto last
right:
  goto last
last:
  write x
  return
