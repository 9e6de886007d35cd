"""Every number that steers a plan's search. Each trades time for time: no value of any can make a proof wrong."""

from dataclasses import dataclass


@dataclass
class Tuning:
    """The search goes in rounds, and each has `growth` times the effort of the one before."""

    growth: int = 3
    patience: float = 60_000
    """The ticks for one search for one service. One that is cut short still gives a bound."""
    alone: float = 15
    """The first search for a service has so many times that, since it spares later ones."""
    pricings: int = 12
    """The most rounds of column generation for one objective."""
    near: float = 1e-4
    """The first time, column generation ends within this share of its bound."""
    penalty: float = 30
    """A unit of unserved demand weighs so many times the dearest service, while that is no hard constraint."""
    dive_steps: int = 60
    dive_pricings: int = 5
    dive_loss: float = 0.002
    """A dive fixes so many columns, and prices so often: each time that its value has risen by this share."""
    core_to_serve: int = 900
    core_to_save: int = 300
    """How many promising columns HiGHS chooses from, beyond one for each service, for either objective."""
    nodes: int = 50
    """Of HiGHS's branch and bound."""
    searches: int = 300
    """For the routes that pricing has not found."""
    node: float = 0.03
    """What a node of that search counts for, beside the search that it may need."""
    wave: int = 50
    """How many of those are sought at a time."""
    chunk: int = 25
    """The most searches in one task for another process."""


TUNING = Tuning()
