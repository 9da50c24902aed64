#!/usr/bin/env python3
"""Write the `plan` and `repair` suites from a checkout of aibasel/downward-benchmarks.

    benches/make_suites.py CHECKOUT target/suites

Seeded. Old plans come from LAMA; a change is kept if it breaks the old plan and LAMA solves it.
A repair case's suffix names its change: drift, more, swap or loss.
"""

import argparse
import random
import re
import shutil
from collections.abc import Callable, Iterator
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from itertools import product
from pathlib import Path
from typing import NamedTuple

from compare import Case, solve
from strips import Action, Atom, InvalidPlan, Literal, Task, holds, section, show, show_literal

DOMAINS = (
    "blocks",
    "depot",
    "driverlog",
    "elevators-sat08-strips",
    "gripper",
    "logistics00",
    "miconic",
    "rovers",
    "satellite",
    "storage",
    "transport-sat08-strips",
    "zenotravel",
)

# Changing any of these changes the suites.
PLAN_PROBLEMS = 8
REPAIR_PROBLEMS = 3
LAMA_SECONDS = 10
# Draws of one change before the problem goes without it.
ATTEMPTS = 5
# Partial matches kept for an action: fewer is quicker, but gives `drift` fewer steps to draw from.
MAX_BINDINGS = 2000

Plan = list[Atom]
Binding = dict[str, str]
Replan = Callable[[list[Literal]], Plan | None]


class Change(NamedTuple):
    """A changed problem, and the plan from before the change if there is one."""

    init: set[Atom]
    goals: list[Literal]
    old_plan: Plan | None


def by_size(folder: Path) -> list[Path]:
    files = [f for f in folder.glob("*.pddl") if "domain" not in f.name]
    return sorted(files, key=lambda f: [int(n) for n in re.findall(r"\d+", f.name)])


def spread(items: list[Path], count: int) -> list[Path]:
    return sorted({items[round(i * (len(items) - 1) / (count - 1))] for i in range(count)}, key=items.index)


def write_problem(task: Task, path: Path, init: set[Atom], goals: list[Literal]) -> None:
    facts = sorted(map(show, init)) + [show(f) for f in section(task.problem, ":init") if f[0] == "="]
    body = {":init": "\n  ".join(facts), ":goal": "(and\n  " + "\n  ".join(map(show_literal, goals)) + ")"}
    parts = [f"({p[0]}\n  {body[p[0]]})" if p[0] in body else show(p) for p in task.problem[1:]]
    path.write_text("(define " + "\n".join(parts) + ")\n")


def matches(action: Action, facts: dict[str, list[Atom]]) -> list[Binding]:
    """Join the positive preconditions with the facts, the most constrained first."""
    bindings: list[Binding] = [{}]
    left = [atom for sign, atom in action.preconditions if sign and atom[0] != "="]

    def freedom(atom: Atom) -> tuple[int, int]:
        return sum(term[0] == "?" and term not in bindings[0] for term in atom[1:]), len(facts.get(atom[0], []))

    while left and bindings:
        left.sort(key=freedom)
        pattern, grown = left.pop(0), []
        for binding, fact in product(bindings, facts.get(pattern[0], [])):
            new = dict(binding)
            pairs = zip(pattern[1:], fact[1:], strict=True)
            if all((new.setdefault(term, value) if term[0] == "?" else term) == value for term, value in pairs):
                grown.append(new)
        bindings = grown[:MAX_BINDINGS]
    return bindings


def applicable(task: Task, state: set[Atom]) -> Iterator[Atom]:
    facts: dict[str, list[Atom]] = {}
    for atom in sorted(state):
        facts.setdefault(atom[0], []).append(atom)
    for name, action in task.actions.items():
        for binding in matches(action, facts):
            choices = [
                [binding[v]] if v in binding else [o for o, kinds in task.types.items() if kinds & set(wanted)]
                for v, wanted in action.parameters
            ]
            for arguments in product(*choices):
                try:
                    if all(holds(c, state) for c in task.ground((name, *arguments))[0]):
                        yield (name, *arguments)
                except InvalidPlan:
                    pass


def lama(domain: Path, problem: Path) -> Plan | None:
    return solve("lama", Case("", domain, problem, None), LAMA_SECONDS)[0]


