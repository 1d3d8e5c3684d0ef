// Takeuchi's triply recursive function.
main:
  read x
  read y
  read z
  v1 = call tak(x, y, z)
  write v1
  return

proc tak(x, y, z):
entry:
  one = 1
  if y < x goto true1 else false1
true1:
  deeper = 1
  goto join1
false1:
  deeper = 0
  goto join1
join1:
  if deeper != 0 goto then2 else endif2
then2:
  v1 = x - one
  a = call tak(v1, y, z)
  v2 = y - one
  b = call tak(v2, z, x)
  v3 = z - one
  c = call tak(v3, x, y)
  result = call tak(a, b, c)
  return result
endif2:
  result = z
  return result

// input: 12 8 4
// output: 5
