"""What a request says that its answer will be, which makes a file of requests a regression test."""

from __future__ import annotations

from collections.abc import Collection, Mapping
from dataclasses import dataclass, field
from typing import Any, TypeAlias

from viapath.instances.errors import InputError
from viapath.instances.model.amounts import plain_number
from viapath.instances.model.fields import as_amount, as_count, require_known

SHARED = ("shared_nodes", "shared_links", "shared_groups")
INFEASIBLE, OPEN = "infeasible", "open"

_MOST_SHARED = 10**6


@dataclass(frozen=True)
class Expectation:
    """An optimum; without a `cost`, that the request is infeasible."""

    cost: float | None = None
    counts: Mapping[str, int] = field(default_factory=dict, hash=False)
    """How much the paths share, by the names in `SHARED`, as far as that is stated."""

    def to_json(self) -> dict[str, Any] | None:
        """The value of `expect` in a file."""
        return None if self.cost is None else {**self.counts, "cost": plain_number(self.cost)}


Expected: TypeAlias = Expectation | str
"""What a request keeps: an expectation, or `OPEN` if it has none."""


def expect_field(expected: Expected) -> dict[str, Any]:
    """What a request's JSON object has of it."""
    return {"expect": expected.to_json()} if isinstance(expected, Expectation) else {}


def as_expected(value: object, minimised: Collection[str]) -> Expected:
    """Check a request's `expect`. A count that is not `minimised` varies among optima, so only 0 is taken for it."""
    if isinstance(value, Expectation):
        value = value.to_json()
    if value is None or (isinstance(value, str) and value in (INFEASIBLE, OPEN)):
        return OPEN if value == OPEN else Expectation()
    if isinstance(value, Mapping):
        require_known(value, ("cost", *SHARED), "expect")
    if not isinstance(value, Mapping) or value.get("cost") is None:
        raise InputError(f'expect must be like {{"cost": 12}}, or null for infeasible, not {value!r:.40}.')
    stated = (name for name in SHARED if value.get(name) is not None)
    counts = {name: as_count(f"expect: {name}", value[name], 0, _MOST_SHARED) for name in stated}
    for name, count in counts.items():
        if count and name not in minimised:
            raise InputError(f"expect: {name} cannot be {count}, since this protection does not minimise them.")
    return Expectation(as_amount("expect: cost", value["cost"]), counts)
