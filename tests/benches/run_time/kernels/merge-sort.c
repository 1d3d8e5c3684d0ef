// Sorts n random numbers by merging through a local array, and hashes them.
#include <stdlib.h>

static long long *a;

static void sort(long long low, long long high) {
    if (high - low < 2) return;
    long long middle = (low + high) / 2;
    sort(low, middle);
    sort(middle, high);
    long long *merged = malloc((high - low) * sizeof *merged), i = low, j = middle;
    for (long long k = 0; k < high - low; k++) {
        if (j == high || (i < middle && a[i] <= a[j])) merged[k] = a[i++];
        else merged[k] = a[j++];
    }
    for (long long k = 0; k < high - low; k++) a[low + k] = merged[k];
    free(merged);
}

long long kernel(long long n) {
    a = calloc(n, sizeof *a);
    for (long long i = 0, x = 1; i < n; i++) a[i] = x = x * 48271 % 2147483647;
    sort(0, n);
    long long hash = 0;
    for (long long i = 0; i < n; i++) hash = (hash * 31 + a[i]) % 1000000007;
    return hash;
}
