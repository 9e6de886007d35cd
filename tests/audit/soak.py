"""The audit on fresh cases, for as long as one likes: `make soak MINUTES=30`."""

import argparse
import sys
import traceback
from collections import Counter
from time import monotonic, time

from audit.plan_rules import Plans
from audit.searches import SEARCHES

_ALL = SEARCHES | {"plans": Plans()}


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--minutes", type=float, default=10)
    parser.add_argument("--seed", type=int, default=int(time()), help="of the first case; by default, the time")
    parser.add_argument("--search", action="append", choices=_ALL, help="repeatable; all by default")
    options = parser.parse_args()
    print(f"from seed {options.seed}", flush=True)
    streams = {name: _ALL[name].cases(options.seed) for name in options.search or _ALL}
    cases, checks, faults, end = Counter(), Counter(), 0, monotonic() + 60 * options.minutes
    while monotonic() < end:
        for name, stream in streams.items():
            case = next(stream)
            cases[name] += 1
            try:
                checks[name] += _ALL[name].audit(case).total()
            except Exception:
                faults += 1
                print(f"{name}, seed {case.seed}: {traceback.format_exc()}", flush=True)
    for name in streams:
        print(f"{name}: {cases[name]:,} cases, {checks[name]:,} checks")
    print(f"in all: {cases.total():,} cases, {checks.total():,} checks, {faults} faults")
    sys.exit(bool(faults))


if __name__ == "__main__":
    main()
