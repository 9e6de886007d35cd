"""A batch from Python."""

from __future__ import annotations

import os
import warnings
from collections.abc import Generator, Iterable, Iterator, Mapping
from contextlib import closing, suppress
from functools import partial
from numbers import Integral

from viapath.batches.members import for_each_row
from viapath.batches.running import run_all
from viapath.batches.stand_ins import StandIns
from viapath.batches.tasks import Task, solving
from viapath.instances import InputError, Result
from viapath.instances.formats.networks.graphs import NetworkLike, as_network
from viapath.instances.formats.requests.entries import Entry, open_entries
from viapath.instances.formats.tables.cells import Frame, is_frame
from viapath.instances.model.question import QuestionLike, as_question
from viapath.instances.runtime.budget import MEMORY_LIMIT, TIME_LIMIT, check_limits


def solve_many(
    network: NetworkLike,
    requests: Iterable[QuestionLike] | Frame | str | os.PathLike[str],
    method: str = "auto",
    *,
    jobs: int = 1,
    scheduler: str | None = None,
    time_limit: float | None = TIME_LIMIT,
    memory_limit: float | None = MEMORY_LIMIT,
    solver: str | None = None,
    certify: bool = False,
    explain: bool = False,
) -> Generator[Result, None, None]:
    """Yield one verified result for each request, in their order. A bad request gets the status `error`.

    `requests` holds `Request`s, `DiverseSet`s or dictionaries, or is a DataFrame or a file's name. They are solved in
    `jobs` processes, or on the workers of the Dask `scheduler`. The other arguments are those of `solve`, and the
    limits hold for each request. With `explain`, each result holds its `explanation`.

    A script needs no `if __name__ == "__main__"` for this. Notes on a table come as warnings.

    >>> import viapath
    >>> requests = [{"source": "Gdansk", "target": target} for target in ("Krakow", "Krakov")]
    >>> [str(result.status) for result in solve_many(viapath.read("sndlib:polska"), requests)]
    ['optimal', 'error']
    """
    check_jobs(jobs, scheduler)
    check_limits(time_limit, memory_limit)
    work = solving(method, explain, time_limit=time_limit, memory_limit=memory_limit, solver=solver, certify=certify)
    graph = as_network(network)
    stand_ins = StandIns(graph) if jobs > 1 or scheduler else None
    entries = entries_of(requests, stand_ins)

    def results() -> Generator[Result, None, None]:
        sent = [stand_ins.network if stand_ins else graph]
        run = partial(run_all, work, sent, jobs=jobs, scheduler=scheduler, say=warnings.warn)
        with closing(for_each_row(map(Task, entries), run, work.following)) as answers:
            yield from map(stand_ins.taken_out, answers) if stand_ins else answers

    return results()


def check_jobs(jobs: int, scheduler: str | None) -> None:
    """Raise `InputError` unless these say where to work."""
    if isinstance(jobs, bool) or not isinstance(jobs, Integral) or jobs < 1:
        raise InputError(f"jobs must be a whole number, 1 or more, not {jobs!r}.")
    if scheduler and jobs > 1:
        raise InputError("jobs has no effect with a scheduler, whose workers set the number of jobs.")


def entries_of(
    requests: Iterable[QuestionLike] | Frame | str | os.PathLike[str], stand_ins: StandIns | None = None
) -> Iterator[Entry]:
    """The rows of a list of requests, of a DataFrame or of a file."""
    if is_frame(requests) or isinstance(requests, str | os.PathLike):
        return open_entries(requests, stacklevel=4)
    if isinstance(requests, Iterable) and not isinstance(requests, Mapping):
        return (Entry.of(_sendable(request, stand_ins), position) for position, request in enumerate(requests, 1))
    raise InputError(f"expected a list of requests, a DataFrame or a file's name, not {requests!r:.60}.")


def _sendable(request: QuestionLike, stand_ins: StandIns | None) -> QuestionLike:
    if stand_ins:
        with suppress(InputError):  # its entry will say what is wrong
            return stand_ins.request(as_question(request))
    return request
