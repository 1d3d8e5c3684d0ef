top:
  v1 = i + 1
  write n
  i = v1
  if v1 < n goto top else done
done:
  return i, v1
// start: n=2
