"""Run one planner on one case, under a time limit and a memory cap that needs Linux."""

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
from dataclasses import dataclass
from pathlib import Path

from pddl import read_plan, read_timed_plan, read_tree, show

MEMORY_CAP = 4 << 30


@dataclass
class Case:
    name: str
    domain: Path
    problem: Path
    old_plan: Path | None


def package_file(package: str, name: str) -> str:
    spec = importlib.util.find_spec(package)
    if spec is None or spec.origin is None:
        sys.exit(f"missing peer: pip install {package.replace('_', '-')}")
    return str(Path(spec.origin).parent / name)


def fast_downward() -> list[str]:
    return [sys.executable, package_file("up_fast_downward", "downward/fast-downward.py"), "--plan-file", "found"]


def is_temporal(case: Case) -> bool:
    return "(:durative-action" in case.domain.read_text(encoding="latin-1").lower()


def command(planner: str, case: Case, scratch: Path) -> list[str]:
    files = [str(case.domain), str(case.problem)]
    name, _, variant = planner.partition(":")
    if name in ("spa", "released"):
        spa = os.path.abspath(os.environ[name.upper()]) if name.upper() in os.environ else name
        strategy = ["--strategy", variant] if variant not in ("", "scratch") else []
        strategy = variant.split() if variant.startswith("-") else strategy
        if case.old_plan and variant != "scratch":
            return [spa, "adapt", *files, "--from", str(case.old_plan), *strategy]
        return [spa, "plan", *files, *strategy]
    if name == "lama":
        return [*fast_downward(), "--alias", "lama-first", *files]
    if name == "optimal":
        return [*fast_downward(), *files, "--search", f"astar({variant or 'lmcut'}())"]
    if name == "enhsp":
        jar = ["java", "-Xmx3g", "-XX:+UseSerialGC", "-jar", package_file("up_enhsp", "ENHSP/enhsp.jar")]
        return [*jar, "-o", files[0], "-f", files[1], "-sp", "found", "-npm", "-planner", variant or "sat-hmrphj"]
    if name == "ferroplan":
        mode = "temporal" if is_temporal(case) else "ff"
        return ["ff", "-o", files[0], "-f", files[1], "--mode", mode, "--threads", "1"]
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
        old = read_timed_plan(case.old_plan.read_text())
        old = old if is_temporal(case) else [(at, step, 1) for at, (_, step, _) in enumerate(old)]
        (scratch / "old").write_text("".join(f"{at}: {show(step)} [{lasts}]\n" for at, step, lasts in old))
        return [*lpg, "-input_plan", "old"]
    sys.exit(f"unknown planner: {planner}")


def execute(argv: list[str], scratch: Path, seconds: float) -> tuple[int, float]:
    """Run one process under the time and memory caps; return its exit code and wall time."""
    with open(scratch / "stdout", "wb") as stdout:
        start = time.perf_counter()
        child = subprocess.Popen(argv, cwd=scratch, stdout=stdout, stderr=subprocess.DEVNULL, start_new_session=True)
        if argv[0] != "java":  # It reserves more addresses than it uses, and has a cap of its own.
            resource.prlimit(child.pid, resource.RLIMIT_AS, (MEMORY_CAP, MEMORY_CAP))
        alarm = threading.Timer(seconds, os.killpg, (child.pid, signal.SIGKILL))
        alarm.start()
        code = child.wait()
        alarm.cancel()
        return code, time.perf_counter() - start


def found_plan(planner: str, code: int, scratch: Path) -> str | None:
    """The plan that a run left, as text."""
    name = planner.partition(":")[0]
    if name in ("lama", "optimal", "enhsp", "lpg", "lpg-adapt"):
        file = scratch / "found"
        text = file.read_text() if file.exists() else "no solution"
        return None if "no solution" in text else text
    text = (scratch / "stdout").read_text(errors="replace").lower()
    if name == "ferroplan" and not read_plan(text):
        text = "".join(f"({line})\n" for line in re.findall(r"^(?:step)?\s+\d+: (.*)$", text, re.MULTILINE))
    return text if code == 0 and (name in ("spa", "released") or read_plan(text)) else None


def solve(planner: str, case: Case, seconds: float) -> tuple[str | None, float]:
    with tempfile.TemporaryDirectory() as folder:
        scratch = Path(folder)
        code, took = execute(command(planner, case, scratch), scratch, seconds)
        return (found_plan(planner, code, scratch) if took < seconds else None), took
