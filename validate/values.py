"""The value by which two answers are compared."""

from typing import TypeAlias

from viapath.instances import Routing
from viapath.instances.model.question import Question
from viapath.instances.model.tolerances import cheaper
from viapath.instances.wording import counted

Value: TypeAlias = tuple[float, ...]
"""Shared nodes, shared links, shared groups where those are minimised, and cost, which count in that order."""


def minimised(request: Question, result: Routing) -> Value | None:
    """The value by which two answers are compared; None if there are no paths."""
    if result.cost is None:
        return None
    nodes = len(result.shared_nodes) if request.protect.counts_nodes else 0
    groups = [len(result.shared_groups or ())] if request.srlg and not request.protect.strict else []
    return nodes, len(result.shared_links), *groups, result.cost


def better(first: Value, second: Value) -> bool:
    """Whether the first shares less, or shares as much and is cheaper."""
    return first[:-1] < second[:-1] or (first[:-1] == second[:-1] and cheaper(first[-1], second[-1]))


def worded(value: Value) -> str:
    """A value, as it follows the word "paths".

    >>> worded((1, 0, 2.5))
    'of cost 2.5 that share 1 node'
    """
    *counts, cost = value
    kinds = zip(counts, ("node", "link", "risk group"), strict=False)
    sharing = " and ".join(counted(int(count), kind) for count, kind in kinds if count)
    return f"of cost {cost:.15g}" + (f" that share {sharing}" if sharing else "")
