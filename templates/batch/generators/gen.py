"""Prints a test: gen.py N LARGEST SEED."""

import random
import sys


def main(count: int, largest: int, seed: int) -> None:
    rng = random.Random(seed)
    print(count)
    print(*(rng.randint(-largest, largest) for _ in range(count)))


main(*map(int, sys.argv[1:]))
