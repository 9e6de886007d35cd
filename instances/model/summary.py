"""What is printed of a result."""

from __future__ import annotations

import json
from itertools import chain
from typing import TYPE_CHECKING, NamedTuple

from viapath.instances.model.roles import Role
from viapath.instances.model.status import Status
from viapath.instances.wording import Line, format_bytes, format_cost, format_seconds

if TYPE_CHECKING:
    from viapath.instances.model.result import Result


class Summary(NamedTuple):
    """The lines on each subject, in the order in which they are printed. Whoever wants only some picks them here."""

    status: list[Line]
    reason: list[Line]
    cost: list[Line]
    costed_by: list[Line]
    bound: list[Line]
    paths: list[Line]
    alternatives: list[Line]
    no_more: list[Line]
    certificate: list[Line]
    notes: list[Line]

    @classmethod
    def of(cls, result: Result) -> Summary:
        """The summary of a result. It says a little more of one that knows its request."""
        asked, others = result.request.services[0] if result.request else None, result.alternatives or ()
        is_short = result.status == Status.OPTIMAL and asked and len(others) < asked.alternatives
        summed = sum(
            each.role is not Role.BACKUP or bool(asked and asked.minimize == "total") for each in result.routed
        )
        of_paths = {0: "", 1: "", 2: ", both paths"}.get(summed, f", all {summed} paths")
        cost = None if result.cost is None else f"{format_cost(result.cost)} ({result.cost_name or 'cost'}{of_paths})"
        members = ", ".join(map(str, result.membership.members)) if result.membership else None
        alternatives = []
        for rank, other in enumerate(others, 1):
            alternatives.append((f"alternative {rank}", f"cost {format_cost(other.cost or 0)}"))
            alternatives += [(f"  {label}", text) for label, text in other.path_lines(result.parallel_links)]
        size = None if result.certificate is None else format_bytes(len(json.dumps(result.certificate)))
        return cls(
            _line("status", f"{result.status} ({result.method}, {format_seconds(result.seconds)})"),
            _line("reason", result.message or result.reason),
            _line("cost", cost),
            _line("costed by", None if cost else result.cost_name),
            _line("bound", None if result.bound is None or result.status.proved else format_cost(result.bound)),
            [*result.path_lines(result.parallel_links), *_line("set", members)],
            alternatives,
            _line("no more", "no other route meets the request" if is_short else None),
            _line("certificate", size),
            [("note", note) for note in result.notes],
        )

    @property
    def lines(self) -> list[Line]:
        """All of them."""
        return list(chain(*self))


def _line(label: str, text: str | None) -> list[Line]:
    return [(label, text)] if text else []
