"""What it costs to read a long schedule back."""

import statistics
from collections.abc import Sequence

from measure import BINARY, SCRATCH, duration, execute, generate, table, times

SIZES = (100_000, 1_000_000)
ROUNDS = 11


def commands(size: int) -> dict[str, Sequence[object]]:
    """Each on the same distinct jobs, and the last two on the schedule that the first writes."""
    drawn = generate("uniform", size, longest=1_000_000)
    jobs, plan, date = drawn.path.replace(SCRATCH / f"jobs-{size}.csv"), SCRATCH / f"plan-{size}.csv", drawn.date
    execute([BINARY, "solve", jobs, "--date", date, "-o", plan])
    dates = f"{date},{int(date) * 11 // 10}"
    return {
        "solve": [BINARY, "solve", jobs, "--date", date, "--format", "csv"],
        "check": [BINARY, "check", jobs, plan, "--date", date],
        "sweep --keep": [BINARY, "sweep", jobs, "--dates", dates, "--keep", plan],
    }


def inputs(_limit: float) -> None:
    """`check` and `sweep --keep` on a million jobs, beside 100,000 and beside `solve`."""
    runs = {(name, size): command for size in SIZES for name, command in commands(size).items()}
    # They take turns, so that a slow spell of the machine hits all.
    rounds = [{run: execute(command)[0] for run, command in runs.items()} for _ in range(ROUNDS)]
    seconds = {run: statistics.median(measured[run] for measured in rounds) for run in runs}
    few, many = SIZES

    def growth(name: str) -> tuple[str, ...]:
        short, long = seconds[name, few], seconds[name, many]
        return f"`{name}`", duration(short), duration(long), times(long / short)

    def beside_solve(size: int) -> tuple[str, ...]:
        solve, check = seconds["solve", size], seconds["check", size]
        return f"{size:,}", duration(solve), duration(check), times(check / solve)

    title = "Ten times the jobs"
    table(
        title, ["command", f"{few:,} jobs", f"{many:,} jobs", "ratio"], map(growth, ("solve", "check", "sweep --keep"))
    )
    title = "`check` beside `solve`"
    table(title, ["jobs", "`solve`", "`check`", "ratio"], map(beside_solve, SIZES))
