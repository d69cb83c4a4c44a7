# expect: AC WA
# That line gives the verdict of each subtask. This asks about every number in turn.
largest: int = int(input())
for guess in range(1, largest + 1):
    print("?", guess, flush=True)
    if input() == "0":
        print("!", guess, flush=True)
        break
