"""The README's figures. They are always of drawn requests, so that anyone can repeat them."""

from collections.abc import Iterator
from dataclasses import replace

from benchmarks.markdown import duration, share, table
from benchmarks.session import Session

_OURS = {"auto": 1, "milp": 1}
_EASY = {
    "thesis": ("eleven of SNDlib", _OURS | {"q3-tight": 7, "cp-sat": 7}),
    "d04": ("a sparse random graph", _OURS | {"q3-tight": 1, "cp-sat": 5}),
    "hc12u": ("the 12-cube, SteinLib's hc12u", _OURS),
}
_COLUMNS = "auto", "milp", "q3-tight", "cp-sat"


def headline(session: Session) -> Iterator[str]:
    """Times are geometric means over the feasible requests."""
    drawn, rows = replace(session, keys=None), []
    for suite, (name, methods) in _EASY.items():
        race = drawn.race(drawn.cases(suite), methods, 15)
        sizes = sorted({len(case.network.nodes) for case in race.cases})
        times = [duration(race.mean(method, race.feasible)) if method in race.answers else "–" for method in _COLUMNS]
        rows.append([name, " to ".join(f"{size:,}" for size in dict.fromkeys([sizes[0], sizes[-1]])), *times])
    yield "With up to four mandatory elements, a verified optimum takes this long:"
    yield table(["network", "nodes", *_COLUMNS], rows)
    race = drawn.race(drawn.cases("reach"), {"auto": 1}, 10)
    largest = max(len(case.network.nodes) for case in race.cases)
    if "auto" in race.answers:
        yield (
            f"Of hard requests, with 4 to 32 mandatory nodes on up to {largest:,} nodes, `auto` proves "
            f"{share(len(race.proved('auto')), len(race.cases))} within {race.time_limit:g} s each."
        )
