// Prints the result of a kernel for the size in the first argument.
#include <stdio.h>
#include <stdlib.h>

long long kernel(long long n);

int main(int count, char **arguments) {
    if (count != 2) return 2;
    printf("%lld\n", kernel(atoll(arguments[1])));
}
