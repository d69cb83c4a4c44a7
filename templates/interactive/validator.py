"""Reads a test on standard input. Any failure rejects it; robojudge shows the message."""

import re
import sys

test: str = sys.stdin.read()
assert re.fullmatch(r"[1-9][0-9]* [1-9][0-9]*\n", test), "not two numbers on one line"
largest, secret = map(int, test.split())
assert secret <= largest <= 10**9, "a number is out of range"
