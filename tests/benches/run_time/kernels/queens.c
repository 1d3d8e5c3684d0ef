// Counts the ways to place n queens, by backtracking.
#include <stdlib.h>

static long long size, count, *columns, *up, *down;

static void place(long long row) {
    if (row == size) {
        count++;
        return;
    }
    for (long long column = 0; column < size; column++) {
        if (columns[column] == 0 && up[row + column] == 0 && down[row - column + size] == 0) {
            columns[column] = up[row + column] = down[row - column + size] = 1;
            place(row + 1);
            columns[column] = up[row + column] = down[row - column + size] = 0;
        }
    }
}

long long kernel(long long n) {
    size = n;
    columns = calloc(n, sizeof *columns);
    up = calloc(2 * n, sizeof *up);
    down = calloc(2 * n, sizeof *down);
    place(0);
    return count;
}
