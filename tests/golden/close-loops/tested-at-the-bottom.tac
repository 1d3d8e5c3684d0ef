top:
  last = i
  i = i + 2
  if i < n goto top else done
done:
  return i, last
// start: i=1 n=20
