"""Every number that steers `milp` on a diverse set. Each trades time for time: none can make a proof wrong."""

from dataclasses import dataclass


@dataclass
class Tuning:
    """Work is counted in ticks."""

    most_legs: int = 12
    """With more stops, a member has one flow for all its legs. That is smaller, and cuts make it tight."""
    violation: float = 0.02
    """By how much a subtour cut must be violated to be added."""
    first_core: int = 300
    """How many ways the first core has, beyond those that the relaxation is indifferent to."""
    widening: int = 3
    """How many times as many the next one has."""

    ticks_per_way_relaxed: float = 60
    ticks_per_way_in_core: float = 600
    """Both are counted before the model is solved, so that a search which takes turns with this one goes first."""


TUNING = Tuning()
