"""Paths near a fractional solution that branch-and-price has come to."""

from __future__ import annotations

from collections.abc import Mapping
from typing import NamedTuple

from viapath.combinatorial.heuristic.negotiation import Negotiation
from viapath.combinatorial.heuristic.ordering import Ordering
from viapath.combinatorial.incumbent import Incumbent
from viapath.combinatorial.stops import Passage
from viapath.combinatorial.tuning import TUNING


class Hint(NamedTuple):
    """How much each passage follows each other, and the multipliers of the nodes."""

    successions: Mapping[tuple[Passage, Passage], float]
    multipliers: Mapping[int, float]


def follow(hint: Hint, ordering: Ordering, incumbent: Incumbent) -> None:
    """Negotiate an order near the hint, and a cheaper one near that."""
    legs = ordering.plain.copy()
    for (before, after), amount in hint.successions.items():
        legs[ordering.number[before], ordering.number[after]] *= 1 - TUNING.guided_pull * amount
    order = ordering.improved(ordering.first(legs), legs)
    for candidate in dict.fromkeys(map(tuple, (order, ordering.improved(order, ordering.plain)))):
        Negotiation(incumbent, ordering.estimate, ordering.budget, hint.multipliers).run(
            candidate, TUNING.guided_rounds
        )
