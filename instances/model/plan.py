"""A plan, as users get it."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from viapath.instances.errors import listed
from viapath.instances.model.amounts import plain_number
from viapath.instances.model.link import Node
from viapath.instances.model.request import plain
from viapath.instances.model.result import Result
from viapath.instances.model.status import Reason, Status
from viapath.instances.wording import Line, as_text, counted, format_cost, format_seconds

DEMAND = "demand"
"""The title under which each result of a plan carries its demand."""
OF_A_PLAN = Reason.PLANNED, Reason.TOO_FULL, Reason.TOO_LARGE
"""The reasons that only the results of a plan have."""
KEPT = "Its route was kept as it was."


class Load(NamedTuple):
    """What one link carries; or one direction of it, from `source` to `target`, if each has its own capacity."""

    link: str
    source: Node
    target: Node
    capacity: float
    load: float
    """What all paths take, backups included."""
    working: float
    """What the paths take that carry traffic while nothing has failed."""
    worst: float
    """The most traffic after any one link, node or risk group fails, with each service that is hit on its backup."""
    price: float = 0.0
    """By how much a unit more of capacity would lower the cost, if services could be split."""
    gain: float = 0.0
    """How much more demand that unit would let be served, likewise."""

    @property
    def use(self) -> float:
        """The share of the capacity that is taken."""
        return self.load / self.capacity if self.capacity else float(bool(self.load))

    def to_dict(self) -> dict[str, Any]:
        """The load as one JSON object. An infinite capacity is null."""
        numbers = {name: plain_number(getattr(self, name)) for name in self._fields[3:]}
        named = {"link": self.link, "source": plain(self.source), "target": plain(self.target)}
        return named | numbers | ({"capacity": None} if self.capacity == float("inf") else {})


@dataclass(frozen=True, kw_only=True)
class Plan:
    """Services routed together, within the links' capacities. `print` it for a summary."""

    status: Status
    method: str
    demand: float
    """The sum of all the requests' demands."""
    unserved: float
    unserved_bound: float
    """No plan leaves less out."""
    cost: float
    """The sum of demand × the cost of all of a service's paths."""
    bound: float
    """No plan that leaves no more out costs less."""
    results: tuple[Result, ...] = field(repr=False)
    """One for each request, in order."""
    loads: tuple[Load, ...] = field(repr=False)
    reason: str | None = None
    """Why there is no proof, as a `Reason`."""
    cost_name: str | None = None
    seconds: float = field(default=0.0, compare=False)

    @property
    def gap(self) -> float:
        """The share of the cost by which it exceeds the bound."""
        return self.cost and (self.cost - self.bound) / self.cost

    def to_dict(self) -> dict[str, Any]:
        """The plan as one JSON object."""
        numbers = ("demand", "unserved", "unserved_bound", "cost", "bound")
        return {
            "status": str(self.status),
            "method": self.method,
            "reason": self.reason and str(self.reason),
            **{name: plain_number(getattr(self, name)) for name in numbers},
            "cost_name": self.cost_name,
            "seconds": round(self.seconds, 6),
            "results": [result.to_dict() for result in self.results],
            "loads": [load.to_dict() for load in self.loads],
        }

    def summary(self) -> list[Line]:
        """The lines of the printed summary, each as a label and a text."""
        return list(self._lines())

    def _lines(self) -> Iterator[Line]:
        left_out = [result.id for result in self.results if not result.paths]
        ending = f", {self.reason}" if self.reason else ""
        yield "status", f"{self.status} ({self.method}, {format_seconds(self.seconds)}{ending})"
        total = format_cost(self.demand)
        served = f"{len(self.results) - len(left_out)} of {counted(len(self.results), 'service')}"
        yield "served", f"{served}, with {format_cost(self.demand - self.unserved)} of the demand of {total}"
        if left_out:
            least = "less" if self.unserved_bound == self.unserved else f"less than {format_cost(self.unserved_bound)}"
            yield "unserved", f"{format_cost(self.unserved)} ({listed(left_out, 5)}); no plan leaves out {least}"
        yield "cost", f"{format_cost(self.cost)} (demand × {self.cost_name}, all paths)"
        if self.bound < self.cost:
            yield "bound", f"{format_cost(self.bound)}, a gap of {self.gap:.3%}"

    def __str__(self) -> str:
        return as_text(self.summary())
