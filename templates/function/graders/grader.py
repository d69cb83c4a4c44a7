from maxsum import max_sum

input()
values: list[int] = [int(token) for token in input().split()]
print(max_sum(values))