def drift(task: Task, plan: Plan, rng: random.Random, replan: Replan) -> Change | None:
    """A quarter of the plan has run, then something else moved the world."""
    state, done = set(task.init), len(plan) // 4
    for step in plan[:done]:
        task.apply(step, state)
    for _ in range(rng.choice([2, 3, 5])):
        steps = [s for s in applicable(task, state) if s not in plan[done:]]
        if steps:
            name = rng.choice(sorted({s[0] for s in steps}))
            task.apply(rng.choice([s for s in steps if s[0] == name]), state)
    return Change(state, task.goals, plan[done:])


def more(task: Task, plan: Plan, rng: random.Random, replan: Replan) -> Change | None:
    """New goals arrive."""
    late = rng.sample(task.goals, max(1, len(task.goals) // 8))
    return Change(task.init, task.goals, replan([g for g in task.goals if g not in late]))


def swap(task: Task, plan: Plan, rng: random.Random, replan: Replan) -> Change | None:
    """One goal is withdrawn and another arrives."""
    if len(task.goals) < 3:
        return None
    late, withdrawn = rng.sample(task.goals, 2)
    return Change(task.init, [g for g in task.goals if g != withdrawn], replan([g for g in task.goals if g != late]))


def loss(task: Task, plan: Plan, rng: random.Random, replan: Replan) -> Change | None:
    """A fixed fact the plan relied on is gone: a road closes, a tool breaks."""
    changing = {atom[0] for action in task.actions.values() for _, atom in action.effects}
    used = sorted({a for s in plan for _, a in task.ground(s)[0] if a in task.init and a[0] not in changing})
    return Change(task.init - {rng.choice(used)}, task.goals, plan) if used else None


def plan_for(task: Task, domain: Path, path: Path, goals: list[Literal]) -> Plan | None:
    write_problem(task, path, task.init, goals)
    return lama(domain, path) if goals else None


def is_broken(plan: Plan, domain: Path, problem: Path) -> bool:
    try:
        Task(domain, problem).check(plan)
    except InvalidPlan:
        return True
    return False


def make_repairs(source: Path, out: Path) -> None:
    """Write up to one case for each kind of change into `out`, which already holds domain.pddl."""
    domain = out / "domain.pddl"
    task, plan = Task(domain, source), lama(domain, source)
    if not plan:
        return
    for draw in (drift, more, swap, loss):
        path = out / f"{source.stem.lower()}-{draw.__name__}.pddl"
        rng = random.Random(f"{out.name}/{path.name}")
        for _ in range(ATTEMPTS):
            change = draw(task, plan, rng, partial(plan_for, task, domain, path))
            if change is None or not change.old_plan:
                continue
            write_problem(task, path, change.init, change.goals)
            if is_broken(change.old_plan, domain, path) and lama(domain, path):
                path.with_suffix(".old-plan").write_text("".join(show(step) + "\n" for step in change.old_plan))
                break
        else:
            path.unlink(missing_ok=True)


def middle(files: list[Path]) -> list[Path]:
    return files[len(files) // 5 : max(len(files) * 3 // 4, 3)]


def write_suites(root: Path, picks: dict[Path, tuple[list[Path], list[Path]]]) -> None:
    """`picks` maps a domain's folder to its problems for `plan` and its problems for `repair`."""
    jobs = []
    for source, (to_plan, to_repair) in picks.items():
        plan, repair = (root / suite / source.name.split("-")[0] for suite in ("plan", "repair"))
        for folder in (plan, repair):
            folder.mkdir(parents=True, exist_ok=True)
            shutil.copy(source / "domain.pddl", folder)
        for file in to_plan:
            shutil.copy(file, plan / file.name.lower())
        jobs += [(file, repair) for file in to_repair]
    with ProcessPoolExecutor(2) as pool:
        list(pool.map(make_repairs, *zip(*jobs, strict=True)))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("checkout", type=Path)
    parser.add_argument("out", type=Path)
    args = parser.parse_args()
    picks = {}
    for name in DOMAINS:
        folder = args.checkout.resolve() / name
        files = by_size(folder)[::2]
        if not files:
            parser.error(f"no problems under {folder}")
        picks[folder] = spread(files, PLAN_PROBLEMS), spread(middle(files), REPAIR_PROBLEMS)
    write_suites(args.out.resolve(), picks)


if __name__ == "__main__":
    main()
