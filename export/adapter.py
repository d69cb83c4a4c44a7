#!/usr/bin/env python3
"""Is called as this judge calls a checker or a validator, and calls the task's own in its way."""

from __future__ import annotations

import functools
import math
import os
import re
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Callable
from pathlib import Path
from typing import Any

SETTINGS: dict[str, Any] = {}

HERE = Path(__file__).resolve().parent
NUMBER = re.compile(rb"[+-]?(\d+\.?\d*|\.\d+)([eE][+-]?\d+)?")
THREAD_CRASH = "Exception in thread "
PARTLY_CORRECT = "partially correct ("
TESTLIB_VERDICTS = ("ok ", "wrong answer ", "wrong output format ", "points ", PARTLY_CORRECT)

# A score from 0 to 1, and a message.
Grade = tuple[float, str]


class CheckerFailed(Exception):
    """The task's fault, which must not become a contestant's verdict."""


def command(folder: Path) -> list[str]:
    main = str(folder / SETTINGS["main"])
    return [sys.executable, "-B", main] if main.endswith(".py") else [main]


def is_near(expected: bytes, got: bytes) -> bool:
    if expected == got:
        return True
    if not (NUMBER.fullmatch(expected) and NUMBER.fullmatch(got)):
        return False
    wanted, given = float(expected), float(got)
    allowed = (SETTINGS["tolerance"] + 1e-15) * max(1.0, abs(wanted))
    return math.isfinite(wanted) and math.isfinite(given) and abs(wanted - given) <= allowed


def compare(answer: bytes, output: bytes) -> Grade:
    expected, got = (text.removeprefix(b"\xef\xbb\xbf").split() for text in (answer, output))
    if len(expected) == len(got) and all(map(is_near, expected, got)):
        return 1.0, "Output is correct"
    return 0.0, "Output isn't correct"


def compare_tokens(answer: bytes, output: bytes) -> Grade:
    """Compares them as the default validator of Kattis does, with its flags."""
    flags = SETTINGS["token_flags"]
    bounds: dict[str, float] = {}
    for flag, number in zip(flags, flags[1:]):
        for kind in ("absolute", "relative"):
            if flag in ("float_tolerance", f"float_{kind}_tolerance"):
                bounds[kind] = float(number)

    def is_number(token: bytes) -> bool:
        return bool(NUMBER.fullmatch(token)) and math.isfinite(float(token))

    def accepts(expected: bytes, got: bytes) -> bool:
        if bounds and is_number(expected):
            scale = {"absolute": 1.0, "relative": abs(float(expected))}
            allowed = max(bound * scale[kind] for kind, bound in bounds.items())
            return is_number(got) and abs(float(expected) - float(got)) <= allowed
        return expected == got if "case_sensitive" in flags else expected.lower() == got.lower()

    expected, got = (text.removeprefix(b"\xef\xbb\xbf").split() for text in (answer, output))
    is_spaced = "space_change_sensitive" not in flags or re.split(rb"\S+", answer) == re.split(rb"\S+", output)
    if is_spaced and len(expected) == len(got) and all(map(accepts, expected, got)):
        return 1.0, "Output is correct"
    return 0.0, "Output isn't correct"


def first_line(text: str) -> str:
    return next((line.strip() for line in text.splitlines() if line.strip()), "")


def letters(text: bytes) -> bytes:
    return re.sub(rb"[^a-z0-9]", b"", text.lower())


def as_score(text: str | bytes) -> float:
    """Adding up fractions is not exact, so a score very near to 0 or 1 is that number."""
    score = float(text)
    if -9e-7 <= score <= 1e-9:
        return 0.0
    return 1.0 if abs(score - 1) <= 9e-7 else score


def read_testlib(status: int, said: str, is_quoted: Callable[[str], bool]) -> Grade | None:
    lines = said.strip().split("\n")
    own_lines = (it for it in reversed(lines) if it.startswith(TESTLIB_VERDICTS) and not is_quoted(it))
    line = next(own_lines, first_line(said))
    if line.startswith(PARTLY_CORRECT) and not is_quoted(PARTLY_CORRECT):
        return None
    if status != 7:
        return (float(status == 0), line) if status in (0, 1, 2, 4, 8) else None
    numbers = {(it.split() + [""])[1] for it in lines if it.startswith("points ")}
    own = [it for it in numbers if not is_quoted(f"points {it}")]
    if own or not numbers:
        texts = own or lines
        return (as_score(texts[0].split()[0]), line) if len(texts) == 1 else None
    # The contestant has printed every one of them, and must not gain by that.
    scores = [as_score(it) for it in numbers if NUMBER.fullmatch(it.encode())]
    return min(it for it in scores if 0 <= it <= 1), line


def read_kattis(status: int, said: str, folder: Path) -> Grade | None:
    score, message = folder / "score.txt", folder / "judgemessage.txt"
    text = first_line(message.read_text(errors="replace") if message.exists() else said)
    if status != 42:
        return (0.0, text) if status == 43 else None
    return as_score(score.read_text()) if SETTINGS["is_scoring"] and score.exists() else 1.0, text


