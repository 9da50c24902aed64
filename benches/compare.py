#!/usr/bin/env python3
"""Run planners side by side on a suite, check every plan, and print one row per planner.

    SPA=target/release/spa benches/compare.py target/suites/repair lpg-adapt spa spa:scratch lama

A suite has a folder for each domain, with domain.pddl and the problems. A problem with a .domain file
beside it uses that, and one with an .old-plan file is a repair case.

Planners:
    spa             the program that $SPA names, or `spa` on the PATH
    released        likewise for $RELEASED, to set an earlier build beside it
    spa:STRATEGY    the same with --strategy; `spa:--FLAG VALUE` passes any flags
    spa:scratch     the same, ignoring the old plan
    lama, optimal   Fast Downward's lama-first, and its A* with LM-cut (see requirements.txt)
    lpg, lpg-adapt  LPG-td, from scratch or from the old plan (see requirements.txt)
    enhsp           ENHSP's sat-hmrphj, which needs Java (see requirements.txt)
    ferroplan       `ff` on the PATH
    vhpop           `vhpop` on the PATH, with its 2002 competition settings

Times are whole-process, under 4 GiB. Distance is steps added plus steps removed. Ratios are geometric
means against the first planner named, over the cases that both solve, with one added to each count of
changed steps.
"""

import argparse
import csv
import json
import re
import sys
from collections import Counter
from concurrent.futures import ProcessPoolExecutor
from dataclasses import asdict, dataclass
from math import nan
from pathlib import Path
from statistics import geometric_mean, median

from pddl import Atom, read_plan
from planners import Case, solve
from validate import InvalidPlan, Task

FIGURES = "seconds", "cost", "distance", "added"


@dataclass
class Outcome:
    case: str
    planner: str
    status: str
    seconds: float
    steps: int | None = None
    cost: float | None = None
    distance: int | None = None
    added: int | None = None


def load_suite(folder: Path, only: str = "") -> list[Case]:
    cases = []
    for problem in sorted(folder.resolve().glob("*/*.pddl")):
        name, old = f"{problem.parent.name}/{problem.stem}", problem.with_suffix(".old-plan")
        if problem.stem != "domain" and re.search(only, name):
            own = problem.with_suffix(".domain")
            domain = own if own.exists() else problem.with_name("domain.pddl")
            cases.append(Case(name, domain, problem, old if old.exists() else None))
    return cases


def distance(old: list[Atom], new: list[Atom]) -> int:
    """Actions added plus actions removed (Fox, Gerevini, Long and Serina, ICAPS 2006)."""
    before, after = Counter(old), Counter(new)
    return (before - after).total() + (after - before).total()


def measure(planner: str, case: Case, seconds: float) -> Outcome:
    text, took = solve(planner, case, seconds)
    if text is None:
        return Outcome(case.name, planner, "timeout" if took >= seconds else "failed", round(took, 4))
    try:
        cost = Task(case.domain, case.problem).check_text(text)
    except InvalidPlan as why:
        print(f"{planner} on {case.name}: {why}", file=sys.stderr)
        return Outcome(case.name, planner, "invalid", round(took, 4))
    plan = read_plan(text)
    outcome = Outcome(case.name, planner, "solved", round(took, 4), len(plan), round(cost, 4))
    if case.old_plan:
        old = read_plan(case.old_plan.read_text())
        outcome.distance = distance(old, plan)
        outcome.added = (outcome.distance + len(plan) - len(old)) // 2
    return outcome


def run(cases: list[Case], planners: list[str], seconds: float, jobs: int) -> list[Outcome]:
    work = [(planner, case, seconds) for case in cases for planner in planners]
    with ProcessPoolExecutor(jobs) as pool:
        return list(pool.map(measure, *zip(*work, strict=True)))


def load_outcomes(file: Path) -> list[Outcome]:
    """An earlier run's outcomes. Its times are dropped: they hold only beside each other."""
    with open(file, newline="") as rows:
        return [
            Outcome(case, planner, status, 0, *(json.loads(figure or "null") for figure in figures))
            for case, planner, status, _, *figures in list(csv.reader(rows))[1:]
        ]


def ratios(outcomes: list[Outcome], planner: str, base: str, figure: str) -> list[float]:
    """planner / base for each case that both solve; counts of changes get one added."""
    shift = figure in ("distance", "added")
    ours, theirs = (
        {o.case: getattr(o, figure) for o in outcomes if o.planner == name and o.status == "solved"}
        for name in (planner, base)
    )
    pairs = [(ours[case], theirs[case]) for case in ours.keys() & theirs.keys()]
    return [(a + shift) / (b + shift) for a, b in pairs if None not in (a, b) and min(a, b) + shift > 0]


def ratio(outcomes: list[Outcome], planner: str, base: str, figure: str) -> float:
    return geometric_mean(found) if (found := ratios(outcomes, planner, base, figure)) else nan


def report(outcomes: list[Outcome], planners: list[str]) -> None:
    titles = "solved", "invalid", "median s", "time x", "cost x", "worst cost", "distance x", "added x"
    print(f"{'planner':16}" + "".join(f"{title:>11}" for title in titles))
    for planner in planners:
        own = [o for o in outcomes if o.planner == planner]
        times = [o.seconds for o in own if o.status == "solved"]
        time_x, cost_x, *changes = (ratio(outcomes, planner, planners[0], f) for f in FIGURES)
        worst = max(ratios(outcomes, planner, planners[0], "cost"), default=nan)
        print(
            f"{planner:16}{f'{len(times)}/{len(own)}':>11}{sum(o.status == 'invalid' for o in own):11}"
            f"{median(times or [nan]):11.3f}" + "".join(f"{x:11.2f}" for x in (time_x, cost_x, worst, *changes))
        )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("suite", type=Path)
    parser.add_argument("planners", nargs="+")
    parser.add_argument("--only", default="", help="regular expression on case names")
    parser.add_argument("--seconds", type=float, default=10, help="limit for one run")
    parser.add_argument("--jobs", type=int, default=1)
    parser.add_argument("--out", type=Path, help="write every outcome to this CSV file")
    parser.add_argument("--stored", type=Path, help="take the planners in this CSV file from it, without times")
    args = parser.parse_args()
    cases = load_suite(args.suite, args.only)
    if not cases:
        sys.exit(f"no cases under {args.suite}")
    names = {case.name for case in cases}
    outcomes = [o for o in load_outcomes(args.stored) if o.case in names] if args.stored else []
    fresh = [planner for planner in args.planners if all(o.planner != planner for o in outcomes)]
    outcomes += run(cases, fresh, args.seconds, args.jobs) if fresh else []
    if args.out:
        with open(args.out, "w", newline="") as file:
            writer = csv.DictWriter(file, list(asdict(outcomes[0])), lineterminator="\n")
            writer.writeheader()
            writer.writerows(map(asdict, outcomes))
    report(outcomes, args.planners)


if __name__ == "__main__":
    main()
