#!/usr/bin/env python3
"""Draw the results of `compare.py --out` on the repair and plan suites as one picture.

    benches/plot.py repair.csv plan.csv

Two panels give the cases solved within each time. The third gives one planner's distance from the old
plan against another's, over the repair cases that both solve; a dot's area grows with the cases on it.
"""

import argparse
import csv
import re
import sys
from collections import Counter
from itertools import cycle
from pathlib import Path
from typing import NamedTuple

import matplotlib
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.ticker import MaxNLocator, NullLocator, StrMethodFormatter

ROOT = Path(__file__).resolve().parent.parent
NAMES = {"enhsp": "ENHSP", "lama": "LAMA", "lpg": "LPG-td", "lpg-adapt": "LPG-adapt", "vhpop": "VHPOP"}
# Okabe and Ito's palette, which colour-blind readers can tell apart.
OUR_COLOUR = "#d55e00"
PEER_COLOURS = ("#0072b2", "#009e73", "#cc79a7", "#56b4e9", "#e69f00", "#000000")
VARIANT_DASHES = ("--", ":", "-.")


class Row(NamedTuple):
    case: str
    planner: str
    solved: bool
    seconds: float
    distance: int | None


class Pen(NamedTuple):
    colour: str
    dashes: str
    width: float


def read_rows(path: Path) -> list[Row]:
    try:
        with path.open(newline="") as file:
            rows = [
                Row(
                    row["case"],
                    row["planner"],
                    row["status"] == "solved",
                    float(row["seconds"]),
                    int(row["distance"]) if row["distance"] else None,
                )
                for row in csv.DictReader(file, restval="")
            ]
    except KeyError as column:
        sys.exit(f"{path}: no column {column}")
    except (OSError, ValueError) as why:
        sys.exit(f"{path}: {why}")
    if not rows:
        sys.exit(f"{path}: no results")
    return rows


def label(planner: str) -> str:
    return NAMES.get(planner, planner)


def choose_pens(rows: list[Row], ours: str) -> dict[str, Pen]:
    """Give each planner one pen for all panels. Our variants share our colour."""
    pens = {ours: Pen(OUR_COLOUR, "-", 2.2)}
    others = sorted({row.planner for row in rows} - {ours})
    variants = [name for name in others if name.partition(":")[0] == ours.partition(":")[0]]
    peers = [name for name in others if name not in variants]
    pens |= {name: Pen(OUR_COLOUR, dashes, 1.3) for name, dashes in zip(variants, cycle(VARIANT_DASHES))}
    pens |= {name: Pen(colour, "-", 1.3) for name, colour in zip(peers, cycle(PEER_COLOURS))}
    return pens


def draw_solved(axes: Axes, suite: str, rows: list[Row], pens: dict[str, Pen]) -> None:
    cases = len({row.case for row in rows})
    end = max(row.seconds for row in rows)
    for planner, pen in reversed(pens.items()):
        times = sorted(row.seconds for row in rows if row.planner == planner and row.solved)
        if times:
            counts = [*range(len(times) + 1), len(times)]
            axes.step([times[0], *times, end], counts, where="post", color=pen.colour, ls=pen.dashes, lw=pen.width)
    axes.set(title=f"{suite}: {cases} cases", xlabel="Seconds, whole process", ylabel="Cases solved")
    axes.set(xscale="log", ylim=(0, cases * 1.03))
    axes.xaxis.set_major_formatter(StrMethodFormatter("{x:g}"))
    axes.xaxis.set_minor_locator(NullLocator())
    axes.yaxis.set_major_locator(MaxNLocator(5, integer=True, steps=[1, 2, 2.5, 5, 10]))


def distance_pairs(rows: list[Row], ours: str, peer: str) -> list[tuple[int, int]]:
    """Return the peer's distance and ours for each case that both solve."""
    mine, theirs = (
        {row.case: row.distance for row in rows if row.planner == name and row.distance is not None}
        for name in (ours, peer)
    )
    return [(theirs[case], distance) for case, distance in mine.items() if case in theirs]


