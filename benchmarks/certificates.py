"""How many answers get a certificate, how large it is, and how long it takes to make and to check."""

import json
from collections.abc import Iterator, Sequence
from statistics import median
from time import perf_counter
from typing import NamedTuple

import viapath
from benchmarks.cases import Case
from benchmarks.markdown import duration, factor, share, table
from benchmarks.session import Session
from benchmarks.timing import apart
from viapath.validate.certificates import check_certificate

_SUITES = ("thesis", "backbones", "d04", "hc12u", "steinlib", "planner", "diverse", "diverse-large")
_ONLY_IN_KEYS = ("traps", "operators", "two-way")
_BESIDE_MILP = ("thesis", "backbones")
_TITLES = ["suite", "certified", "size", "made", "× milp", "checked", "longest", "largest", "made", "checked"]


class _Measure(NamedTuple):
    """One certificate: its bytes of JSON, and seconds."""

    size: int
    making: float
    checking: float
    milp: float
    faults: list[str]


def certificates(session: Session) -> Iterator[str]:
    """Medians, the longest time to make one, and the largest one with its own two times."""
    suites = _SUITES + _ONLY_IN_KEYS if session.keys else _SUITES
    yield from _table(session, suites, session.time_limit or 30)


def certificates_on_reach(session: Session) -> Iterator[str]:
    """The same on the suite of which some requests are beyond every method."""
    yield from _table(session, ["reach"], session.time_limit or 10)


def _table(session: Session, suites: Sequence[str], time_limit: float) -> Iterator[str]:
    yield f"{time_limit:g} s for each answer and its certificate together."
    yield table(_TITLES, [_row(session, suite, time_limit) for suite in suites])


def _row(session: Session, suite: str, time_limit: float) -> list[object]:
    cases, beside_milp = session.cases(suite), suite in _BESIDE_MILP and "milp" not in session.without
    measures = apart(_measure, cases, time_limit, beside_milp)
    session.faults += [fault for measure in measures for fault in measure.faults]
    if not measures:
        return [suite, share(0, len(cases)), *["–"] * (len(_TITLES) - 2)]
    sizes, making, checking, milp, _ = zip(*measures, strict=True)
    largest = max(measures)
    return [
        *(suite, share(len(measures), len(cases))),
        *(_kilobytes(median(sizes)), duration(median(making)), factor(median(making) / median(milp))),
        *(duration(median(checking)), duration(max(making))),
        *(_kilobytes(largest.size), duration(largest.making), duration(largest.checking)),
    ]


def _measure(cases: Sequence[Case], time_limit: float, beside_milp: bool) -> list[_Measure]:
    """The two take turns request by request. Making includes `auto`'s own search, and verifying its paths."""
    measures = []
    for network, request, *_ in cases:
        result = viapath.solve(network, request, time_limit=time_limit, certify=True)
        if result.certificate is not None:
            text, began = json.dumps(result.certificate), perf_counter()
            faults = [
                f"{request.id}: {fault}" for fault in check_certificate(network, request, result, json.loads(text))
            ]
            checking = perf_counter() - began
            milp = (
                viapath.solve(network, request, "milp", time_limit=time_limit).seconds if beside_milp else float("nan")
            )
            measures.append(_Measure(len(text), result.seconds, checking, milp, faults))
    return measures


def _kilobytes(size: float) -> str:
    return f"{size / 1000:,.{1 if size < 10_000 else 0}f} kB"
