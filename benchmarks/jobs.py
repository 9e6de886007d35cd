"""One request on two processes, beside the same request on one."""

from collections.abc import Iterator
from statistics import geometric_mean

import viapath
from benchmarks.markdown import duration, factor, table
from benchmarks.session import Session

_LEAST_SECONDS, _MOST_SECONDS = 3, 40


def jobs(session: Session) -> Iterator[str]:
    """`auto` on the requests of reach and wide that take one process 3 to 40 s. Starting the second is in the time."""
    rows, ratios, time_limit = [], [], session.time_limit or _MOST_SECONDS
    for network, request, *_ in (*session.cases("reach"), *session.cases("wide")):
        one = viapath.solve(network, request, time_limit=time_limit)
        if one.status.proved and one.seconds >= _LEAST_SECONDS:
            two = viapath.solve(network, request, time_limit=time_limit, jobs=2)
            if two.status.proved and two.cost != one.cost:
                session.faults.append(f"{request.id}: one job proves {one.cost}, and two prove {two.cost}")
            ratios.append(one.seconds / two.seconds)
            rows.append([request.id, duration(one.seconds), duration(two.seconds), factor(ratios[-1])])
    yield table(["request", "1 job", "2 jobs", "speed-up"], rows)
    if ratios:
        yield f"The geometric mean of the speed-ups is {factor(geometric_mean(ratios))}."