def draw_distances(axes: Axes, pairs: list[tuple[int, int]], ours: str, peer: str) -> None:
    top = 1.5 * max(10, *map(max, pairs))
    axes.plot([0, top], [0, top], color="grey", lw=0.8)
    # Distances from 0 to 1 lie on a linear stretch, since a logarithm has no place for 0.
    axes.set_xscale("symlog", linthresh=1, linscale=0.3)
    axes.set_yscale("symlog", linthresh=1, linscale=0.3)
    # One call for each size lets the SVG define a dot once and reuse it.
    dots = Counter(pairs)
    for count in sorted(set(dots.values())):
        xs, ys = zip(*(dot for dot in dots if dots[dot] == count), strict=True)
        axes.plot(xs, ys, "o", markersize=3.5 * count**0.5, markeredgewidth=0, color=OUR_COLOUR, alpha=0.6)
    fewer, more = sum(y < x for x, y in pairs), sum(y > x for x, y in pairs)
    axes.set(
        title=f"Actions changed\nfewer in {fewer}, same in {len(pairs) - fewer - more}, more in {more}",
        xlabel=label(peer),
        ylabel=label(ours),
        xlim=(-0.5, top),
        ylim=(-0.5, top),
    )
    for axis in (axes.xaxis, axes.yaxis):
        axis.set_major_formatter(StrMethodFormatter("{x:g}"))
        axis.set_minor_locator(NullLocator())


def draw(repair: list[Row], plan: list[Row], ours: str, peer: str) -> Figure:
    pairs = distance_pairs(repair, ours, peer)
    if not pairs:
        sys.exit(f"no repair case is solved by both {ours} and {peer}; see --ours and --peer")
    pens = choose_pens(repair + plan, ours)
    figure = Figure(figsize=(9, 3.3), layout="constrained")
    left, centre, right = (figure.add_subplot(1, 3, at) for at in (1, 2, 3))
    draw_solved(left, "Repair", repair, pens)
    draw_solved(centre, "Plan from scratch", plan, pens)
    draw_distances(right, pairs, ours, peer)
    for axes in figure.axes:
        axes.tick_params(bottom=False, left=False, pad=0)
    lines = [Line2D([], [], color=pen.colour, ls=pen.dashes, lw=pen.width) for pen in pens.values()]
    figure.legend(lines, map(label, pens), loc="outside lower center", ncols=min(len(pens), 8), frameon=False)
    return figure


def shrink(svg: str) -> str:
    """Round coordinates to a tenth of a point and drop the indentation. Text is left alone."""
    svg = re.sub(r"<[^?!][^>]*>", lambda tag: re.sub(r"\d+\.\d{3,}", lambda n: f"{float(n[0]):.1f}", tag[0]), svg)
    return re.sub(r" *\n *", "\n", svg)


def set_style() -> None:
    matplotlib.rc("font", size=9, **{"sans-serif": ["DejaVu Sans", "Arial"]})
    matplotlib.rc("axes", titlesize=9.5, grid=True)
    matplotlib.rc("axes.spines", top=False, right=False)
    matplotlib.rc("grid", color="#e6e6e6", linewidth=0.6)
    # Text stays text. With a fixed salt and no date, the same results give the same file.
    matplotlib.rc("svg", fonttype="none", hashsalt="spa")


def save(figure: Figure, out: Path) -> None:
    out.parent.mkdir(parents=True, exist_ok=True)
    figure.savefig(out, dpi=150, metadata={"Date": None})
    if out.suffix == ".svg":
        out.write_text(shrink(out.read_text(encoding="utf-8")), encoding="utf-8")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("repair", type=Path, help="results on the repair suite")
    parser.add_argument("plan", type=Path, help="results on the plan suite")
    parser.add_argument("--ours", default="spa", help="the planner to highlight (default: spa)")
    parser.add_argument("--peer", default="lpg-adapt", help="whose distances to set against ours (default: lpg-adapt)")
    parser.add_argument(
        "--out", type=Path, default=ROOT / "docs/img/suites.svg", help="SVG or PNG (default: docs/img/suites.svg)"
    )
    args = parser.parse_args()
    set_style()
    save(draw(read_rows(args.repair), read_rows(args.plan), args.ours, args.peer), args.out)


if __name__ == "__main__":
    main()
