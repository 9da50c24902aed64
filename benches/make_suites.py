#!/usr/bin/env python3
"""Write suites of problems, and of plans that a change has broken, from competition checkouts.

    benches/make_suites.py CHECKOUTS target/suites [SUITE ...]

CHECKOUTS holds `benchmarks` (aibasel/downward-benchmarks), `numeric` (ipc2023-numeric/ipc2023-dataset)
and `instances` (potassco/pddl-instances). Seeded. Old plans come from peers; a change is kept if it
breaks the old plan and a peer solves the changed problem.
"""

import random
import re
import shutil
import sys
from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from pathlib import Path

from changes import Goals, Lines, drift, loss, more, short, swap
from pddl import read_timed_plan, show
from planners import Case, solve
from validate import InvalidPlan, State, Task

STRIPS = [
    "blocks", "depot", "driverlog", "elevators-sat08-strips", "gripper", "logistics00", "miconic", "rovers",
    "satellite", "storage", "transport-sat08-strips", "zenotravel",
]  # fmt: skip
HARD = [
    "barman-sat11-strips", "childsnack-sat14-strips", "floortile-sat11-strips", "parking-sat11-strips",
    "sokoban-sat11-strips", "termes-sat18-strips", "tidybot-sat11-strips", "organic-synthesis-sat18-strips",
]  # fmt: skip
ADL = [
    "assembly", "miconic-fulladl", "schedule", "openstacks-sat08-adl", "trucks", "citycar-opt14-adl", "psr-middle",
    "philosophers", "nurikabe-opt18-adl", "recharging-robots-opt23-adl",
]  # fmt: skip
NUMERIC = [
    "counters", "delivery", "drone", "expedition", "ext-plant-watering", "farmland", "fo-counters", "rover",
    "sailing", "sugar", "zenotravel",
]  # fmt: skip
TIMED = [
    "2002/depots-time", "2002/driverlog-time", "2002/rovers-time-simple", "2002/satellite-time",
    "2002/zenotravel-time", "2008/elevator-temporal-satisficing-numeric-fluents",
]  # fmt: skip

PEERS = {"adl": ["lama"], "numeric": ["ferroplan", "enhsp"], "timed": ["lpg"]}
# Changing either changes the suites: a peer's time for one problem, and the draws of one change.
PEER_SECONDS = 5
ATTEMPTS = 3


def by_size(folder: Path) -> list[Path]:
    files = [f for f in [*folder.glob("*.pddl"), *folder.glob("instances/*.pddl")] if "domain" not in f.name]
    return sorted(files, key=lambda f: ([int(n) for n in re.findall(r"\d+", f.name)], f.name))


def domain_of(problem: Path) -> Path:
    names = [f"domain_{problem.name}", f"domain-{problem.name}", f"{problem.stem}-domain.pddl"]
    names += [f"{problem.name[:3]}-domain.pddl", "domain.pddl", "../domain.pddl"]
    return next(problem.parent / name for name in names if (problem.parent / name).exists())


def spread(items: list[Path], count: int) -> list[Path]:
    return sorted({items[round(i * (len(items) - 1) / (count - 1))] for i in range(count)}, key=items.index)


