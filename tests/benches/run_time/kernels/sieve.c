// Counts the primes below n with the sieve of Eratosthenes, 100 times.
#include <stdlib.h>

long long kernel(long long n) {
    long long *seen = calloc(n, sizeof *seen), count = 0;
    for (long long round = 1; round <= 100; round++) {
        for (long long p = 2; p < n; p++) {
            if (seen[p] != round) {
                count++;
                for (long long m = p * p; m < n; m += p) seen[m] = round;
            }
        }
    }
    return count;
}
