# Sums the integer square roots of the numbers below n, each found by bisection.
def kernel(n):
    total = 0
    for i in range(n):
        low, high = 0, i + 1
        while high - low > 1:
            middle = (low + high) // 2
            if middle * middle <= i:
                low = middle
            else:
                high = middle
        total += low
    return total
