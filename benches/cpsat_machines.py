#!/usr/bin/env python3
"""Solve a job list on several machines with CP-SAT, and print the result as one line of JSON.

The model uses what an expert knows: each machine runs an early chain and a late chain, each in
ratio order, so the only choice is a machine and a chain for each job. It starts from a list
schedule, and orders the machines to remove their symmetry. Times and weights are whole numbers.
"""

import argparse
import csv
import json
import os
import time
from fractions import Fraction
from itertools import pairwise
from pathlib import Path
from typing import NamedTuple

from ortools.sat.python import cp_model

EARLY, ACROSS, LATE = range(3)
# CP-SAT leaves out its neighbourhood searches and its strongest bounds with fewer workers.
WORKERS = max(8, os.cpu_count() or 1)


class Job(NamedTuple):
    before: int
    after: int
    weight: int


def read_jobs(path: Path) -> list[Job]:
    with path.open(newline="", encoding="utf-8") as file:
        rows = csv.DictReader(file)
        return [Job(int(row["before"]), int(row["after"]), int(row.get("weight", 1))) for row in rows]


def in_ratio_order(jobs: list[Job], side: int) -> list[int]:
    def key(index: int) -> tuple[bool, Fraction]:
        job = jobs[index]
        return job.weight == 0, Fraction(job.after if side == LATE else job.before, max(job.weight, 1))

    return sorted(range(len(jobs)), key=key)


