// Sums i to the power i modulo a prime, for i below n.
long long kernel(long long n) {
    long long sum = 0;
    for (long long i = 1; i < n; i++) {
        long long base = i, power = 1;
        for (long long e = i; e > 0; e /= 2) {
            if (e % 2 == 1) power = power * base % 1000000007;
            base = base * base % 1000000007;
        }
        sum += power;
    }
    return sum;
}
