start:
  if a > 0 goto ping else done
ping:
  goto pong
pong:
  goto ping
done:
  return a
