// Counts the primes below n by trial division.
long long kernel(long long n) {
    long long count = 0;
    for (long long p = 2; p < n; p++) {
        long long d = 2;
        while (d * d <= p && p % d != 0) d++;
        if (d * d > p) count++;
    }
    return count;
}
