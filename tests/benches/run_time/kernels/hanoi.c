// Moves a tower of n discs, and sums the heights to which the pegs grow.
static long long height[3], sum;

static void move(long long discs, long long source, long long target) {
    if (discs == 0) return;
    move(discs - 1, source, 3 - source - target);
    height[source]--;
    height[target]++;
    sum += height[target];
    move(discs - 1, 3 - source - target, target);
}

long long kernel(long long n) {
    height[0] = n;
    move(n, 0, 2);
    return sum;
}
