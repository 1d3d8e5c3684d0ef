// Counts the numbers in a range that read the same backward, comparing digits from both ends.
main:
  read n
  read last
  ten = 10
  one = 1
  zero = 0
  hundred = 100
  count = 0
  goto loop1
loop1:
  if n > last goto true2 else false2
true2:
  v1 = 1
  goto join2
false2:
  v1 = 0
  goto join2
join2:
  v2 = 1 - v1
  if v2 != 0 goto body1 else done1
body1:
  is_palindrome1_n = n
  goto is_palindrome1_entry
is_palindrome1_entry:
  is_palindrome1_high = 1
  is_palindrome1_searching = 1
  goto loop4
loop4:
  if is_palindrome1_searching != 0 goto body4 else done4
body4:
  v4 = is_palindrome1_n / is_palindrome1_high
  if v4 < ten goto true6 else false6
true6:
  v5 = 1
  goto join6
false6:
  v5 = 0
  goto join6
join6:
  if v5 != 0 goto then5 else else5
then5:
  is_palindrome1_searching = 0
  goto endif5
else5:
  is_palindrome1_high = is_palindrome1_high * ten
  goto endif5
endif5:
  goto loop4
done4:
  goto loop7
loop7:
  if is_palindrome1_high > one goto true8 else false8
true8:
  v6 = 1
  goto join8
false8:
  v6 = 0
  goto join8
join8:
  if v6 != 0 goto body7 else done7
body7:
  v7 = is_palindrome1_n / is_palindrome1_high
  v8 = is_palindrome1_n / ten
  v9 = ten * v8
  v10 = is_palindrome1_n - v9
  if v7 == v10 goto true10 else false10
true10:
  v11 = 1
  goto join10
false10:
  v11 = 0
  goto join10
join10:
  v12 = 1 - v11
  if v12 != 0 goto then9 else endif9
then9:
  v3 = zero
  goto is_palindrome1_exit
endif9:
  v13 = is_palindrome1_n / is_palindrome1_high
  v14 = is_palindrome1_high * v13
  v15 = is_palindrome1_n - v14
  is_palindrome1_n = v15 / ten
  is_palindrome1_high = is_palindrome1_high / hundred
  goto loop7
done7:
  v3 = one
  goto is_palindrome1_exit
is_palindrome1_exit:
  if v3 != 0 goto then3 else endif3
then3:
  count = count + one
  goto endif3
endif3:
  n = n + one
  goto loop1
done1:
  write count
  return

// input: 900 1300
// output: 13
