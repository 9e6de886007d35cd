"""Run the benchmark, and print its tables as Markdown."""

import argparse
import sys
from collections.abc import Callable, Iterator
from functools import partial
from importlib.metadata import version
from pathlib import Path
from time import perf_counter

from benchmarks import constraints, markdown, scale
from benchmarks.andrade import andrade
from benchmarks.beside import beside
from benchmarks.certificates import certificates, certificates_on_reach
from benchmarks.headline import headline
from benchmarks.jobs import jobs
from benchmarks.page import page, picture
from benchmarks.plans import plans, plans_at_scale
from benchmarks.reading import reading
from benchmarks.session import Session
from benchmarks.suites import SUITES, suite
from benchmarks.tight import tight
from benchmarks.timing import RIVALS
from viapath.methods.table import METHODS
from viapath.validate.experiments.folder import machine


def setting(session: Session) -> Iterator[str]:
    """The hardware and the versions."""
    facts = machine()
    versions = facts["versions"] | {name: version(name) for name in ("ortools", "cspy")}
    yield f"{facts['hardware']}; {', '.join(f'{name} {number}' for name, number in versions.items())}."


PARTS: dict[str, Callable[[Session], Iterator[str]]] = {
    "setting": setting,
    "headline": headline,
    **{name: partial(suite, name) for name in SUITES},
    "operators": constraints.operators,
    "delay-limits": constraints.delay_limits,
    "alternatives": constraints.alternatives,
    "tight": tight,
    "andrade": andrade,
    "scale": scale.networks,
    "processes": scale.processes,
    "jobs": jobs,
    "plans": plans,
    "plans-at-scale": plans_at_scale,
    "certificates": certificates,
    "certificates-on-reach": certificates_on_reach,
    "reading": reading,
    "page": page,
    "picture": picture,
    "beside": beside,
}


def _options() -> argparse.Namespace:
    parser = argparse.ArgumentParser(prog="python -m benchmarks", description=__doc__)
    add = parser.add_argument
    add("parts", nargs="*", metavar="PART", help=f"any of {', '.join(PARTS)}; all by default")
    add("--cases", type=Path, metavar="FOLDER", help="a folder of answer keys, in place of drawn requests")
    add("--every", type=int, default=1, metavar="N", help="only every Nth request")
    add("--time-limit", type=float, metavar="SECONDS", help="in place of each part's own")
    add("--without", action="append", default=[], choices=[*METHODS, *RIVALS], metavar="METHOD", help="repeatable")
    add("--beside", type=Path, metavar="CHECKOUT", help='another checkout, for the part "beside"')
    add("--into", type=Path, metavar="DOCS", help="also write each part at its marked place in this page or folder")
    options = parser.parse_args()
    options.parts = options.parts or [part for part in PARTS if part != "beside" or options.beside]
    if unknown := set(options.parts) - PARTS.keys():
        parser.error(f"no part {min(unknown)}")
    if "beside" in options.parts and not options.beside:
        parser.error('the part "beside" needs --beside')
    if options.beside and "beside" not in options.parts:
        parser.error('--beside is for the part "beside"')
    if options.every < 1:
        parser.error("--every must be 1 or more")
    return options


def main() -> None:
    options = _options()
    session = Session(options.cases, options.every, options.time_limit, options.without, options.beside)
    for part in options.parts:
        began, text = perf_counter(), "\n\n".join(filter(None, PARTS[part](session)))
        if session.every > 1 and part != "setting":
            text += f"\n\nThis is a sample: one request in {session.every}."
        print(f"### {part}\n\n{text}\n", flush=True)
        print(f"{part} took {perf_counter() - began:.0f} s", file=sys.stderr)
        if options.into and part != "beside":
            markdown.fill(options.into, part, text)
    if session.faults:
        sys.exit("\n".join(["These answers contradict each other or the key:", *session.faults]))


if __name__ == "__main__":
    main()
