#!/usr/bin/env python3
"""Draw the break-even plot of docs/paper.md from the CSV on standard input. Needs matplotlib."""

import csv
import sys

import matplotlib.pyplot as plt

PAPER_ESTIMATE_PERCENT = 40


def main(target: str) -> None:
    rows = list(csv.DictReader(sys.stdin))
    plt.rcParams.update({"svg.fonttype": "none", "svg.hashsalt": "spa"})
    figure, axes = plt.subplots(figsize=(6.4, 3.6), layout="constrained")
    for fitting, marker in (("conservative", "o"), ("generous", "s")):
        points = [row for row in rows if row["fitting"] == fitting]
        shares = [int(row["inappropriate_percent"]) for row in points]
        ratios = [float(row["median_time_ratio"]) for row in points]
        axes.plot(shares, ratios, marker=marker, label=f"{fitting} fitting")
    axes.axhline(1, color="black", linewidth=0.8, label="break-even")
    axes.axvline(PAPER_ESTIMATE_PERCENT, color="grey", linestyle=":", label="the paper's estimate")
    axes.set_yscale("log")
    ticks = [0.05, 0.1, 0.2, 0.5, 1, 2, 5]
    axes.set_yticks(ticks, [f"{tick:g}" for tick in ticks])
    axes.set_xlabel("Inappropriate steps in the old plan (%)")
    axes.set_ylabel("Time to adapt / time from scratch")
    axes.legend(loc="lower right")
    figure.savefig(target, metadata={"Date": None})


if __name__ == "__main__":
    if len(sys.argv) != 2:
        sys.exit("usage: plot.py OUTPUT.svg < measurements.csv")
    main(sys.argv[1])
