// Sums the greatest common divisors of all pairs below n.
long long kernel(long long n) {
    long long sum = 0;
    for (long long i = 1; i < n; i++) {
        for (long long j = 1; j < n; j++) {
            long long a = i, b = j;
            while (b != 0) {
                long long t = a % b;
                a = b;
                b = t;
            }
            sum += a;
        }
    }
    return sum;
}
