// Computes the nth Fibonacci number by its definition.
static long long fib(long long k) {
    if (k < 2) return k;
    return fib(k - 1) + fib(k - 2);
}

long long kernel(long long n) {
    return fib(n);
}
