// Boyer and Moore's majority vote, with a recursive recount.
main:
  @heap = array 256
  read n
  read seed
  read favourite
  v1 = @top
  v2 = v1 + n
  @top = v2
  a = v1
  one = 1
  parties = 5
  v3 = 9
  call fill(a, n, seed, v3)
  i = 0
  goto loop1
loop1:
  if i < n goto true2 else false2
true2:
  v4 = 1
  goto join2
false2:
  v4 = 0
  goto join2
join2:
  if v4 != 0 goto body1 else done1
body1:
  v5 = a + i
  v6 = @heap[v5]
  if v6 < parties goto true3 else false3
true3:
  valid = 1
  goto join3
false3:
  valid = 0
  goto join3
join3:
  v7 = 1
  v8 = v7 - valid
  if v8 != 0 goto then4 else endif4
then4:
  v9 = a + i
  @heap[v9] = favourite
  goto endif4
endif4:
  i = i + one
  goto loop1
done1:
  who = call candidate(a, n)
  votes = call count(a, n, who)
  v10 = votes + votes
  if v10 > n goto true6 else false6
true6:
  v11 = 1
  goto join6
false6:
  v11 = 0
  goto join6
join6:
  if v11 != 0 goto then5 else else5
then5:
  write who, votes
  goto endif5
else5:
  v12 = 0
  v13 = v12 - one
  write v13
  goto endif5
endif5:
  return

proc mod(a, b):
entry:
  q = a / b
  v1 = q * b
  result = a - v1
  return result

proc fill(a, n, seed, bound):
entry:
  mult = 1103
  inc = 12345
  m = 32749
  i = 0
  goto loop1
loop1:
  if i < n goto true2 else false2
true2:
  v1 = 1
  goto join2
false2:
  v1 = 0
  goto join2
join2:
  if v1 != 0 goto body1 else done1
body1:
  v2 = seed * mult
  v3 = v2 + inc
  seed = call mod(v3, m)
  v4 = call mod(seed, bound)
  v5 = a + i
  @heap[v5] = v4
  v6 = 1
  i = i + v6
  goto loop1
done1:
  return

proc candidate(a, n):
entry:
  zero = 0
  one = 1
  lead = zero
  who = zero
  i = zero
  goto loop1
loop1:
  if i < n goto true2 else false2
true2:
  v1 = 1
  goto join2
false2:
  v1 = 0
  goto join2
join2:
  if v1 != 0 goto body1 else done1
body1:
  v2 = a + i
  vote = @heap[v2]
  if lead == zero goto true4 else false4
true4:
  v3 = 1
  goto join4
false4:
  v3 = 0
  goto join4
join4:
  if v3 != 0 goto then3 else else3
then3:
  who = vote
  lead = one
  goto endif3
else3:
  if vote == who goto true6 else false6
true6:
  v4 = 1
  goto join6
false6:
  v4 = 0
  goto join6
join6:
  if v4 != 0 goto then5 else else5
then5:
  lead = lead + one
  goto endif5
else5:
  lead = lead - one
  goto endif5
endif5:
  goto endif3
endif3:
  i = i + one
  goto loop1
done1:
  result = who
  return result

proc count(a, n, who):
entry:
  zero = 0
  one = 1
  if n == zero goto true2 else false2
true2:
  v1 = 1
  goto join2
false2:
  v1 = 0
  goto join2
join2:
  if v1 != 0 goto then1 else endif1
then1:
  result = zero
  return result
endif1:
  v2 = a + zero
  v3 = @heap[v2]
  if v3 == who goto true3 else false3
true3:
  hit = 1
  goto join3
false3:
  hit = 0
  goto join3
join3:
  v4 = a + one
  v5 = n - one
  v6 = call count(v4, v5, who)
  result = hit + v6
  return result

// input: 201 11 3
// output: 3 102
