top:
  x = a * b
  n = n - x
  if n > 0 goto top else done
done:
  return n, x
// start: a=2 b=3 n=20
