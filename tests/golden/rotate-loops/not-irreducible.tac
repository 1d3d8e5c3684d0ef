start:
  if p > 0 goto left else right
left:
  n = n - 1
  goto right
right:
  if n > 0 goto left else done
done:
  return n
// start: n=3
