"""Checks that Kattis and DMOJ give a package's solutions the points that robojudge gives them.

.ci/export runs this with the Python that has their tools.
"""

import argparse
import json
import os
import re
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

import yaml

TOOLS = Path(sys.executable).parent
SMALL_TEST_BYTES = 20_000

# For each solution's file name, its points in each subtask.
Scores = dict[str, list[float]]

# Makes the task of `robojudge new` give half the points for one more than the answer.
CHECKER = """#include "half.h"
int main(int, char** files) {
    long long got, answer;
    char rest;
    std::ifstream output(files[2]), expected(files[3]);
    expected >> answer;
    if (!(output >> got) || output >> rest) return 2;
    if (got == answer + 1) std::cerr << "points " << HALF;
    return got == answer ? 0 : got == answer + 1 ? 7 : 1;
}
"""
HEADER = "#include <fstream>\n#include <iostream>\nconst double HALF = 0.5;\n"


def run(*command: str | Path, statuses: tuple[int, ...] = (0,)) -> str:
    done = subprocess.run(command, stdin=subprocess.DEVNULL, stdout=subprocess.PIPE, text=True)
    if done.returncode not in statuses:
        sys.exit(f"{done.stdout}\n{command[0]} ended with status {done.returncode}")
    return done.stdout


def reduced_suite(robojudge: Path) -> Path:
    """The small tests, and the smallest of each set of subtasks, to stop the partial solutions."""
    whole, reduced = Path("whole"), Path("reduced")
    run(robojudge, "generate", "--out", whole)
    reduced.mkdir()
    seen: set[tuple[int, ...]] = set()
    for test in json.loads((whole / "manifest.json").read_text())["tests"]:
        subtasks = tuple(test["subtasks"])
        if test["bytes"] <= SMALL_TEST_BYTES or subtasks not in seen:
            shutil.move(whole / f"{test['name']}.in", reduced)
        seen.add(subtasks)
    shutil.rmtree(whole)
    return reduced


def our_scores(robojudge: Path, solutions: Path, options: list[str]) -> Scores:
    # Every package has a partial solution, so the status is that of lost points.
    result = run(robojudge, "judge", solutions, *options, "--format", "json", statuses=(1,))
    return {
        Path(submission["name"]).name: [subtask["score"] for subtask in submission["subtasks"]]
        for submission in json.loads(result)["submissions"]
    }


def kattis_scores(package: Path) -> Scores:
    seconds = (package / ".timelimit").read_text().strip()
    report = run(TOOLS / "verifyproblem", "-t", seconds, package)
    print(report)
    scores: Scores = {}
    # A row of its table: the name, the samples, each subtask, the total and the time.
    for row in report.partition("Submission results:")[2].splitlines():
        if re.match(r"\s+\S+\.(c|cpp)\s", row):
            name, _, *cells, total, _ = row.split()
            accepted = (re.match(r"AC\(([\d.]+)\)", cell) for cell in cells)
            scores[name] = [float(match[1]) if match else 0 for match in accepted]
            if sum(scores[name]) != float(total):
                sys.exit(f"Kattis adds up {scores[name]} to {total}")
    return scores


def dmoj_scores(package: Path) -> Scores:
    runtime = {"gcc11": shutil.which("gcc"), "g++17": shutil.which("g++")}
    settings = {"problem_storage_globs": [str(package.resolve())], "runtime": runtime}
    Path("dmoj.yml").write_text(yaml.safe_dump(settings))
    init = (package / "init.yml").read_text()
    points = [batch["points"] for batch in yaml.safe_load(init)["test_cases"]]
    [(seconds, kib)] = re.findall(r"set (\S+) s and (\d+) KB", init)
    scores: Scores = {}
    for solution in sorted(package.glob("solutions/*/*")):
        language = "C11" if solution.suffix == ".c" else "CPP17"
        cli = [TOOLS / "dmoj-cli", "-c", "dmoj.yml", "--history", "history", "--no-ansi"]
        submit = ["submit", package.name, language, solution, "-tl", seconds, "-ml", kib]
        report = run(*cli, "-e", language, "--", *submit)
        # It prints each case's verdict but no score; a batch is all or nothing.
        batches = [re.findall(r"Test case +\d+ (\S+)", part) for part in report.split("Batch #")[1:]]
        if len(batches) != len(points):
            sys.exit(f"{report}\nDMOJ did not grade every batch")
        scores[solution.name] = [
            worth if set(verdicts) == {"AC"} else 0 for worth, verdicts in zip(points, batches)
        ]
    return scores


def own_task(robojudge: Path, name: str, kind: str, checker: str, printed: str, expect: str) -> Path:
    """The task of `new` with this checker, and a solution that prints `printed`."""
    task = Path("tasks", name)
    run(robojudge, "new", task, "--kind", kind)
    settings = (task / "judge.toml").read_text()
    (task / "judge.toml").write_text(settings.replace("[task]", f"[task]\n{checker}"))
    (task / "checker.cpp").write_text(CHECKER)
    (task / "half.h").write_text(HEADER)
    (task / "generators").mkdir()
    (task / "generators/tests.toml").write_text('tests.sample.described = ["N = 3", "-10 <= A <= 10"]\n')
    source = (task / "solutions/reference.cpp").read_text()
    changed = source.replace("<< best", f"<< {printed}").replace("return best", f"return {printed}")
    (task / "solutions/changed.cpp").write_text(f"// expect: {expect}\n{changed}")
    (task / "solutions/quadratic.py").unlink(missing_ok=True)
    return task


def compare(robojudge: Path, name: str, options: list[str]) -> None:
    targets = [("kattis", "submissions", kattis_scores), ("dmoj", "solutions", dmoj_scores)]
    for target, solutions, their_scores in targets:
        package, label = Path(target, name), f"{target}, {name} {' '.join(options)}"
        print(run(robojudge, "export", target, package, *options).splitlines()[0])
        ours = our_scores(robojudge, package / solutions, options)
        totals = {name: sum(points) for name, points in ours.items()}
        if 100 not in totals.values() or not any(0 < n < 100 for n in totals.values()):
            sys.exit(f"{label}: a right or a partial solution is missing")
        theirs = their_scores(package)
        if target == "dmoj":
            # It prints no score, so only whether a subtask earns anything can be compared.
            ours, theirs = ({k: [min(n, 1) for n in v] for k, v in it.items()} for it in (ours, theirs))
        if theirs != ours:
            sys.exit(f"{label}: it gives {theirs}, but robojudge {ours}")
        print(f"{label}: agrees on every subtask: {totals}\n", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("robojudge", type=Path)
    parser.add_argument("--full", action="store_true", help="export the whole default suite")
    arguments = parser.parse_args()
    robojudge = arguments.robojudge.resolve()
    with tempfile.TemporaryDirectory() as scratch:
        os.chdir(scratch)
        suite = [] if arguments.full else ["--tests", str(reduced_suite(robojudge))]
        for interface in ["stdin", "function"]:
            compare(robojudge, "robots", [*suite, "--interface", interface])
        partial = 'checker = { program = "checker.cpp", protocol = "testlib" }'
        for name, *how in [
            ("scored", "batch", partial, "best + (best > 1e9)", "AC PARTIAL"),
            ("near", "batch", "checker = { tolerance = 1e-6 }", "best + (best > 1e9)", "AC AC"),
            ("function", "function", "", "best + (best > 1e9)", "AC WA"),
        ]:
            compare(robojudge, name, ["--task", str(own_task(robojudge, name, *how))])


if __name__ == "__main__":
    main()
