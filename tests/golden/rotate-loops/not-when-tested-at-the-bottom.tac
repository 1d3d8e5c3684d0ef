top:
  if n == 7 goto done else body
body:
  n = n - 1
  if n > 0 goto top else done
done:
  return n
// start: n=4
