// Computes Ackermann's function of 3 and n, which goes 2^(n + 3) calls deep.
static long long ackermann(long long a, long long b) {
    if (a == 0) return b + 1;
    if (b == 0) return ackermann(a - 1, 1);
    return ackermann(a - 1, ackermann(a, b - 1));
}

long long kernel(long long n) {
    return ackermann(3, n);
}
