# Prints the result of the kernel in the first argument for the size in the second.
import sys

if hasattr(sys, "set_int_max_str_digits"):
    sys.set_int_max_str_digits(0)
with open(sys.argv[1]) as source:
    exec(source.read())
print(kernel(int(sys.argv[2])))