def middle(files: list[Path]) -> list[Path]:
    return files[len(files) // 5 : max(len(files) * 3 // 4, 3)]


def write_problem(task: Task, path: Path, state: State, goals: Goals) -> None:
    derived = {head[0] for stratum in task.strata for head, _ in stratum}
    facts = sorted(show(fact) for name, rows in state.facts.items() if name not in derived for fact in rows)
    numbers = {name: value for name, value in state.numbers.items() if name != ("total-cost",)}
    numbers |= {("total-cost",): 0} if "total-cost" in show(task.domain) else {}
    facts += [f"(= {show(name)} {value:.6f}".rstrip("0").rstrip(".") + ")" for name, value in sorted(numbers.items())]
    body = {":init": "\n  ".join(facts), ":goal": "(and\n  " + "\n  ".join(map(show, goals)) + ")"}
    parts = [f"({p[0]}\n  {body[p[0]]})" if p[0] in body else show(p) for p in task.problem[1:]]
    path.write_text("(define " + "\n".join(parts) + ")\n")


def peer_plan(peers: list[str], domain: Path, problem: Path) -> Lines | None:
    for peer in peers:
        text = solve(peer, Case("", domain, problem, None), PEER_SECONDS)[0]
        try:
            if text and (task := Task(domain, problem)).check_text(text) is not None:
                lines = "{0:.4f}: {1} [{2:.4f}]\n" if task.is_temporal else "{1}\n"
                return [lines.format(start, show(step), lasts) for start, step, lasts in read_timed_plan(text)]
        except InvalidPlan:
            pass
    return None


def plan_for(task: Task, domain: Path, path: Path, peers: list[str], goals: Goals) -> Lines | None:
    write_problem(task, path, task.init, goals)
    return peer_plan(peers, domain, path) if goals else None


def make_repairs(source: Path, out: Path, peers: list[str]) -> None:
    """Write up to one case for each kind of change into `out`."""
    domain = domain_of(source)
    task, plan = Task(domain, source), peer_plan(peers, domain, source)
    changes = (more, swap, loss) if task.is_temporal else (drift, more, swap, loss, short)
    if not plan:
        return
    for change in changes:
        path = out / f"{source.stem.lower()}-{change.__name__}.pddl"
        rng = random.Random(f"{out.name}/{path.name}")
        for _ in range(ATTEMPTS):
            changed = change(task, plan, rng, partial(plan_for, task, domain, path, peers))
            if changed is None or not (old := changed[2]):
                continue
            write_problem(task, path, *changed[:2])
            try:
                Task(domain, path).check_text("".join(old))
            except InvalidPlan:
                if peer_plan(peers, domain, path):
                    path.with_suffix(".old-plan").write_text("".join(old))
                    place_domain(source, path)
                    break
        else:
            path.unlink(missing_ok=True)


def place_domain(source: Path, copy: Path) -> None:
    domain = domain_of(source)
    shutil.copy(domain, copy.with_name("domain.pddl") if domain.name == "domain.pddl" else copy.with_suffix(".domain"))


def write_suites(root: Path, suite: str, picks: dict[str, tuple[list[Path], list[Path]]]) -> None:
    """`picks` maps a domain's name to its problems to plan and its problems to repair."""
    jobs, repairs = [], "repair" if suite == "plan" else f"{suite}-repair"
    for name, (to_plan, to_repair) in picks.items():
        for file in to_plan:
            (root / suite / name).mkdir(parents=True, exist_ok=True)
            place_domain(file, Path(shutil.copy(file, root / suite / name / file.name.lower())))
        for file in to_repair:
            (root / repairs / name).mkdir(parents=True, exist_ok=True)
            jobs.append((file, root / repairs / name, PEERS.get(suite, ["lama"])))
    with ProcessPoolExecutor(2) as pool:
        list(pool.map(make_repairs, *zip(*jobs, strict=True)) if jobs else [])


def problems(checkouts: Path, suite: str, names: list[str]) -> Iterator[tuple[str, list[Path]]]:
    """Each domain's short name and its problems, smallest first."""
    for name in names:
        if suite == "timed":
            year, name = name.split("/")
            folder = checkouts / f"instances/ipc-{year}/domains" / (name + "-automatic" * (year == "2002"))
        else:
            folder = checkouts / ("numeric" if suite == "numeric" else "benchmarks") / name
        if not (files := by_size(folder)):
            sys.exit(f"no problems under {folder}")
        yield re.sub(r"-(sat|opt|time|temporal|08|notankage).*", "", name), files


def pick(suite: str, files: list[Path]) -> tuple[list[Path], list[Path]]:
    if suite == "plan":
        return spread(files[::2], 8), spread(middle(files[::2]), 3)
    if suite == "hard":
        return spread(files[: len(files) // 2], 3), []
    return spread(files[: len(files) * 3 // 4], 4), [files[len(files) // 6], files[len(files) // 3]]


if __name__ == "__main__":
    suites = {"plan": STRIPS, "hard": HARD, "adl": ADL, "numeric": NUMERIC, "timed": TIMED}
    if len(sys.argv) < 3 or not suites.keys() >= set(sys.argv[3:]):
        sys.exit(f"{__doc__}\nSuites: {' '.join(suites)}")
    checkouts, out = (Path(argument).resolve() for argument in sys.argv[1:3])
    for suite in sys.argv[3:] or suites:
        write_suites(
            out, suite, {name: pick(suite, files) for name, files in problems(checkouts, suite, suites[suite])}
        )
