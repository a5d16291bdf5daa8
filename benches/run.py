#!/usr/bin/env python3
"""Builds stepsched and measures it beside its peers, printing Markdown tables. Run it on a quiet machine."""

import argparse
import subprocess
from collections.abc import Callable

from hard import hard
from known import known
from measure import ROOT, SCRATCH
from peers import cpsat, lpr, python, seventy
from scale import machines, makespan, million

SECTIONS: dict[str, Callable[[float], None]] = {
    section.__name__: section for section in (seventy, million, known, hard, machines, cpsat, makespan, lpr, python)
}


def main() -> None:
    listing = "sections:\n" + "\n".join(f"  {name:10}{section.__doc__}" for name, section in SECTIONS.items())
    parser = argparse.ArgumentParser(description=__doc__, epilog=listing, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("sections", nargs="*", metavar="SECTION", help="default: all")
    parser.add_argument("--time-limit", type=float, default=10, help="seconds for one run (default: 10)")
    options = parser.parse_args()
    if unknown := set(options.sections) - set(SECTIONS):
        parser.error(f"there is no section {unknown.pop()}; choose from {', '.join(SECTIONS)}")
    subprocess.run(["cargo", "build", "--quiet", "--locked", "--release", "-p", "stepsched-cli"], cwd=ROOT, check=True)
    SCRATCH.mkdir(parents=True, exist_ok=True)
    for name in options.sections or SECTIONS:
        SECTIONS[name](options.time_limit)


if __name__ == "__main__":
    main()
