top:
  if n > 0 goto body else done
body:
  n = n - 1
  if n == 2 goto top else show
show:
  write n
  goto top
done:
  return
// start: n=4
