#!/usr/bin/env python3
"""Measures what the macros add to `cargo check`, and a clean build of the default features.

Each figure is the least of several runs, without incremental compilation, in a temporary crate that
depends on this checkout. CPU time is given beside wall time, since it varies less on a busy machine.
"""

import argparse
import os
import resource
import shutil
import subprocess
import tempfile
import time
from pathlib import Path
from typing import NamedTuple

ROOT = Path(__file__).resolve().parent.parent
TYPES = 10
PREDICATES = 50


class Seconds(NamedTuple):
    wall: float
    cpu: float


def domain(actions: int) -> str:
    """Each action has three parameters, four preconditions, four effects and a cost."""
    lines = ["type Thing;", "cost effort(a: Thing, b: Thing);"]
    lines += [f"type T{at}: Thing;" for at in range(TYPES)]
    lines += [f"pred p{at}(a: Thing, b: Thing);" for at in range(PREDICATES)]
    for at in range(actions):
        x, y, z = (f"T{(at + step) % TYPES}" for step in range(3))
        p, q, r, s = (f"p{(at + step) % PREDICATES}" for step in range(4))
        lines.append(
            f"/// Action {at}.\n"
            f"action act_{at}(x: {x}, y: {y}, z: {z}) {{"
            f" pre: {p}(x, y), {q}(y, z), !{r}(x, z), x != y;"
            f" add: {r}(x, z), {s}(z, x); del: {p}(x, y), {q}(y, z);"
            " cost: 1 + effort(x, y); }"
        )
    return "spa::domain! { pub mod world {\n" + "\n".join(lines) + "\n} }\n"


def problem(objects: int, facts: int) -> str:
    names = ", ".join(f"o{at}" for at in range(objects))
    init = ",\n".join(f"p{at // objects % PREDICATES}(o{at % objects}, o{at * 7 % objects})" for at in range(facts))
    return (
        "pub fn problem() -> spa::Problem<world::Domain> {\n"
        f"spa::problem! {{ domain: world; objects: {names}: T0; init: {init}; goal: p0(o0, o1); }}\n"
        "}\n"
    )


def cargo(crate: Path, *args: str) -> Seconds:
    def cpu() -> float:
        usage = resource.getrusage(resource.RUSAGE_CHILDREN)
        return usage.ru_utime + usage.ru_stime

    env = os.environ | {
        "CARGO_INCREMENTAL": "0",
        "CARGO_TARGET_DIR": str(crate / "target"),
    }
    start = Seconds(time.perf_counter(), cpu())
    subprocess.run(["cargo", *args, "--quiet"], cwd=crate, env=env, check=True)
    return Seconds(time.perf_counter() - start.wall, cpu() - start.cpu)


def check(crate: Path, source: str, runs: int) -> Seconds:
    times = []
    for run in range(runs):
        (crate / "src/lib.rs").write_text(f"// Run {run}.\n{source}")
        times.append(cargo(crate, "check"))
    return Seconds(min(t.wall for t in times), min(t.cpu for t in times))


def show(work: str, taken: Seconds, less: Seconds | None = None) -> None:
    wall, cpu = less or (0, 0)
    print(f"| {work} | {taken.wall - wall:.2f} | {taken.cpu - cpu:.2f} |", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--runs", type=int, default=5, help="runs of each check")
    runs = parser.parse_args().runs
    with tempfile.TemporaryDirectory() as folder:
        crate = Path(folder)
        (crate / "src").mkdir()
        (crate / "src/lib.rs").touch()
        (crate / "Cargo.toml").write_text(
            '[package]\nname = "user"\nedition = "2024"\n[workspace]\n'
            f"[dependencies]\nspa-planner = {{ path = '{ROOT}' }}\n"
        )
        shutil.copy(ROOT / "Cargo.lock", crate)
        cargo(crate, "fetch")
        print("| Work | Wall, s | CPU, s |\n|---|---|---|")
        show("Clean debug build of the default features (one run)", cargo(crate, "build"))
        cargo(crate, "check")
        empty = check(crate, "", runs)
        with_domain = check(crate, domain(200), runs)
        show("A domain of 200 actions adds to `cargo check`", with_domain, empty)
        with_problem = check(crate, domain(200) + problem(1000, 10_000), runs)
        show("A problem of 10,000 facts adds", with_problem, with_domain)


if __name__ == "__main__":
    main()
