top:
  count = count + step
  if i == 5 goto done else next
next:
  i = i + 1
  if i < n goto top else done
done:
  return count, i
// start: n=9 step=3