def run_checker(home: Path, folder: Path, output: bytes) -> Grade:
    """The test is in `folder`, which is also the feedback folder of the kattis protocol."""
    protocol, program = SETTINGS["protocol"], command(home)
    arguments = {
        "cms": ["input.txt", "correct_output.txt", "output.txt"],
        "testlib": ["input.txt", "output.txt", "correct_output.txt"],
        "kattis": ["input.txt", "correct_output.txt", "./"],
    }[protocol] + SETTINGS["arguments"]
    # A crash must not look like a verdict, so Python gets a status for it, and Haskell a name.
    is_python = len(program) > 1
    words = [*program[:-1], "-c", SETTINGS["guard"], program[-1]] if is_python else [SETTINGS["own_name"]]
    with open(folder / "output.txt", "rb") as stdin:
        done = subprocess.run(words + arguments, executable=program[0], cwd=folder, stdin=stdin, capture_output=True)
    status, said = done.returncode, done.stderr.decode(errors="replace")
    printed = functools.cache(lambda: letters(output))

    def is_quoted(text: str) -> bool:
        """Whether the checker may have this text from the contestant's output."""
        return letters(text.encode()) in printed()

    result: Grade | None = None
    if protocol == "cms" and status == 0:
        result = as_score(done.stdout.splitlines()[0]), first_line(said)
    elif protocol == "testlib":
        has_crashed = any(it in said and not is_quoted(it) for it in SETTINGS["crash_reports"])
        result = None if status in (1, 2) and has_crashed else read_testlib(status, said, is_quoted)
    elif protocol == "kattis":
        result = read_kattis(status, said, folder)
    if result is None:
        raise CheckerFailed(f"the checker ended with status {status}\n{said}")
    reports = [it for it in SETTINGS["thread_reports"] if it in said and (result[0] == 1 or not is_quoted(it))]
    if reports and (not is_python or f"{home}/" in said):
        raise CheckerFailed(f"a thread of the checker crashed\n{said}")
    return result


def copy_data(home: Path, folder: Path, names: list[str]) -> None:
    for name in names:
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        shutil.copyfile(home / name, folder / name)


def grade(test: bytes, answer: bytes, output: bytes) -> Grade:
    if "tolerance" in SETTINGS:
        return compare(answer, output)
    if "token_flags" in SETTINGS:
        return compare_tokens(answer, output)
    with tempfile.TemporaryDirectory() as unpacked, tempfile.TemporaryDirectory() as folder:
        for name, digits in SETTINGS.get("files", {}).items():
            Path(unpacked, name).parent.mkdir(parents=True, exist_ok=True)
            # A sandbox may forbid chmod, so the file is made executable as it is created.
            handle = os.open(Path(unpacked, name), os.O_WRONLY | os.O_CREAT, 0o755)
            with open(handle, "wb") as file:
                file.write(bytes.fromhex(digits))
        for name, content in [("input", test), ("correct_output", answer), ("output", output)]:
            Path(folder, f"{name}.txt").write_bytes(content)
        home = Path(unpacked) if "files" in SETTINGS else HERE
        copy_data(home, Path(folder), SETTINGS["data"])
        score, message = run_checker(home, Path(folder), output)
    if not 0 <= score <= 1:
        raise CheckerFailed(f"the checker gave the score {score}")
    # CMS refuses a message with control characters.
    return score, re.sub(r"[^ -~]", "?", message)[:300]


def check(process_output: bytes, judge_output: bytes, judge_input: bytes, point_value: float, **_: Any) -> Any:
    """DMOJ imports this."""
    from dmoj.result import CheckerResult

    score, message = grade(judge_input, judge_output, process_output)
    return CheckerResult(score > 0, score * point_value, extended_feedback=message)


def for_cms(test: str, answer: str, output: str) -> int:
    score, message = grade(*(Path(name).read_bytes() for name in (test, answer, output)))
    print(score)
    # CMS would show such a message in its own words, even if the checker only quotes it.
    if SETTINGS.get("protocol") != "cms":
        message = message.replace("translate:", "translate ")
    print(message, file=sys.stderr)
    return 0


def for_kattis(test: str, answer: str, feedback: str, *_: str) -> int:
    score, message = grade(Path(test).read_bytes(), Path(answer).read_bytes(), sys.stdin.buffer.read())
    Path(feedback, "judgemessage.txt").write_text(message)
    if score == 0:
        return 43
    Path(feedback, "score.txt").write_text(f"{score:.12f}")
    return 42


def validate(*flags: str) -> int:
    """As an input validator of Kattis."""
    test = sys.stdin.buffer.read()
    subtasks = [SETTINGS["subtasks"][flag] for flag in flags]
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, SETTINGS["input_file"]).write_bytes(test)
        copy_data(HERE, Path(folder), SETTINGS["other_files"])
        for call in SETTINGS["calls"] + [call for subtask in subtasks for call in subtask["calls"]]:
            words, env = command(HERE) + call["arguments"], os.environ | call["env"]
            done = subprocess.run(words, cwd=folder, env=env, input=test, stderr=subprocess.PIPE)
            sys.stderr.buffer.write(done.stderr)
            if done.returncode not in SETTINGS["accepting"] or THREAD_CRASH.encode() in done.stderr:
                return 43
    names = SETTINGS["variables"]
    values = dict(zip(names, map(int, test.split(maxsplit=len(names))[: len(names)]), strict=True))
    for rule in (rule for subtask in subtasks for rule in subtask["constraints"]):
        # A rule holds only variables, whole numbers, +, -, * and one comparison.
        if not eval(re.sub(r"[A-Za-z]\w*", lambda name: f"({values[name[0]]})", rule)):
            print(f"expected {rule}", file=sys.stderr)
            return 43
    return 42


if __name__ == "__main__":
    main = {"cms": for_cms, "kattis": for_kattis, "validator": validate}[SETTINGS["caller"]]
    sys.exit(main(*sys.argv[1:]))
