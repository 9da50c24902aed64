#!/usr/bin/env python3
"""Write the `rounds` suite: 24 tasks with 7 to 16 things to fetch, in two of the `play` suite's domains.

    benches/make_rounds.py target/suites/rounds

They are too long to be solved exactly, so their yardstick is a long run of `--improve`.
"""

from __future__ import annotations

import random
import sys
from pathlib import Path

from make_play import DOMAINS, World, courier, quest, scatter, tiles


def deliveries(rng: random.Random) -> World:
    count, (places, facts) = rng.choice([7, 10, 14]), scatter(rng, 40, 4)
    lies = [f"(lies b{i % count} {p})" for i, p in enumerate(rng.sample(places[1:], 2 * count))]
    facts += ["(free left)", "(free right)", *lies[:count]]
    boxes = " ".join(f"b{i}" for i in range(count))
    return World(places, "p0", lies[count:], [], facts, f"{boxes} - box left right - hand")


def collection(rng: random.Random) -> World:
    """Each thing lies in two places, and the round ends at a camp."""
    count, (places, facts) = rng.choice([8, 12, 16]), tiles(rng, rng.choice([12, 20]))
    start, camp, *spots = rng.sample(places, 2 + 2 * count)
    things = [f"t{i}" for i in range(count)]
    stock = [f"(lies {things[i % count]} {p})" for i, p in enumerate(spots)]
    goals = [*(f"(has {thing})" for thing in things), f"(at {camp})"]
    return World(places, start, goals, stock, facts, f"{' '.join(things)} - thing")


if __name__ == "__main__":
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    for domain, make in ((courier, deliveries), (quest, collection)):
        folder = Path(sys.argv[1]) / domain.__name__
        folder.mkdir(parents=True, exist_ok=True)
        (folder / "domain.pddl").write_text(DOMAINS[domain])
        for seed in range(12):
            (folder / f"{seed}.pddl").write_text(make(random.Random(f"rounds/{seed}")).text(folder.name))
