"""The doubt that a cost is a position along a route, and not the length of one link."""

import math
from collections.abc import Iterator, Sequence
from contextlib import suppress
from itertools import compress, count, islice
from operator import eq

from viapath.instances.errors import InputError
from viapath.instances.formats.networks.columns import Numbers
from viapath.instances.formats.networks.doubts.evidence import Evidence
from viapath.instances.model.doubts import Doubt, DoubtKind
from viapath.instances.names import words

_TOTALLING = {"cumulative", "cumulated", "cumul", "cum", "accumulated", "running", "chainage", "milepost", "position"}
_BOUNDS = [{"start", "end"}, {"begin", "end"}, {"from", "to"}]
_MOST_STEPS = 1000
_TELLING_STEPS = 3
_TELLING_RISES = 7
"""Eight lengths in no order rise throughout once in 40,320 times."""


def running_total(evidence: Evidence) -> Iterator[Doubt]:
    """Its title may tell, or how it grows where one row begins at the end of the row before."""
    cost = evidence.cost
    if cost in evidence.draft.columns and (_is_titled_so(cost, evidence.columns.amounts) or _grows_so(evidence)):
        yield Doubt(
            DoubtKind.COST,
            f'The cost, "{cost}", looks like a running total or a position along a route, but was read as each '
            "link's own. Give each link's own length in a column, and choose it with --cost.",
        )


def _is_titled_so(cost: str, others: Sequence[str]) -> bool:
    own = set(words(cost))
    return bool(own & _TOTALLING) or any(own.symmetric_difference(words(other)) in _BOUNDS for other in others)


def _grows_so(evidence: Evidence) -> bool:
    draft, columns = evidence.draft, evidence.columns
    steps = list(islice(compress(count(), map(eq, draft.targets, islice(draft.sources, 1, None))), _MOST_STEPS))
    if len(steps) < _TELLING_STEPS:
        return False
    costs = columns.numbers(evidence.cost)
    rises = [(costs[row + 1] or 0) - (costs[row] or 0) for row in steps]
    if min(rises) <= 0:
        return False
    for title in columns.amounts:
        with suppress(InputError):
            if _explains(columns.numbers(title), steps, rises) and title != evidence.cost:
                return True
    is_one_route = 2 * len(steps) >= min(len(draft.ids), _MOST_STEPS)
    return is_one_route and len(steps) >= _TELLING_RISES and len(set(rises)) > 1


def _explains(lengths: Numbers, steps: Sequence[int], rises: Sequence[float]) -> bool:
    """Whether the cost rises by these lengths, counted to the start of each row or to its end."""
    return any(
        all(math.isclose(rise, lengths[row + end] or 0, rel_tol=0.01) for row, rise in zip(steps, rises, strict=True))
        for end in (0, 1)
    )
