"""The work of one row, as functions that can be sent to another process. None of them raises on a bad row."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import partial
from typing import Any, NamedTuple, Protocol, TypeAlias, TypeVar

from viapath.batches.loose_hops import asked_by
from viapath.explaining import explain
from viapath.instances import InputError, Network, Result, Status, VerificationError, ViapathError
from viapath.instances.formats.requests.entries import Entry
from viapath.instances.model.question import Question
from viapath.instances.model.status import ErrorKind
from viapath.methods.table import load
from viapath.solving import solve
from viapath.validate.crosscheck.comparison import CrossCheck, Solver, Verdict

Record: TypeAlias = dict[str, Any]
Answer = TypeVar("Answer", covariant=True)

_ENDS = ("source", "target")


class Task(NamedTuple):
    """A request, the position of its network among those of the batch, and labels to copy into its row."""

    entry: Entry
    network: int = 0
    labels: Mapping[str, object] = {}


class OnANetwork(Protocol):
    """Any task."""

    @property
    def network(self) -> int:
        """The position of its network."""


AnyTask = TypeVar("AnyTask", bound=OnANetwork, contravariant=True)


class Work(Protocol[AnyTask, Answer]):
    """What is done for each task."""

    def __call__(self, network: Network, task: AnyTask) -> Answer:
        """The task's answer."""

    def failed(self, task: AnyTask, error: Exception) -> Answer:
        """The answer to a task that could not be done."""


@dataclass(frozen=True)
class Solve:
    """An answer is a result, with the columns that its request carries."""

    method: str
    solver: Solver

    def __call__(self, network: Network, task: Task) -> Result:
        try:
            asked = asked_by(task.entry, network)
            result = asked.noted_in(self.solver(network, asked.request))
        except Exception as error:
            return self.failed(task, error)
        if task.entry.in_set:
            return self.following(result, task)
        return replace(result, extra=dict(task.entry.extra)) if task.entry.extra else result

    def failed(self, task: Task, error: Exception) -> Result:
        reason, kind = _worded(task, error)
        result = Result(status=Status.ERROR, method=self.method, reason=reason, error_kind=kind, shared_groups=())
        return of_row(result, task.entry)

    def following(self, first: Result, task: Task) -> Result:
        """The result of a row of a set, from that of the set or of another of its rows."""
        return of_row(first if first.status == Status.ERROR else first.whole.of_member(task.entry.member), task.entry)


def solving(method: str, explained: bool, **options: Any) -> Solve:
    """The work of a batch, with these options of `solve`. Raises `InputError` if the method cannot be used."""
    load(method, options["solver"])
    return Solve(method, partial(_explained if explained else solve, method=method, **options))


def _explained(network: Network, request: Question, **options: Any) -> Result:
    return explain(network, request, **options).as_result()


def of_row(result: Result, entry: Entry) -> Result:
    """The result with the row's id, ends and carried columns."""
    given = [end if isinstance(end := entry.given(name), str | int) else None for name in _ENDS]
    source, target = (result.active.nodes[0], result.active.nodes[-1]) if result.active else given
    return replace(result, id=entry.id, source=source, target=target, extra=dict(entry.extra))


@dataclass(frozen=True)
class AsRows:
    """A row is the JSON object of a result."""

    work: Solve

    def __call__(self, network: Network, task: Task) -> Record:
        return self.work(network, task).to_dict()

    def failed(self, task: Task, error: Exception) -> Record:
        return self.work.failed(task, error).to_dict()

    def following(self, first: Record, task: Task) -> Record:
        """As in `Solve`."""
        return self.work.following(Result.from_dict(first), task).to_dict()


@dataclass(frozen=True)
class Compare:
    """A row is a comparison, with the task's labels. A row that could not be done has an `error`."""

    check: CrossCheck

    def __call__(self, network: Network, task: Task) -> Record:
        try:
            asked = asked_by(task.entry, network)
            comparison = self.check(network, asked.request)
            results = {name: asked.noted_in(result) for name, result in comparison.results.items()}
            return _labelled(task, replace(comparison, results=results).to_dict())
        except Exception as error:
            return self.failed(task, error)

    def failed(self, task: Task, error: Exception) -> Record:
        empty: Record = {
            "verdict": str(Verdict.INCONCLUSIVE),
            "faults": [],
            "proved": [],
            "request": None,
            "results": {},
        }
        return _labelled(task, {"id": task.entry.id, **empty, "error": _worded(task, error)[0]})


def _labelled(task: Task, row: Record) -> Record:
    return {**task.labels, **row, **({"extra": dict(task.entry.extra)} if task.entry.extra else {})}


def _worded(task: Task, error: Exception) -> tuple[str, ErrorKind]:
    if not isinstance(error, ViapathError):
        error = ViapathError(f"viapath itself failed here, with {error!r:.500}.")
    kind = ErrorKind.WRONG_ANSWER if isinstance(error, VerificationError) else ErrorKind.FAILURE
    return task.entry.located(error), ErrorKind.BAD_INPUT if isinstance(error, InputError) else kind
