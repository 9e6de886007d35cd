"""The deletion filter, as for an irreducible infeasible subsystem (Chinneck and Dravnieks, 1991)."""

from collections.abc import Callable, Iterable
from typing import TypeVar

T = TypeVar("T")


def irreducible(items: Iterable[T], suffice: Callable[[list[T]], bool]) -> list[T]:
    """Try to drop each item in turn, and do so if the rest still suffice."""
    kept = list(items)
    for item in list(kept):
        if suffice(rest := [other for other in kept if other != item]):
            kept = rest
    return kept
