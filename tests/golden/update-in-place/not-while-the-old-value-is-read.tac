top:
  v1 = i + 1
  write i
  i = v1
  if v1 < n goto top else done
done:
  return i
// start: n=2
