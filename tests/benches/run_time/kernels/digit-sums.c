// Sums the decimal digits of the numbers below n.
long long kernel(long long n) {
    long long sum = 0;
    for (long long i = 0; i < n; i++) {
        for (long long x = i; x > 0; x /= 10) sum += x % 10;
    }
    return sum;
}
