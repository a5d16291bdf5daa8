"""Solves an unweighted job list with HiGHS, and prints the result as one line of JSON.

Usage: highs_peer.py expert JOBS.csv DATE SECONDS, or highs_peer.py file MODEL.mps SECONDS.

The expert model fixes the number of late jobs. A job's cost is then its length times its place counted from the end
of its chain, which is an assignment problem, and one row ties the late chain's start to the early chain's length.
Pricing that row bounds each number of late jobs, so that only a few of these models need solving.
"""

import csv
import json
import math
import sys
import time

import highspy
import numpy as np
from numpy.typing import NDArray
from scipy.optimize import linear_sum_assignment

Floats = NDArray[np.float64]


def solver(seconds: float) -> highspy.Highs:
    highs = highspy.Highs()
    highs.setOptionValue("output_flag", False)
    highs.setOptionValue("mip_rel_gap", 0.0)
    highs.setOptionValue("time_limit", max(seconds, 0.01))
    return highs


def outcome(highs: highspy.Highs) -> tuple[float, float]:
    """The best cost and the bound."""
    highs.run()
    return highs.getObjectiveValue(), highs.getInfo().mip_dual_bound


def place_costs(before: Floats, after: Floats, late: int, price: float) -> Floats:
    """A row for each job. The early places come first."""
    early_places, late_places = np.arange(len(before) - late) + 1 + price, np.arange(late) + 1.0
    return np.concatenate([before[:, None] * early_places, after[:, None] * late_places], axis=1)


def priced_bound(before: Floats, after: Floats, date: int, late: int) -> float:
    best, prices = 0.0, [0.0, float(late)]
    for _ in range(12):
        price = sum(prices) / 2
        costs = place_costs(before, after, late, price)
        jobs, places = linear_sum_assignment(costs)
        best = max(best, costs[jobs, places].sum() + (late - price) * date)
        fits = before[places < len(before) - late].sum() <= date
        prices[int(fits)] = price
    return best


def model(before: Floats, after: Floats, date: int, late: int, seconds: float) -> highspy.Highs:
    count, highs = len(before), solver(seconds)
    choices = np.arange(count * count, dtype=np.int32).reshape(count, count)
    highs.addVars(choices.size, np.zeros(choices.size), np.ones(choices.size))
    highs.changeColsCost(choices.size, choices.ravel(), place_costs(before, after, late, 0.0).ravel())
    highs.changeColsIntegrality(choices.size, choices.ravel(), np.ones(choices.size, np.uint8))
    highs.addCol(late, date, date + before.sum(), 0, [], [])
    for once in np.concatenate([choices, choices.T]):
        highs.addRow(1, 1, count, once, np.ones(count))
    columns = np.append(choices[:, : count - late], choices.size).astype(np.int32)
    highs.addRow(-highspy.kHighsInf, 0, len(columns), columns, np.append(before.repeat(count - late), -1))
    return highs


def expert(before: Floats, after: Floats, date: int, deadline: float) -> tuple[float, float]:
    best = bound = math.inf
    for floor, late in sorted((priced_bound(before, after, date, late), late) for late in range(len(before) + 1)):
        if floor > best - 1 + 1e-6:
            break
        found, proved = outcome(model(before, after, date, late, deadline - time.perf_counter()))
        best, bound = min(best, found), min(bound, max(proved, floor))
    return best, bound


def main(kind: str, path: str, *numbers: str) -> None:
    if kind == "expert":
        with open(path, newline="") as file:
            before, after = np.array([(row["before"], row["after"]) for row in csv.DictReader(file)], float).T
        began = time.perf_counter()
        best, bound = expert(before, after, int(numbers[0]), began + float(numbers[1]))
    else:
        highs = solver(float(numbers[0]))
        highs.readModel(path)
        began = time.perf_counter()
        best, bound = outcome(highs)
    seconds = time.perf_counter() - began
    objective = round(best) if math.isfinite(best) else None
    print(json.dumps({"objective": objective, "lower_bound": math.ceil(max(bound, 0) - 1e-4), "seconds": seconds}))


if __name__ == "__main__":
    main(*sys.argv[1:])
