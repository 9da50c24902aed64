#!/usr/bin/env python3
"""Draw cost against distance for each stability, from the results of `compare.py --out`.

    benches/compare.py SUITE optimal spa:--stability={0,0.1,0.2,0.3,0.5,1,2,max} --out stability.csv
    benches/plot_stability.py stability.csv

Only repairs count. Both axes are ratios to a cheapest plan found afresh.
"""

import argparse
import sys
from pathlib import Path

from compare import load_outcomes, ratio
from matplotlib.figure import Figure
from plot import OUR_COLOUR, ROOT, save, set_style

BASE = "optimal"
PREFIX = "spa:--stability="


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("results", type=Path)
    parser.add_argument("--out", type=Path, default=ROOT / "docs/img/stability.svg", help="SVG or PNG")
    args = parser.parse_args()
    repairs = [outcome for outcome in load_outcomes(args.results) if outcome.distance is not None]
    planners = dict.fromkeys(outcome.planner for outcome in repairs)
    points = {
        planner.removeprefix(PREFIX): (ratio(repairs, planner, BASE, "distance"), ratio(repairs, planner, BASE, "cost"))
        for planner in planners
        if planner.startswith(PREFIX)
    }
    if not points or BASE not in planners:
        sys.exit(f"{args.results}: needs repairs by {BASE} and by {PREFIX}NUMBER")
    set_style()
    figure = Figure(figsize=(5, 3.2), layout="constrained")
    axes = figure.add_subplot()
    axes.plot([x for x, _ in points.values()], [y for _, y in points.values()], "o-", color=OUR_COLOUR)
    for stability, point in points.items():
        axes.annotate(stability, point, xytext=(4, 4), textcoords="offset points")
    axes.set(title="Repairs at each stability, against a fresh cheapest plan", xlabel="Steps changed", ylabel="Cost")
    axes.margins(0.08)
    save(figure, args.out)


if __name__ == "__main__":
    main()
