#!/usr/bin/env python3
"""Write the `play` suite: tasks of the size and kind that games bring, where a player can see a poor plan.

    benches/make_play.py target/suites/play

Each task comes fresh, and after each of a few changes with a cheapest plan for the task before it.
"""

from __future__ import annotations

import random
import sys
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass, field, replace
from math import dist
from pathlib import Path

from pddl import read_plan, show
from planners import Case, solve


@dataclass
class World:
    """The agent starts at `start`. `stock` holds the facts that a rival can take away."""

    places: list[str]
    start: str
    goals: list[str]
    stock: list[str]
    facts: list[str]
    objects: str = ""
    spare_goals: list[str] = field(default_factory=list)

    def text(self, name: str) -> str:
        return (
            f"(define (problem task) (:domain {name})\n(:objects {' '.join(self.places)} - place {self.objects})\n"
            f"(:init (= (total-cost) 0) (at {self.start})\n{' '.join(self.stock)}\n{' '.join(self.facts)})\n"
            f"(:goal (and {' '.join(self.goals)}))\n(:metric minimize (total-cost)))\n"
        )


def action(name: str, parameters: str, needs: str, effects: str, cost: str = "1") -> str:
    body = f":precondition (and {needs})\n  :effect (and {effects} (increase (total-cost) {cost}))"
    return f"(:action {name} :parameters ({parameters})\n  {body})"


def domain(name: str, types: str, predicates: str, *actions: str) -> str:
    walk = action("walk", "?a ?b - place", "(at ?a) (road ?a ?b)", "(not (at ?a)) (at ?b)", "(far ?a ?b)")
    return (
        f"(define (domain {name}) (:requirements :typing :action-costs) (:types place {types})\n"
        f"(:predicates (at ?p - place) (road ?a ?b - place) {predicates})\n"
        "(:functions (total-cost) - number (far ?a ?b - place) - number)\n" + "\n".join([walk, *actions]) + ")\n"
    )


def roads(points: dict[str, tuple[int, int]], near: Callable[[str], list[str]]) -> list[str]:
    pairs = sorted({pair for a in points for b in near(a) if a != b for pair in ((a, b), (b, a))})
    return [f"(road {a} {b}) (= (far {a} {b}) {round(dist(points[a], points[b])) or 1})" for a, b in pairs]


def scatter(rng: random.Random, count: int, neighbours: int) -> tuple[list[str], list[str]]:
    """Places on a plain, each joined to its nearest."""
    points = {f"p{i}": (rng.randrange(100), rng.randrange(100)) for i in range(count)}
    return list(points), roads(
        points, lambda a: sorted(points, key=lambda b: dist(points[a], points[b]))[: neighbours + 1]
    )


def tiles(rng: random.Random, side: int) -> tuple[list[str], list[str]]:
    """A square of tiles, with a sixth of them rock."""
    points = {f"c{x}-{y}": (x, y) for x in range(side) for y in range(side) if rng.random() > 1 / 6}
    beside = {a: [f"c{x + 1}-{y}", f"c{x}-{y + 1}"] for a, (x, y) in points.items()}
    return list(points), roads(points, lambda a: [b for b in beside[a] if b in points])


