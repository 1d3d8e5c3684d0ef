# Sums the escape times of an n by n Mandelbrot picture, with 16 bits after the point.
def kernel(n):
    total = 0
    for row in range(n):
        for column in range(n):
            cx = column * 196608 // n - 131072
            cy = row * 196608 // n - 98304
            x = y = k = 0
            while k < 200 and x * x + y * y <= 17179869184:
                # Python's division rounds down, not toward zero.
                re, im = x * x - y * y, x * y
                x = (re // 65536 if re >= 0 else -(-re // 65536)) + cx
                y = (im // 32768 if im >= 0 else -(-im // 32768)) + cy
                k += 1
            total += k
    return total
