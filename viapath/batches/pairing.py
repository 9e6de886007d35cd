"""Find the stored result of each request, though a spreadsheet may have sorted the rows and changed their ids."""

from __future__ import annotations

from collections import Counter, defaultdict, deque
from collections.abc import Iterable, Iterator

from viapath.instances import Result
from viapath.instances.formats.requests.entries import Entry
from viapath.instances.names import id_key


def paired(entries: Iterable[Entry], results: Iterable[Result]) -> Iterator[tuple[Entry | None, Result | None]]:
    """Each entry with its result or with None, and then None with each result that is left.

    Results are read only as far as they are needed, so a file that is in order is never held in memory.
    """
    stored: dict[str, deque[Result]] = defaultdict(deque)
    nameless: deque[Result] = deque()
    unread = iter(results)

    def read_up_to(*ids: object) -> None:
        wanted = set(map(str, ids))
        if not any(str(result.id) in wanted for name in ids for result in stored.get(id_key(name), ())):
            for result in unread:
                (nameless if result.id is None else stored[id_key(result.id)]).append(result)
                if result.id is not None and str(result.id) in wanted:
                    return

    for entry in entries:
        read_up_to(entry.id, *([entry.in_set.id] if entry.in_set else []))
        wholes = stored.get(id_key(entry.in_set.id)) if entry.in_set else None
        if wholes and wholes[0].members:  # `solve` writes one result for the whole set
            whole = wholes.popleft()
            for place, name in enumerate(whole.members):
                stored[id_key(name)].append(whole.of_member(place))
        yield entry, _take(stored[id_key(entry.id)] or nameless, entry)
        if not stored[id_key(entry.id)]:
            del stored[id_key(entry.id)]
    read_up_to()
    for queue in (nameless, *stored.values()):
        yield from ((None, result) for result in queue)


def repeated(results: Iterable[Result]) -> dict[str, int]:
    """The ids that several results have, and how many have each."""
    counts = Counter(str(result.id) for result in results if result.id is not None)
    return {name: times for name, times in counts.items() if times > 1}


def appearing(times: int) -> str:
    """What is said after an id that several results have."""
    return "appears twice" if times == 2 else f"appears {times} times"


def _take(queue: deque[Result], entry: Entry) -> Result | None:
    """Remove and return the first result with the entry's very id, or else the first."""
    position = next((i for i, result in enumerate(queue) if result.id is None or str(result.id) == str(entry.id)), 0)
    queue.rotate(-position)
    result = queue.popleft() if queue else None
    queue.rotate(position)
    return result
