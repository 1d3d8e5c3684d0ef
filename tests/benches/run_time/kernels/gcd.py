# Sums the greatest common divisors of all pairs below n.
def kernel(n):
    total = 0
    for i in range(1, n):
        for j in range(1, n):
            a, b = i, j
            while b != 0:
                a, b = b, a % b
            total += a
    return total
