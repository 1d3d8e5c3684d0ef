// Counts the ways to pay n with coins of 1 to 2000, modulo a prime.
#include <stdlib.h>

long long kernel(long long n) {
    long long *ways = calloc(n + 1, sizeof *ways);
    ways[0] = 1;
    for (long long coin = 1; coin <= 2000; coin++) {
        for (long long sum = coin; sum <= n; sum++) {
            ways[sum] = (ways[sum] + ways[sum - coin]) % 1000000007;
        }
    }
    return ways[n];
}
