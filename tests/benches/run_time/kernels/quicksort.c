// Sorts n random numbers with quicksort, and hashes them.
#include <stdlib.h>

static long long *a;

static void sort(long long low, long long high) {
    if (low >= high) return;
    long long pivot = a[(low + high) / 2], i = low, j = high;
    while (i <= j) {
        while (a[i] < pivot) i++;
        while (a[j] > pivot) j--;
        if (i <= j) {
            long long t = a[i];
            a[i++] = a[j];
            a[j--] = t;
        }
    }
    sort(low, j);
    sort(i, high);
}

long long kernel(long long n) {
    a = calloc(n, sizeof *a);
    for (long long i = 0, x = 1; i < n; i++) a[i] = x = x * 48271 % 2147483647;
    sort(0, n - 1);
    long long hash = 0;
    for (long long i = 0; i < n; i++) hash = (hash * 31 + a[i]) % 1000000007;
    return hash;
}
