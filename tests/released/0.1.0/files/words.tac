// No word is reserved.
proc: call = 2
  array = call + 1
  goto call
call: goto = array * -3
  proc = goto
  assert = proc-1
  assume = assert
  $7 = assume % 4
  write "a\\b", $7, 18446744073709551616
  return call, array, proc, assume
