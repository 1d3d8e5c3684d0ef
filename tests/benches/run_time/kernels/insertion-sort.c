// Sorts n random numbers by insertion, and hashes them.
#include <stdlib.h>

long long kernel(long long n) {
    long long *a = calloc(n, sizeof *a);
    for (long long i = 0, x = 1; i < n; i++) a[i] = x = x * 48271 % 2147483647;
    for (long long i = 1; i < n; i++) {
        long long key = a[i], j = i;
        for (; j > 0 && a[j - 1] > key; j--) a[j] = a[j - 1];
        a[j] = key;
    }
    long long hash = 0;
    for (long long i = 0; i < n; i++) hash = (hash * 31 + a[i]) % 1000000007;
    return hash;
}
