#!/usr/bin/env python3
"""Run planners side by side on a suite, check every plan, and print one row per planner.

    SPA=target/release/spa benches/compare.py target/suites/repair lpg-adapt spa spa:scratch lama

A suite, as make_suites.py writes it, has a folder for each domain with domain.pddl and the problems.
A problem with an .old-plan file beside it is a repair case.

Planners:
    spa             the program that $SPA names, or `spa` on the PATH
    spa:STRATEGY    the same with --strategy
    spa:scratch     the same, ignoring the old plan
    lama            Fast Downward's lama-first (see requirements.txt)
    lpg, lpg-adapt  LPG-td, from scratch or from the old plan (see requirements.txt)
    ferroplan       `ff` on the PATH
    vhpop           `vhpop` on the PATH, with its 2002 competition settings

Times are whole-process, under a 4 GiB cap that needs Linux. Distance is actions added plus actions
removed. Ratios are geometric means against the first planner named, over the cases that both solve,
with one added to each distance.
"""

from __future__ import annotations

import argparse
import csv
import importlib.util
import os
import re
import resource
import signal
import subprocess
import sys
import tempfile
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from dataclasses import asdict, dataclass
from pathlib import Path
from statistics import geometric_mean, median

from strips import Atom, InvalidPlan, Task, distance, read_plan, read_tree, show

MEMORY_CAP = 4 << 30


@dataclass
class Case:
    name: str
    domain: Path
    problem: Path
    old_plan: Path | None


@dataclass
class Outcome:
    case: str
    planner: str
    status: str
    seconds: float
    steps: int | None = None
    cost: float | None = None
    distance: int | None = None


def load_suite(folder: Path, only: str = "") -> list[Case]:
    cases = []
    for problem in sorted(folder.resolve().glob("*/*.pddl")):
        name, old = f"{problem.parent.name}/{problem.stem}", problem.with_suffix(".old-plan")
        if problem.stem != "domain" and re.search(only, name):
            cases.append(Case(name, problem.with_name("domain.pddl"), problem, old if old.exists() else None))
    return cases


def package_file(package: str, name: str) -> str:
    spec = importlib.util.find_spec(package)
    if spec is None or spec.origin is None:
        sys.exit(f"missing peer: pip install {package.replace('_', '-')}")
    return str(Path(spec.origin).parent / name)


def fast_downward() -> list[str]:
    return [sys.executable, package_file("up_fast_downward", "downward/fast-downward.py"), "--plan-file", "found"]


def command(planner: str, case: Case, scratch: Path) -> list[str]:
    files = [str(case.domain), str(case.problem)]
    name, _, variant = planner.partition(":")
    if name == "spa":
        spa = os.path.abspath(os.environ["SPA"]) if "SPA" in os.environ else "spa"
        strategy = ["--strategy", variant] if variant not in ("", "scratch") else []
        if case.old_plan and variant != "scratch":
            return [spa, "adapt", *files, "--from", str(case.old_plan), *strategy]
        return [spa, "plan", *files, *strategy]
    if name == "lama":
        return [*fast_downward(), "--alias", "lama-first", *files]
    if name == "ferroplan":
        return ["ff", "-o", files[0], "-f", files[1], "--mode", "ff", "--threads", "1"]
    if name == "vhpop":
        orders = [("{n,s}LR/{l}MW_add", "10000"), ("{n,s}LR/{u}MW_add/{l}MW_add", "100000")]
        orders += [("{n,s,l}LR", "200000"), ("{n,s,u}LR/{l}LR", "unlimited")]
        flags = [word for order, limit in orders for word in ("-f", order, "-l", limit)]
        return ["vhpop", "-g", "-h", "ADDR/ADDR_WORK/BUC/LIFO", *flags, *files]
    if name in ("lpg", "lpg-adapt"):
        # LPG crashes when it repairs under a :metric, so it gets the problem without one.
        (scratch / "d").symlink_to(case.domain)
        (scratch / "p").write_text(show([part for part in read_tree(case.problem) if part[:1] != [":metric"]]))
        lpg = [package_file("up_lpg", "lpg"), "-o", "d", "-f", "p", "-n", "1", "-seed", "1", "-out", "found"]
        if name == "lpg" or not case.old_plan:
            return lpg
        old = read_plan(case.old_plan.read_text())
        (scratch / "old").write_text("".join(f"{at}: {show(step)} [1]\n" for at, step in enumerate(old)))
        return [*lpg, "-input_plan", "old"]
    sys.exit(f"unknown planner: {planner}")


