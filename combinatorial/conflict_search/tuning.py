"""Every number that steers conflict-based search. Each trades time for time: none can make a proof wrong."""

from dataclasses import dataclass


@dataclass
class Tuning:
    """Work is counted in ticks."""

    candidates: int = 4
    """How many conflicts in a row are tried, with no better one among them, before the best is branched on."""
    dive_every: int = 32
    """The nodes between two tries to finish a solution by letting the members choose in turn."""
    first_dive: int = 8
    """The node of the first such try. Most searches end before it."""
    labels_per_node: float = 4
    """How many labels one route may take, for each node of the network, before `dp` is asked for it."""
    for_a_first_route: float = 3e6
    """The work that the heuristic, and then `dp`, may do for a member with many stops."""

    ticks_per_node: float = 300
    ticks_per_label: float = 8


TUNING = Tuning()
