// Multiplies two n by n matrices, and hashes the product.
#include <stdlib.h>

long long kernel(long long n) {
    long long *a = calloc(n * n, sizeof *a);
    long long *b = calloc(n * n, sizeof *b);
    long long *c = calloc(n * n, sizeof *c);
    for (long long i = 0; i < n * n; i++) {
        a[i] = i % 19 - 9;
        b[i] = i % 23 - 11;
    }
    for (long long i = 0; i < n; i++) {
        for (long long j = 0; j < n; j++) {
            long long sum = 0;
            for (long long k = 0; k < n; k++) sum += a[i * n + k] * b[k * n + j];
            c[i * n + j] = sum;
        }
    }
    long long hash = 0;
    for (long long i = 0; i < n * n; i++) hash = (hash * 31 + c[i]) % 1000000007;
    return hash;
}
