"""The numbers that steer the search. None of them bears on what a certificate proves."""

from dataclasses import dataclass


@dataclass
class Tuning:
    """Each trades the work on one subproblem against the number of rounds or of subproblems."""

    first_legs: int = 6
    """The master starts with so many of the cheapest legs from each stop."""
    new_legs: int = 3
    """A round of pricing adds at most so many from each stop."""
    price_every: int = 8
    """Rows are cheaper to find than columns, and go first. But in every so many rounds, pricing does."""
    tailing_off: float = 0.05
    """Pricing stops once all that it could still gain is this share of what the bound lacks."""
    trial_rounds: int = 3
    """Strong branching prices each child so many times."""
    trial_share: float = 0.8
    """The most of all the master's solves that go to strong branching."""
    solves_before_embedding: int = 100
    """An embedding is large, and doubles the pricing. A search starts again with one after this many solves."""
    patience: int = 4
    """After so many branchings that are no better than an earlier one, the rest are passed over."""


TUNING = Tuning()
