# expect: AC TLE
# That line gives the verdict of each subtask. This tries every run.
from itertools import accumulate


def max_sum(values: list[int]) -> int:
    return max(max(accumulate(values[start:])) for start in range(len(values)))
