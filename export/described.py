#!/usr/bin/env python3
"""Validates the input on stdin. Given `subtaskN`, it also holds the input to that subtask.

robojudge wrote this script from the task's description, and it needs nothing but Python 3.
"""

from __future__ import annotations

import re
import sys
from collections import Counter, defaultdict
from collections.abc import Callable, Iterator
from functools import cache
from typing import Any

SETTINGS: dict[str, Any] = {}

# A row holds its values by their columns' numbers, and the rows inside it under ("rows", table). A value
# that its line's form does not have is missing. The expressions in SETTINGS read `r`, which has the
# current row of each table.
Row = dict[Any, Any]
r: dict[int, Row] = {0: {"line": 1}}
NUMBER = re.compile(rb"(-?)(0|[1-9][0-9]{0,18})(?:\.([0-9]+))?")


class Invalid(Exception):
    """The input is not valid."""


@cache
def compiled(code: str) -> Callable[[], Any]:
    return eval(f"lambda: {code}")


def remainder(left: int, right: int) -> int:
    return left % abs(right) if right else left


def divide(left: int, right: int) -> int:
    return (left - remainder(left, right)) // right if right else 0


def power(left: int, right: int) -> int:
    return 0 if right < 0 else left ** min(right, 128 + right % 2)


def rows(table: int) -> Iterator[Row]:
    """Goes through the rows of a table that lie within the current row of its parent."""
    before = r.get(table)
    for row in r[SETTINGS["tables"][table]["parent"]].get(("rows", table), []) if table else [r[0]]:
        r[table] = row
        yield row
    r[table] = before or {}


def all_rows(table: int) -> Iterator[Row]:
    for _ in all_rows(SETTINGS["tables"][table]["parent"]) if table else [r[0]]:
        yield from rows(table)


def present(table: int, code: str) -> Iterator[Any]:
    """The values of an expression in the current rows of a table, but for those that lack a value of it."""
    for _ in rows(table):
        try:
            yield compiled(code)()
        except KeyError:
            pass


def total(table: int, code: str) -> int:
    parent = r[SETTINGS["tables"][table]["parent"]]
    if code not in parent:
        parent[code] = sum(present(table, code))
    return parent[code]


class Reader:
    def __init__(self, text: bytes) -> None:
        self.lines, self.number = text.split(b"\n"), 0
        self.rows_left = len(text) * len(SETTINGS["tables"]) + 1000

    def group(self, table: int) -> Iterator[Row]:
        about = SETTINGS["tables"][table]
        if ("rows", table) not in r[about["parent"]]:
            length = compiled(about["length"])()
            self.rows_left -= length
            if length < 0 or self.rows_left < 0:
                raise Invalid(f"line {self.number}: an array or a block cannot have the length {length}")
            r[about["parent"]]["rows", table] = [{"i": index + 1} for index in range(length)]
        return rows(table)

    def block(self, body: list[Any], table: int) -> None:
        for statement in body:
            if "body" in statement:
                for _ in self.group(statement["table"]):
                    self.block(statement["body"], statement["table"])
            else:
                self.line(statement, r[table])

    def line(self, line: dict[str, Any], row: Row) -> None:
        self.number += 1
        wrong = Invalid(f"line {self.number}: expected a line like `{line['written']}`")
        if self.number >= len(self.lines):
            raise wrong
        text = self.lines[self.number - 1]
        forms = line["forms"]
        form = next((it for it in forms if len(forms) == 1 or fits(it, text.split())), None)
        if form is None:
            raise wrong
        row["line"], row[line["choice"]] = self.number, forms.index(form)
        tokens, count = text.split(b" "), 0
        for kind, subject in form:
            for own in self.group(SETTINGS["columns"][subject]["table"]) if kind == "array" else [row]:
                if count == len(tokens) or kind == "literal" and tokens[count] != subject.encode():
                    raise wrong
                if kind != "literal":
                    own["line"], own[subject] = self.number, self.value(subject, tokens[count])
                    if own[subject] == b"" and count + 1 < len(tokens):
                        raise wrong
                count += 1
        if count != len(tokens) and (count > 0 or text):
            raise wrong

    def value(self, column: int, token: bytes) -> int | bytes:
        about = SETTINGS["columns"][column]
        if "decimals" not in about:
            return token
        if match := NUMBER.fullmatch(token):
            sign, whole, fraction = match.groups(b"")
            value = int(sign + whole + fraction[:19].ljust(about["decimals"], b"0"))
            if len(fraction) <= about["decimals"] and (value or not sign) and -(2**63) <= value < 2**63:
                return value
        raise Invalid(f"line {self.number}: {token[:40]!r} is not a number that {about['name']} can be")


