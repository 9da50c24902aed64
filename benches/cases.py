#!/usr/bin/env python3
"""Try `spa` on small cases whose right answer is known, and list those that it gets wrong.

    SPA=target/release/spa benches/cases.py spa-cli/tests/edges [MORE FOLDERS]

The first line of each problem.pddl gives the answer. A `valid.plan` or `invalid.plan` beside it goes
through `spa validate`.
"""

import os
import re
import subprocess
import sys
from pathlib import Path

from validate import InvalidPlan, Task


def spa(*arguments: object) -> subprocess.CompletedProcess[str]:
    argv = [os.environ.get("SPA", "spa"), *map(str, arguments)]
    try:
        return subprocess.run(argv, capture_output=True, text=True, timeout=10, check=False)
    except subprocess.TimeoutExpired:
        return subprocess.CompletedProcess(argv, 124, "", "timed out")


def fault(folder: Path, strategy: str) -> str | None:
    files = folder / "domain.pddl", folder / "problem.pddl"
    expected = files[1].read_text().splitlines()[0].removeprefix("; expect: ")
    for name, codes in (("valid", (0,)), ("invalid", (1, 2))):
        if (plan := folder / f"{name}.plan").exists() and spa("validate", *files, plan).returncode not in codes:
            return f"misjudges {plan.name}"
    done = spa("plan", *files, "--strategy", strategy)
    said = f"exit {done.returncode}: {done.stderr.replace(str(folder), '').strip()[:100]}"
    word = re.search(r"error mentioning (\w+)", expected)
    if word and done.returncode == 2:
        return None if word[1] in done.stderr.replace(str(folder), "").lower() else said
    if expected == "unsolvable" or expected.startswith("error") or done.returncode:
        return None if expected == "unsolvable" and done.returncode == 1 else said
    try:
        # Files that bend the grammar are beyond the checker, so the cost that spa states must do.
        stated = re.search(r"cost ([\d.]+)", done.stdout) if folder.parent.name == "files" else None
        cost = float(stated[1]) if stated else Task(*files).check_text(done.stdout)
    except InvalidPlan as why:
        return f"invalid plan: {why}"
    bound = re.fullmatch(r"cost (?:at most )?([\d.]+)", expected)
    too_low = bound and "at most" not in expected and cost < float(bound[1]) - 1e-6
    slack = 1.1 if strategy == "auto" and folder.parent.name == "costs" else 1
    return f"cost {cost:g}" if bound and (too_low or cost > slack * float(bound[1]) + 1e-6) else None


def main(roots: list[str]) -> int:
    folders = [file.parent for root in roots for file in sorted(Path(root).rglob("problem.pddl"))]
    wrong = []
    for folder in folders:
        for strategy in ["auto"] if folder.parent.name == "time" else ["auto", "cheapest"]:
            if found := fault(folder, strategy):
                print(f"{folder.name}, {strategy}: {found.splitlines()[0]}")
                wrong.append(folder.name)
                break
    print(f"{len(wrong)} of {len(folders)} wrong: {' '.join(wrong)}")
    return int(bool(wrong or not folders))


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
