"""Reads a test on standard input. Any failure rejects it; robojudge shows the message."""

import re
import sys


def numbers(line: str) -> list[int]:
    tokens = line.split(" ")
    assert all(re.fullmatch(r"0|-?[1-9][0-9]*", token) for token in tokens), "not plain numbers"
    return [int(token) for token in tokens]


first, second, rest = sys.stdin.read().split("\n")
assert rest == "", "more than two lines"
[count], values = numbers(first), numbers(second)
assert 1 <= count <= 10**5, "N is out of range"
assert len(values) == count, "not N values"
assert all(abs(value) <= 10**9 for value in values), "a value is out of range"
