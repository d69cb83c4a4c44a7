"""Prints a test, which only the interactor sees: gen.py N SEED."""

import random
import sys


def main(largest: int, seed: int) -> None:
    print(largest, random.Random(seed).randint(1, largest))


main(*map(int, sys.argv[1:]))
