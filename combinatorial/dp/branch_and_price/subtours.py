"""Violated subtour elimination constraints: sets of visits that a fractional solution does not enter often enough."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Mapping

_ENOUGH = 0.98
"""A set that is entered less than this is worth a row."""
_SLIGHT = 1e-6
_WHOLE = 1 - _SLIGHT


def subtours(
    successions: Mapping[tuple[int, int], float], starts: Iterable[int], stops: Iterable[Collection[int]]
) -> Iterator[frozenset[int]]:
    """For each stop that a unit cannot flow to, from the starts and along the successions, a set that shows it."""
    sources, covered = set(starts), set[int]()
    into: dict[int, dict[int, float]] = defaultdict(dict)
    for (owner, after), amount in successions.items():
        if after not in sources:
            into[after][owner] = amount
    nearest = _by_nearness(successions, sources)  # so that each search soon meets a source
    for visits in sorted(stops, key=lambda visits: min(nearest.get(visit, -1) for visit in visits)):
        whole = [owner for visit in visits for owner, amount in into[visit].items() if amount > _WHOLE]
        if len(visits) == 1 and whole and whole[0] in nearest:
            # A set that is short, and holds this stop, also holds the one that a whole leg comes from.
            if whole[0] in sources:
                sources.update(visits)
            continue
        if not covered.issuperset(visits):
            if behind := _short_of_flow(into, sources, visits):
                covered |= behind
                yield behind
            elif len(visits) == 1:  # any set that holds this stop is entered often enough
                sources.update(visits)


def _by_nearness(successions: Iterable[tuple[int, int]], starts: Iterable[int]) -> dict[int, int]:
    """The number of successions from a start to each visit that can be reached."""
    onward, queue = defaultdict(list), list(starts)
    for owner, after in successions:
        onward[owner].append(after)
    steps = dict.fromkeys(queue, 0)
    for visit in queue:
        for after in onward[visit]:
            if after not in steps:
                steps[after] = steps[visit] + 1
                queue.append(after)
    return steps


def _short_of_flow(
    into: Mapping[int, Mapping[int, float]], sources: Collection[int], goals: Collection[int]
) -> frozenset[int] | None:
    """Augment along paths that are found backwards from the goals. If they run out, return what they could reach."""
    sent: dict[int, dict[int, float]] = defaultdict(lambda: defaultdict(float))
    total = 0.0
    while total < _ENOUGH:
        onward, queue = dict.fromkeys(goals, (-1, 1.0)), list(goals)
        for visit in queue:
            if visit in sources:
                break
            for other in (*into[visit], *sent[visit]):
                if other not in onward and (room := into[visit].get(other, 0) - sent[visit].get(other, 0)) > _SLIGHT:
                    onward[other] = visit, min(room, onward[visit][1])
                    queue.append(other)
        else:
            return frozenset(queue)
        amount = onward[visit][1]
        total += amount
        while (following := onward[visit][0]) >= 0:
            sent[following][visit] += amount
            sent[visit][following] -= amount
            visit = following
    return None