def fits(form: list[Any], tokens: list[bytes]) -> bool:
    for index, (kind, subject) in enumerate(form):
        if kind == "array":
            return True
        if index == len(tokens) or kind == "literal" and tokens[index] != subject.encode():
            return False
        is_number = kind == "value" and "decimals" in SETTINGS["columns"][subject]
        if is_number and not re.fullmatch(rb"-?[0-9][0-9.]*", tokens[index]):
            return False
    return len(form) == len(tokens)


def is_distinct(values: list[Any]) -> bool:
    return len(set(values)) == len(values)


def is_sorted(values: list[Any]) -> bool:
    return list(values) == sorted(values)


def is_increasing(values: list[Any]) -> bool:
    return is_sorted(values) and is_distinct(values)


def is_constant(values: list[Any]) -> bool:
    return len(set(values)) <= 1


def is_simple(edges: list[tuple[int, int]]) -> bool:
    return all(start != end for start, end in edges) and is_distinct([frozenset(edge) for edge in edges])


def has_degrees(edges: list[tuple[int, int]], most: int) -> bool:
    return all(degree <= most for degree in Counter(end for edge in edges for end in edge).values())


def is_connected(edges: list[tuple[int, int]], vertices: int, first: int) -> bool:
    neighbours, reached, stack = defaultdict(list), {first}, [first]
    for start, end in edges:
        neighbours[start].append(end)
        neighbours[end].append(start)
    while stack:
        new = set(neighbours[stack.pop()]) - reached
        reached |= new
        stack.extend(new)
    return len(reached) >= vertices


def is_acyclic(edges: list[tuple[int, int]]) -> bool:
    targets, incoming = defaultdict(list), Counter(end for _, end in edges)
    for start, end in edges:
        targets[start].append(end)
    free = [vertex for vertex in targets if not incoming[vertex]]
    while free:
        for target in targets[free.pop()]:
            incoming[target] -= 1
            if not incoming[target]:
                free.append(target)
    return not any(incoming.values())


def validate(text: bytes, flags: list[str]) -> None:
    reader = Reader(text)
    reader.block(SETTINGS["body"], 0)
    if reader.lines[reader.number :] != [b""]:
        raise Invalid(f"line {reader.number + 1}: the input should have ended")
    for rule in SETTINGS["rules"] + [rule for flag in flags for rule in SETTINGS["subtasks"][flag]]:
        holds = compiled(rule["code"])
        for row in all_rows(rule["table"]):
            try:
                if not holds():
                    place = f"line {row['line']}" if rule["table"] and "line" in row else "the input"
                    raise Invalid(f"{place} breaks `{rule['written']}`")
            except KeyError:
                pass


if __name__ == "__main__":
    if unknown := [flag for flag in sys.argv[1:] if flag not in SETTINGS["subtasks"]]:
        sys.exit(f"{unknown[0]} is not one of {', '.join(SETTINGS['subtasks'])}")
    try:
        validate(sys.stdin.buffer.read(), sys.argv[1:])
    except Invalid as cause:
        print(cause, file=sys.stderr)
        sys.exit(SETTINGS["statuses"][1])
    sys.exit(SETTINGS["statuses"][0])