class Model:
    """`chosen[j][k][side]` says that job j is on machine k, before the date, across it or after it."""

    def __init__(self, jobs: list[Job], date: int, machines: int, total: bool) -> None:
        self.jobs, self.date, self.total, self.machines = jobs, date, total, range(machines)
        self.longest = max(job.before for job in jobs)
        self.horizon = date + self.longest + sum(job.after for job in jobs)
        self.model = model = cp_model.CpModel()
        # If no job gets slower, an early job that starts too late is only overpriced, so none is set apart.
        self.slower = date == 0 or any(job.after > job.before for job in jobs)
        self.chosen = [[[model.new_bool_var("") for _ in range(3)] for _ in self.machines] for _ in jobs]
        for places in self.chosen:
            model.add_exactly_one(choice for sides in places for choice in sides)
        self.resumes = [self.add_machine(machine) for machine in self.machines]
        for first, second in pairwise(self.machines):
            model.add(self.length(first, LATE) >= self.length(second, LATE))
        model.minimize(self.sum_of_ends() if total else self.makespan())

    def length(self, machine: int, side: int) -> cp_model.LinearExpr:
        times = [job.after if side == LATE else job.before for job in self.jobs]
        return cp_model.LinearExpr.weighted_sum([places[machine][side] for places in self.chosen], times)

    def add_machine(self, machine: int) -> cp_model.IntVar:
        """Limit the early jobs, and return when the late chain starts."""
        model, inside = self.model, self.length(machine, EARLY)
        across = [places[machine][ACROSS] for places in self.chosen]
        model.add(sum(across) <= int(self.slower and self.date > 0))
        if self.date == 0:
            model.add(sum(places[machine][EARLY] for places in self.chosen) == 0)
        elif self.slower:
            model.add(inside <= self.date - 1)
        resume = model.new_int_var(self.date, self.date + self.longest, "")
        model.add_max_equality(resume, [self.date, inside + self.length(machine, ACROSS)])
        return resume

    def makespan(self) -> cp_model.IntVar:
        model = self.model
        finish, reaches_date = model.new_int_var(0, self.horizon, ""), model.new_bool_var("")
        if sum(job.before for job in self.jobs) >= len(self.machines) * self.date:
            model.add(reaches_date == 1)
        for machine, resume in zip(self.machines, self.resumes, strict=True):
            model.add(finish >= self.length(machine, EARLY) + self.length(machine, ACROSS))
            model.add(finish >= resume + self.length(machine, LATE)).only_enforce_if(reaches_date)
            for places in self.chosen:
                model.add_implication(places[machine][LATE], reaches_date)
        return finish

    def sum_of_ends(self) -> cp_model.LinearExpr:
        model, jobs = self.model, self.jobs
        ends = [model.new_int_var(min(job.before, self.date + job.after), self.horizon, "") for job in jobs]
        for job, end, places in zip(jobs, ends, self.chosen, strict=True):
            # Redundant, but it brings the date into the linear relaxation.
            model.add(end >= job.before + (self.date + job.after - job.before) * sum(sides[LATE] for sides in places))
        for machine, resume in zip(self.machines, self.resumes, strict=True):
            for side, clock in ((EARLY, model.new_constant(0)), (LATE, resume)):
                for index in in_ratio_order(jobs, side):
                    job, choice = jobs[index], self.chosen[index][machine][side]
                    now = model.new_int_var(0, self.horizon, "")
                    model.add(now == clock + (job.after if side == LATE else job.before) * choice)
                    model.add(ends[index] == now).only_enforce_if(choice)
                    clock = now
                if side == EARLY and self.slower:
                    for job, end, places in zip(jobs, ends, self.chosen, strict=True):
                        model.add(end == clock + job.before).only_enforce_if(places[machine][ACROSS])
        return cp_model.LinearExpr.weighted_sum(ends, [job.weight for job in jobs])

    def hint_list_schedule(self) -> None:
        """Fill the time before the date with the jobs that suit it best, and deal out the rest."""
        jobs, places = self.jobs, {}
        early, late = [0 for _ in self.machines], [0 for _ in self.machines]
        by_gain = sorted(range(len(jobs)), key=lambda index: -jobs[index].after / max(jobs[index].before, 1))
        for index in in_ratio_order(jobs, EARLY) if self.total else by_gain:
            machine = early.index(min(early))
            if early[machine] + jobs[index].before < self.date:
                early[machine] += jobs[index].before
                places[index] = machine, EARLY
        for index in reversed(in_ratio_order(jobs, LATE)):
            if index not in places:
                machine = late.index(min(late))
                late[machine] += jobs[index].after
                places[index] = machine, LATE
        by_late_length = sorted(self.machines, key=lambda machine: -late[machine])
        for index, choices in enumerate(self.chosen):
            for machine, sides in zip(by_late_length, choices, strict=True):
                for side, choice in enumerate(sides):
                    self.model.add_hint(choice, places[index] == (machine, side))
        self.complete_hint()

    def complete_hint(self) -> None:
        """CP-SAT takes a hint as its first solution only if it covers every variable."""
        solver = cp_model.CpSolver()
        solver.parameters.fix_variables_to_their_hinted_value = True
        solver.parameters.num_workers = 1
        if solver.solve(self.model) == cp_model.OPTIMAL:
            self.model.clear_hints()  # type: ignore[no-untyped-call]
            for index in range(len(self.model.proto.variables)):
                variable = self.model.get_int_var_from_proto_index(index)
                self.model.add_hint(variable, solver.value(variable))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("jobs", type=Path, help="a CSV file with the columns before, after and, optionally, weight")
    parser.add_argument("date", type=int)
    parser.add_argument("machines", type=int)
    parser.add_argument("objective", choices=["total", "makespan"])
    parser.add_argument("seconds", type=float, help="the solver's time limit; building the model is free")
    arguments = parser.parse_args()
    jobs = read_jobs(arguments.jobs)
    if not jobs or arguments.machines < 1:
        parser.error("give at least one job and one machine")

    problem = Model(jobs, arguments.date, arguments.machines, arguments.objective == "total")
    problem.hint_list_schedule()
    solver = cp_model.CpSolver()
    solver.parameters.max_time_in_seconds = arguments.seconds
    solver.parameters.num_workers = WORKERS
    began = time.perf_counter()
    status = solver.solve(problem.model)
    seconds = time.perf_counter() - began
    found = status in (cp_model.OPTIMAL, cp_model.FEASIBLE)
    result = {
        "objective": round(solver.objective_value) if found else None,
        "lower_bound": round(solver.best_objective_bound),
        "status": solver.status_name(status).lower(),
        "seconds": round(seconds, 3),
    }
    print(json.dumps(result))


if __name__ == "__main__":
    main()
