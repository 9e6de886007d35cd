"""What the verifier says of a result."""

from enum import StrEnum
from typing import NamedTuple


class Unchecked(StrEnum):
    """A claim that could neither be confirmed nor refuted. Each value follows the words "not checked:"."""

    BACKUP = "that the backup is the best for its active path: there are too many sets of risk groups to try"
    SHORTEST = "that a shortest member with mandatory elements has a cheapest route, which needs a certificate"
    SHARING = "that a planned service shares no more than it would alone"
    TOO_LARGE = "that it has no route on the links that are large enough for it"
    PLAN = "its status, its bounds, and that what it leaves out had to be"
    LOOSE_HOPS = "that no route has the loose hops which were dropped, or would exist without those which were kept"


class Findings(NamedTuple):
    """The result holds if there are no faults, as far as it was checked."""

    faults: list[str]
    unchecked: set[Unchecked]
