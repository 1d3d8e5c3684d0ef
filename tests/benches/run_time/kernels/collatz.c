// Finds the length of the longest Collatz sequence that starts below n.
long long kernel(long long n) {
    long long longest = 0;
    for (long long i = 1; i < n; i++) {
        long long x = i, steps = 0;
        while (x != 1) {
            if (x % 2 == 0) x = x / 2; else x = 3 * x + 1;
            steps++;
        }
        if (steps > longest) longest = steps;
    }
    return longest;
}
