// Sums the integer square roots of the numbers below n, each found by bisection.
long long kernel(long long n) {
    long long sum = 0;
    for (long long i = 0; i < n; i++) {
        long long low = 0, high = i + 1;
        while (high - low > 1) {
            long long middle = (low + high) / 2;
            if (middle * middle <= i) low = middle; else high = middle;
        }
        sum += low;
    }
    return sum;
}
