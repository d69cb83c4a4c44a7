#!/usr/bin/env python3
"""Gives a subtask its points, which are the argument, times the lowest score of its tests."""

import sys

results: list[list[str]] = [line.split() for line in sys.stdin if line.strip()]
failure: str | None = next((verdict for verdict, _ in results if verdict != "AC"), None)
lowest: float = 0 if failure else min(float(score) for _, score in results)
print(failure or "AC", f"{float(sys.argv[1]) * lowest:.6f}")
