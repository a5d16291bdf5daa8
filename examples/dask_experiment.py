"""How far is the paper's LP heuristic from the optimum? Many solves on random job lists, spread over Dask.

Usage: python examples/dask_experiment.py [--scheduler ADDRESS], after `pip install "dask[distributed]"`.

Without an address, it starts a cluster on this machine. On a cluster of your own, every worker needs stepsched.
"""

import argparse
from functools import partial
from statistics import mean

from dask.distributed import Client

import stepsched

ALPHAS = (0.2, 0.4, 0.6, 0.8)


def trial(seed: int, jobs: int, alpha: float) -> tuple[stepsched.Result, stepsched.Result]:
    """Runs on a worker. The results come back whole, and so would an error."""
    drawn = stepsched.generate(jobs, alpha=alpha, seed=seed)
    return stepsched.solve(drawn), stepsched.solve(drawn, method="lp-heuristic")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--scheduler", metavar="ADDRESS")
    parser.add_argument("--jobs", type=int, default=50)
    parser.add_argument("--instances", type=int, default=50, help="for each date")
    options = parser.parse_args()

    local = {} if options.scheduler else {"host": "127.0.0.1", "dashboard_address": None, "threads_per_worker": 1}
    with Client(options.scheduler, **local) as client:
        seeds = range(1, options.instances + 1)
        pending = {alpha: client.map(partial(trial, jobs=options.jobs, alpha=alpha), seeds) for alpha in ALPHAS}
        print("alpha  proven  mean error %  worst error %")
        for alpha, futures in pending.items():
            pairs = client.gather(futures)
            proven = sum(best.status == "optimal" for best, _ in pairs)
            errors = [100 * (heuristic.objective / best.objective - 1) for best, heuristic in pairs]
            print(f"{alpha:5}  {proven:6}  {mean(errors):12.3f}  {max(errors):13.3f}")


if __name__ == "__main__":
    main()
