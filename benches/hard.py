"""Made-up lists of the kinds that are hard and that real data has, drawn on several seeds and sizes."""

import random
import statistics
from collections.abc import Callable
from dataclasses import dataclass

from measure import SCRATCH, JobList, duration, solve, table

Draw = Callable[[random.Random, int], int]
SIZES = (30, 300, 3000, 30_000, 300_000)
SEEDS = range(1, 5)
LONGEST = 1_000_000


def even(rng: random.Random, top: int) -> int:
    return rng.randint(1, top)


def heavy_tailed(rng: random.Random, top: int) -> int:
    return 1 + int(top / 30 * rng.lognormvariate(0, 2))


def similar(rng: random.Random, top: int) -> int:
    return rng.randint(top * 9 // 10, top)


def noisy(rng: random.Random, before: int) -> int:
    return int(before * rng.lognormvariate(0, 0.3))


def saving(_: random.Random, before: int) -> int:
    return max(0, before - LONGEST // 4)


def following(rng: random.Random, before: int) -> int:
    return 1 + int(100 * before / LONGEST * rng.uniform(0.8, 1.2))


@dataclass(frozen=True)
class Kind:
    """`after` and `weight` are drawn from `before`. Without a rule for weights, odd seeds have none."""

    before: Draw = even
    after: Draw = even
    weight: Draw | None = None
    products: int | None = None
    has_giant: bool = False
    dates: tuple[float, float] = (0.1, 0.9)


KINDS = {
    "heavy-tailed times": Kind(heavy_tailed),
    "heavy tails, some faster and some slower": Kind(heavy_tailed, noisy),
    "one job as long as all the others": Kind(has_giant=True),
    "twelve products, repeated": Kind(after=noisy, products=12),
    "nine jobs in ten do not change": Kind(after=lambda rng, a: a if rng.random() < 0.9 else even(rng, a)),
    "weights follow length": Kind(weight=following),
    "weights equal length": Kind(weight=lambda _, a: a),
    "weights equal length, every job saves the same": Kind(even, saving, lambda _, a: a),
    "times unrelated before and after": Kind(after=lambda rng, _: even(rng, LONGEST)),
    "date near the start": Kind(after=noisy, dates=(0.002, 0.02)),
    "date near the end": Kind(after=noisy, dates=(0.98, 0.998)),
    "every job a fifth faster": Kind(after=lambda _, a: a * 4 // 5),
    "every job saves the same": Kind(after=saving),
    "every job loses the same": Kind(after=lambda _, a: a + LONGEST // 4),
    "similar lengths": Kind(similar),
    "similar lengths, slower jobs": Kind(similar, lambda rng, a: a + even(rng, a)),
    "heavy tails, slower jobs, weights follow length": Kind(heavy_tailed, noisy, following),
}


def draw(kind: Kind, count: int, seed: int) -> JobList:
    rng, path, total = random.Random(count + seed), SCRATCH / "jobs.csv", 0

    def job(before: int) -> tuple[int, int, int]:
        weight = kind.weight(rng, before) if kind.weight else 1 if seed % 2 else even(rng, 10)
        return before, kind.after(rng, before), weight

    products = [job(kind.before(rng, LONGEST)) for _ in range(kind.products or 0)]
    with path.open("w") as file:
        print("before,after,weight", file=file)
        for index in range(count):
            length = count * LONGEST // 2 if kind.has_giant and index == 0 else kind.before(rng, LONGEST)
            row = rng.choice(products) if products else job(length)
            print(*row, sep=",", file=file)
            total += row[0]
    return JobList(path, str(int(total * rng.uniform(*kind.dates))))


def hard(limit: float) -> None:
    """Hard kinds of list, from 30 to 300,000 jobs."""

    def row(name: str, kind: Kind) -> tuple[object, ...]:
        runs = [(size, solve(draw(kind, size, seed), "--time-limit", limit)) for size in SIZES for seed in SEEDS]
        proofs = [run.seconds for _, run in runs if run.proven]
        left = [(size, run.gap) for size, run in runs if not run.proven]
        rest = f"{max(gap for _, gap in left):.0e}, from {left[0][0]:,} jobs" if left else ""
        return name, f"{len(proofs)} of {len(runs)}", duration(statistics.median(proofs)), duration(max(proofs)), rest

    header = ["kind", "proven", "median proof", "slowest proof", "worst gap left"]
    table(f"Hard kinds, at most {limit:g} s", header, (row(*item) for item in KINDS.items()))
