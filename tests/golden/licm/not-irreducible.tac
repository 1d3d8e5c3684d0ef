start:
  if p > 0 goto left else right
left:
  x = a * b
  goto right
right:
  n = n - 1
  if n > 0 goto left else done
done:
  return x
// start: a=2 b=3 n=3
