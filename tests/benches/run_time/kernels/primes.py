# Counts the primes below n by trial division.
def kernel(n):
    count = 0
    for p in range(2, n):
        d = 2
        while d * d <= p and p % d != 0:
            d += 1
        if d * d > p:
            count += 1
    return count
