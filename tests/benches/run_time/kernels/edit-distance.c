// Finds the edit distance of two random words of n letters.
#include <stdlib.h>

long long kernel(long long n) {
    long long *a = calloc(n, sizeof *a);
    long long *b = calloc(n, sizeof *b);
    long long *row = calloc(n + 1, sizeof *row);
    for (long long i = 0, x = 1; i < n; i++) {
        x = x * 48271 % 2147483647;
        a[i] = x % 4;
        b[i] = x / 4 % 4;
    }
    for (long long j = 0; j <= n; j++) row[j] = j;
    for (long long i = 1; i <= n; i++) {
        long long diagonal = row[0];
        row[0] = i;
        for (long long j = 1; j <= n; j++) {
            long long best = diagonal;
            if (a[i - 1] != b[j - 1]) best++;
            diagonal = row[j];
            if (diagonal + 1 < best) best = diagonal + 1;
            if (row[j - 1] + 1 < best) best = row[j - 1] + 1;
            row[j] = best;
        }
    }
    return row[n];
}
