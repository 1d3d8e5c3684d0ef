// A Catalan number, straight from its recurrence.
main:
  read n
  v1 = call catalan(n)
  write v1
  return

proc catalan(n):
entry:
  one = 1
  zero = 0
  if n == zero goto then1 else endif1
then1:
  result = one
  return result
endif1:
  total = 0
  last = n - one
  i = 0
  goto loop2
loop2:
  if i <= last goto body2 else done2
body2:
  left = call catalan(i)
  v1 = last - i
  right = call catalan(v1)
  v2 = left * right
  total = total + v2
  i = i + one
  goto loop2
done2:
  result = total
  return result

// input: 7
// output: 429
