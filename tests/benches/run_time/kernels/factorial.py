# Prints the factorial of n.
def kernel(n):
    f = 1
    for i in range(2, n + 1):
        f *= i
    return f
