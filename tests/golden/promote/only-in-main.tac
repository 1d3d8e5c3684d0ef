// The entry is also a loop's header, so the start value needs a block of its own.
again:
  n = @count
  n = n + 1
  @count = n
  if n < 3 goto again else done
done:
  return n
