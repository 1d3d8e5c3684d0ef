top:
  x = a + b
  if x > 0 goto top else fork
orphan:
  a = 1
  goto fork
fork:
  if a == b goto spin else done
spin:
  y = b + a
  goto spin
done:
  return x
