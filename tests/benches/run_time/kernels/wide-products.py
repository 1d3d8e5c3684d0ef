# Takes n steps of a random number generator whose products overflow a word.
def kernel(n):
    x = 1
    for _ in range(n):
        x = (x * 6364136223846793005 + 1) % 2305843009213693951
    return x
