# Sums i to the power i modulo a prime, for i below n.
def kernel(n):
    total = 0
    for i in range(1, n):
        base = e = i
        power = 1
        while e > 0:
            if e % 2 == 1:
                power = power * base % 1000000007
            base = base * base % 1000000007
            e //= 2
        total += power
    return total
