// The nth term of the look-and-say sequence: its length and the sum of its digits.
main:
  @heap = array 4096
  read n
  one = 1
  term = @top
  call emit(one)
  length = 1
  i = 1
  goto loop1
loop1:
  if i < n goto body1 else done1
body1:
  fresh = @top
  call describe(term, length)
  v1 = @top
  length = v1 - fresh
  term = fresh
  i = i + one
  goto loop1
done1:
  zero = 0
  v2 = call sum(term, length, zero)
  write length, v2
  return

proc emit(digit):
entry:
  p = @top
  one = 1
  v1 = p + one
  @top = v1
  @heap[p] = digit
  return

proc run_length(a, n, start):
entry:
  one = 1
  v1 = a + start
  digit = @heap[v1]
  i = start + one
  goto loop1
loop1:
  if i < n goto and2 else false2
and2:
  v2 = a + i
  v3 = @heap[v2]
  if v3 == digit goto true2 else false2
true2:
  more = 1
  goto join2
false2:
  more = 0
  goto join2
join2:
  if more != 0 goto body1 else done1
body1:
  i = i + one
  goto loop1
done1:
  result = i - start
  return result

proc describe(a, n):
entry:
  i = 0
  goto loop1
loop1:
  if i < n goto body1 else done1
body1:
  run = call run_length(a, n, i)
  call emit(run)
  v1 = a + i
  v2 = @heap[v1]
  call emit(v2)
  i = i + run
  goto loop1
done1:
  return

proc sum(a, n, acc):
entry:
  zero = 0
  if n == zero goto then1 else endif1
then1:
  result = acc
  return result
endif1:
  one = 1
  v1 = @heap[a]
  v2 = acc + v1
  v3 = a + one
  v4 = n - one
  result = call sum(v3, v4, v2)
  return result

// input: 16
// output: 102 174