def forage(rng: random.Random) -> World:
    places, facts = scatter(rng, count := rng.choice([15, 30, 45]), count)
    food, water = rng.sample(places[1:], count // 4), rng.sample(places[1:], count // 6)
    stock = [f"(food {p})" for p in food] + [f"(water {p})" for p in water]
    return World(places, "p0", ["(fed)", "(quenched)"], stock, facts, spare_goals=[f"(at {rng.choice(places)})"])


def craft(rng: random.Random) -> World:
    places, facts = scatter(rng, count := rng.choice([20, 40]), count)
    stock = [f"({kind} {p})" for kind in ("tree", "vein", "forge") for p in rng.sample(places[1:], count // 8)]
    return World(places, "p0", ["(sword)", "(at p0)"], stock, facts, spare_goals=["(torch)"])


def quest(rng: random.Random) -> World:
    places, facts = tiles(rng, rng.choice([12, 20, 28]))
    start, camp, *spots = rng.sample(places, 11)
    stock = [f"(lies t{i % 3} {p})" for i, p in enumerate(spots)]
    return World(
        places, start, ["(has t0)", "(has t1)", f"(at {camp})"], stock, facts, "t0 t1 t2 - thing", ["(has t2)"]
    )


def courier(rng: random.Random) -> World:
    places, facts = scatter(rng, rng.choice([15, 25]), 4)
    spots = rng.sample(places[1:], 8)
    facts += ["(free left)", "(free right)", *(f"(lies b{i} {p})" for i, p in enumerate(spots[:4]))]
    *goals, spare = (f"(lies b{i} {p})" for i, p in enumerate(spots[4:]))
    return World(places, "p0", goals, [], facts, "b0 b1 b2 b3 - box left right - hand", [spare])


DOMAINS: dict[Callable[[random.Random], World], str] = {
    forage: domain(
        "forage", "", "(food ?p - place) (water ?p - place) (fed) (quenched)",
        action("eat", "?p - place", "(at ?p) (food ?p)", "(fed) (not (food ?p))"),
        action("drink", "?p - place", "(at ?p) (water ?p)", "(quenched)"),
    ),
    craft: domain(
        "craft", "", "(tree ?p - place) (vein ?p - place) (forge ?p - place) (wood) (ore) (sword) (torch)",
        action("chop", "?p - place", "(at ?p) (tree ?p)", "(wood)", "4"),
        action("mine", "?p - place", "(at ?p) (vein ?p)", "(ore)", "6"),
        action("smith", "?p - place", "(at ?p) (forge ?p) (wood) (ore)", "(sword) (not (wood)) (not (ore))", "8"),
        action("carve", "", "(wood)", "(torch) (not (wood))", "2"),
    ),
    quest: domain(
        "quest", "thing", "(lies ?t - thing ?p - place) (has ?t - thing)",
        action("take", "?t - thing ?p - place", "(at ?p) (lies ?t ?p)", "(has ?t) (not (lies ?t ?p))"),
    ),
    courier: domain(
        "courier", "box hand", "(lies ?b - box ?p - place) (holds ?h - hand ?b - box) (free ?h - hand)",
        action("lift", "?h - hand ?b - box ?p - place", "(at ?p) (lies ?b ?p) (free ?h)", "(holds ?h ?b) (not (lies ?b ?p)) (not (free ?h))"),
        action("drop", "?h - hand ?b - box ?p - place", "(at ?p) (holds ?h ?b)", "(lies ?b ?p) (free ?h) (not (holds ?h ?b))"),
    ),
}  # fmt: skip


def changes(world: World, plan: list[tuple[str, ...]], rng: random.Random) -> dict[str, World]:
    visited = {step[-1] for step in plan if step[0] != "walk"}
    used = [fact for fact in world.stock if fact[:-1].split()[-1] in visited]
    changed = {
        "moved": replace(world, start=rng.choice([p for p in world.places if p != world.start])),
        "withdrawn": replace(world, goals=world.goals[1:]),
        "more": replace(world, goals=world.goals + world.spare_goals),
    }
    if used:
        taken = rng.choice(used)
        changed["taken"] = replace(world, stock=[fact for fact in world.stock if fact != taken])
    return changed


def write_task(make: Callable[[random.Random], World], folder: Path, seed: int) -> None:
    def cheapest(world: World, name: str) -> list[tuple[str, ...]]:
        path = folder / f"{seed}-{name}.pddl"
        path.write_text(world.text(folder.name))
        plan = read_plan(solve("optimal:blind", Case("", folder / "domain.pddl", path, None), 20)[0] or "")
        if not plan:
            path.unlink()
        return plan

    rng = random.Random(f"{folder.name}/{seed}")
    world = make(rng)
    old = cheapest(world, "fresh")
    for name, changed in changes(world, old, rng).items() if old else ():
        if cheapest(changed, name):
            (folder / f"{seed}-{name}.old-plan").write_text("".join(show(step) + "\n" for step in old))


def write_suite(out: Path, domains: dict[Callable[[random.Random], World], str], seeds: range) -> None:
    for make, text in domains.items():
        (out / make.__name__).mkdir(parents=True, exist_ok=True)
        (out / make.__name__ / "domain.pddl").write_text(text)
    with ProcessPoolExecutor(2) as pool:
        list(
            pool.map(
                write_task,
                *zip(*((make, out / make.__name__, seed) for make in domains for seed in seeds), strict=True),
            )
        )


if __name__ == "__main__":
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    write_suite(Path(sys.argv[1]).resolve(), DOMAINS, range(6))
