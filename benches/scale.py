"""Long lists and several machines, beside the same command on an easier problem."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from measure import Run, duration, generate, solve, table, times

MILLION = 1_000_000
FAMILIES = ("uniform", "slight", "half", "near-half", "same-saving", "mixed", "slower")
Row = tuple[object, ...]


def beside(name: str, run: Run, base: Run) -> Row:
    memory = f"{run.megabytes:.0f} MB", times(run.megabytes / base.megabytes)
    return name, run.verdict, duration(run.seconds), times(run.seconds / base.seconds), *memory


def medians(turns: Sequence[Sequence[Run]]) -> list[Run]:
    """Each command's median run. They took turns, so a slow spell of the machine hit all."""
    return [sorted(runs, key=lambda run: run.seconds)[len(runs) // 2] for runs in zip(*turns, strict=True)]


def million(_limit: float) -> None:
    """One and ten million distinct jobs, beside reading, sorting and writing them."""
    jobs = generate("uniform", MILLION, longest=MILLION)
    turns = [(solve(replace(jobs, date="0")), solve(jobs), solve(jobs, "--threads", 1)) for _ in range(11)]
    sorting, whole, alone = medians(turns)
    rows = [
        beside("a million, `--date 0`", sorting, sorting),
        beside("a million, beside `--date 0`", whole, sorting),
        beside("a million, `--threads 1`, beside all cores", alone, whole),
        beside("ten million, beside a million", solve(generate("uniform", 10 * MILLION, MILLION), repeats=3), whole),
    ]
    table("Distinct jobs", ["run", "result", "time", "ratio", "peak memory", "ratio"], rows)


def machines(limit: float) -> None:
    """The gaps that remain on several machines."""
    sizes = ((1000, 10), (10_000, 10), (10_000, 100))

    def worst(objective: str, family: str, count: int, lanes: int) -> str:
        flags = ("--machines", lanes, "--objective", objective, "--time-limit", limit)
        runs = [solve(generate(family, count, seed=seed, machines=lanes), *flags) for seed in (1, 2)]
        return f"{100 * max(run.gap for run in runs):.2g}% in {duration(max(run.seconds for run in runs))}"

    kinds = [(objective, family) for objective in ("total", "makespan") for family in ("uniform", "mixed", "slower")]
    header = ["objective", "family", *(f"{count:,} jobs on {lanes}" for count, lanes in sizes)]
    rows = ((*kind, *(worst(*kind, *size) for size in sizes)) for kind in kinds)
    table(f"Several machines: the worst of two seeds, at most {limit:g} s", header, rows)

    def long_rows() -> Iterator[Row]:
        for longest in (100, MILLION):
            alone = solve(generate("uniform", MILLION, longest), repeats=3)
            shared = solve(generate("uniform", MILLION, longest, machines=100), "--machines", 100, repeats=3)
            yield beside(f"{longest:,}", shared, alone)

    header = ["longest", "result", "time", "ratio", "peak memory", "ratio"]
    table("A million jobs on 100 machines, beside one machine", header, long_rows())


def makespan(_limit: float) -> None:
    """The makespan of a million jobs on one machine, beside their total."""

    def row(family: str) -> Row:
        jobs = generate(family, MILLION)
        finish, total = medians([(solve(jobs, "--objective", "makespan"), solve(jobs)) for _ in range(7)])
        return beside(family, finish, total)[:4]

    table("Makespan of a million jobs, beside their total", ["family", "result", "time", "ratio"], map(row, FAMILIES))
