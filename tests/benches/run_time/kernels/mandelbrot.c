// Sums the escape times of an n by n Mandelbrot picture, with 16 bits after the point.
long long kernel(long long n) {
    long long sum = 0;
    for (long long row = 0; row < n; row++) {
        for (long long column = 0; column < n; column++) {
            long long cx = column * 196608 / n - 131072;
            long long cy = row * 196608 / n - 98304;
            long long x = 0, y = 0, k = 0;
            while (k < 200 && x * x + y * y <= 17179869184) {
                long long t = (x * x - y * y) / 65536 + cx;
                y = x * y / 32768 + cy;
                x = t;
                k++;
            }
            sum += k;
        }
    }
    return sum;
}
