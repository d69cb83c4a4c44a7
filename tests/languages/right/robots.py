# Valid as Python 2 and 3.
import sys
from bisect import bisect_right


def main():
    numbers = (int(word) for line in sys.stdin for word in line.split())
    a, b, t = [next(numbers) for _ in range(3)]
    x = sorted(next(numbers) for _ in range(a))
    y = sorted(next(numbers) for _ in range(b))
    toys = [[] for _ in range(b + 1)]
    for _ in range(t):
        weakest = bisect_right(x, next(numbers))
        toys[bisect_right(y, next(numbers))].append(weakest)

    def suffices(k):
        parent, minutes, room = list(range(a + 1)), [k] * a, 0
        for group in reversed(toys):
            for r in group:
                while parent[r] != r:
                    parent[r] = parent[parent[r]]
                    r = parent[r]
                if r == a:
                    room -= 1
                else:
                    minutes[r] -= 1
                    if minutes[r] == 0:
                        parent[r] = r + 1
            if room < 0:
                return False
            room += k
        return True

    low, high = 1, t + 1
    while low < high:
        k = (low + high) // 2
        if suffices(k):
            high = k
        else:
            low = k + 1
    print(-1 if low > t else low)


main()
