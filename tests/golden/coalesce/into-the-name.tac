// start: n=3
top:
  $0 = n - 1
  write $0
  n = $0
  if $0 > 0 goto top else done
done:
  return n
