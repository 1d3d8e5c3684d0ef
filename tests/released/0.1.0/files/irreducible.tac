entry:
  read n
  if n > 2 goto left else right
left:
  n = n - 1
  write n
  goto right
right:
  if n >= 1 goto left else done
orphan:
  goto entry
done:
  return n
