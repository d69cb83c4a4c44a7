"""Talks to the program on the standard streams. Status 0 accepts it, and 1 rejects it."""

import re
import sys
from pathlib import Path
from typing import NoReturn

MAX_QUESTIONS = 30


def finish(status: int, message: str) -> NoReturn:
    print(message, file=sys.stderr)
    sys.exit(status)


largest, secret = map(int, Path(sys.argv[1]).read_text().split())
print(largest, flush=True)
for asked in range(MAX_QUESTIONS + 1):
    # The program may send anything at all, and that must not crash the interactor.
    line = re.fullmatch(rb"\s*([?!])\s+(-?[0-9]{1,18})\s*", sys.stdin.buffer.readline(100))
    if not line:
        finish(1, 'expected "? X" or "! X"')
    if line[1] == b"!":
        if int(line[2]) != secret:
            finish(1, f"it said {int(line[2])}, but the secret is {secret}")
        finish(0, f"found with {asked} questions")
    if asked < MAX_QUESTIONS:
        print(int(secret > int(line[2])), flush=True)
finish(1, f"more than {MAX_QUESTIONS} questions")
