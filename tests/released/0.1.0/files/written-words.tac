b0:
  val = 1
  res = val + 1
  call = res * 2
  proc = call - 1
  to = proc
  next = to + 1
  for = 7
  break = for + 1
  continue = break
  return = continue % 5
  assert = return
  assume = assert
  fun = 0 - assume
  is = fun
  repeat = 2
  until = repeat
  havoc = until
  nondet = havoc
  goto b1
b1:
  if nondet > 0 goto b2 else b3
b2:
  nondet = nondet - 1
  goto b1
b3:
  array = 4
  function = array
  def = function
  void = def
  procedure = void
  upto = procedure
  downto = upto
  invariant = downto
  unknown = invariant
  main = unknown
  return array, assert, assume, break, call, continue, for, fun, havoc, is, main, next, nondet, proc, repeat, res, return, to, until, val
