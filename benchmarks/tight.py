"""Q3 with and without its valid inequalities."""

from collections.abc import Iterator

from benchmarks.markdown import duration, factor, share, table
from benchmarks.session import Session

_Q3_EVERY = {"norway": 1, "d04": 3}


def tight(session: Session) -> Iterator[str]:
    """Whole requests, from building the model to verification. Times are of those that are feasible."""
    suites = {
        "norway": [case for case in session.cases("thesis") if "norway" in case.network.name],
        "d04": session.cases("d04"),
    }
    rows = []
    for name, cases in suites.items():
        race = session.race(cases, {"q3": _Q3_EVERY[name], "q3-tight": 1}, 60)
        both = race.feasible.intersection(*race.answers.values())
        for method, own in race.answers.items():
            ratio = race.mean(method, both) / race.mean("q3-tight", both) if "q3-tight" in race.answers else None
            times = race.mean(method, race.feasible), max((answer.seconds for answer in own.values()), default=0)
            proved = share(len(race.proved(method)), len(own))
            rows.append([name, method, proved, *map(duration, times), factor(ratio) if ratio else "–"])
    yield table(["network", "method", "proved", "feasible", "longest of all", "× q3-tight"], rows)