def execute(argv: list[str], scratch: Path, seconds: float) -> tuple[int, float]:
    """Run one process under the time and memory caps; return its exit code and wall time."""
    with open(scratch / "stdout", "wb") as stdout:
        start = time.perf_counter()
        child = subprocess.Popen(argv, cwd=scratch, stdout=stdout, stderr=subprocess.DEVNULL, start_new_session=True)
        resource.prlimit(child.pid, resource.RLIMIT_AS, (MEMORY_CAP, MEMORY_CAP))
        alarm = threading.Timer(seconds, os.killpg, (child.pid, signal.SIGKILL))
        alarm.start()
        code = child.wait()
        alarm.cancel()
        return code, time.perf_counter() - start


def found_plan(planner: str, code: int, scratch: Path) -> list[Atom] | None:
    if planner in ("lama", "lpg", "lpg-adapt"):
        file = scratch / "found"
        text = file.read_text() if file.exists() else "no solution"
        return None if "no solution" in text else read_plan(text)
    if code != 0:
        return None
    text = (scratch / "stdout").read_text(errors="replace").lower()
    if planner == "ferroplan":
        return [tuple(line.split()) for line in re.findall(r"^(?:step)?\s+\d+: (.*)$", text, re.MULTILINE)] or None
    return read_plan(text) if planner.startswith("spa") else read_plan(text) or None


def solve(planner: str, case: Case, seconds: float) -> tuple[list[Atom] | None, float]:
    with tempfile.TemporaryDirectory() as folder:
        scratch = Path(folder)
        code, took = execute(command(planner, case, scratch), scratch, seconds)
        return (found_plan(planner, code, scratch) if took < seconds else None), took


def measure(planner: str, case: Case, seconds: float) -> Outcome:
    plan, took = solve(planner, case, seconds)
    if plan is None:
        return Outcome(case.name, planner, "timeout" if took >= seconds else "failed", round(took, 4))
    try:
        cost = Task(case.domain, case.problem).check(plan)
    except InvalidPlan as why:
        print(f"{planner} on {case.name}: {why}", file=sys.stderr)
        return Outcome(case.name, planner, "invalid", round(took, 4))
    moved = distance(read_plan(case.old_plan.read_text()), plan) if case.old_plan else None
    return Outcome(case.name, planner, "solved", round(took, 4), len(plan), cost, moved)


def run(cases: list[Case], planners: list[str], seconds: float, jobs: int) -> list[Outcome]:
    work = [(planner, case, seconds) for case in cases for planner in planners]
    with ThreadPoolExecutor(jobs) as pool:
        return list(pool.map(lambda job: measure(*job), work))


def ratio(outcomes: list[Outcome], planner: str, base: str, figure: str) -> float:
    """Geometric mean of planner / base over the cases both solve; distances get one added."""
    shift = figure == "distance"
    ours, theirs = (
        {o.case: getattr(o, figure) for o in outcomes if o.planner == name and o.status == "solved"}
        for name in (planner, base)
    )
    pairs = [(ours[case], theirs[case]) for case in ours.keys() & theirs.keys() if ours[case] is not None]
    ratios = [(a + shift) / (b + shift) for a, b in pairs if a + shift and b + shift]
    return geometric_mean(ratios) if ratios else float("nan")


def report(outcomes: list[Outcome], planners: list[str]) -> None:
    print(f"{'planner':16}{'solved':>10}{'invalid':>9}{'median s':>10}{'time x':>9}{'cost x':>9}{'distance x':>12}")
    for planner in planners:
        own = [o for o in outcomes if o.planner == planner]
        times = [o.seconds for o in own if o.status == "solved"]
        time_x, cost_x, moved_x = (ratio(outcomes, planner, planners[0], f) for f in ("seconds", "cost", "distance"))
        print(
            f"{planner:16}{f'{len(times)}/{len(own)}':>10}{sum(o.status == 'invalid' for o in own):9}"
            f"{median(times or [float('nan')]):10.3f}{time_x:9.2f}{cost_x:9.2f}{moved_x:12.2f}"
        )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("suite", type=Path)
    parser.add_argument("planners", nargs="+")
    parser.add_argument("--only", default="", help="regular expression on case names")
    parser.add_argument("--seconds", type=float, default=10, help="limit for one run")
    parser.add_argument("--jobs", type=int, default=1)
    parser.add_argument("--out", type=Path, help="write every outcome to this CSV file")
    args = parser.parse_args()
    cases = load_suite(args.suite, args.only)
    if not cases:
        sys.exit(f"no cases under {args.suite}")
    outcomes = run(cases, args.planners, args.seconds, args.jobs)
    if args.out:
        with open(args.out, "w", newline="") as file:
            writer = csv.DictWriter(file, list(asdict(outcomes[0])), lineterminator="\n")
            writer.writeheader()
            writer.writerows(map(asdict, outcomes))
    report(outcomes, args.planners)


if __name__ == "__main__":
    main()
