"""Every number that steers the method `milp`. Each trades time for time: no value of any can make a proof wrong."""

from dataclasses import dataclass, field

from viapath.instances.runtime.highs import Options

MIP_OPTIONS: Options = {
    "mip_allow_restart": False,
    "mip_detect_symmetry": False,
    "mip_heuristic_run_feasibility_jump": False,
    "mip_heuristic_run_rens": False,
    "mip_heuristic_run_rins": False,
    "mip_heuristic_run_root_reduced_cost": False,
    "mip_pscost_minreliable": 0,
}
"""For HiGHS on a Pyomo model. On paths, these parts of it cost more than they find."""


@dataclass
class Tuning:
    """Effort is counted in solves of the restricted master problem."""

    # Column generation
    first_legs: int = 6
    """How many of the cheapest legs from each passage the master starts with."""
    legs_per_passage: int = 3
    """How many more a round may add."""
    price_every: int = 8
    """Rows are cheaper to find than columns, and go first. But only pricing gives a bound, so this often it does."""
    idle: int = 30
    """After how many solves without a part in the solution a row or a column may be dropped."""

    # The tree
    fix_every: int = 3
    """The levels between two rounds of reduced-cost fixing."""
    plunge: float = 0.25
    """A child is taken next, while the basis suits it, if its bound lies within this share of the gap."""
    poor: float = 0.25
    """A solution that costs this share more than the bound is poor. Until there is a better, the search plunges."""
    dive_share_while_poor: float = 0.4
    dive_share: float = 0.1
    """The most of all effort that goes to dives."""
    dead_ends: int = 3
    """After so many, a dive is given up."""

    # The choice of a branching
    first_gains: dict[str, float] = field(
        default_factory=lambda: {
            "face": 1.5,
            "direction": 2,
            "group": 2,
            "turn": 1.5,
            "successor": 1,
            "owner": 0.5,
            "fork": 0.25,
        }
    )
    """The per cent of the bound that each kind of branch is taken to gain, before any has been tried."""
    most_gain: float = 0.2
    """A gain counts as no more than this share of the bound, so that an infeasible branch does not drown the others."""
    strong_rounds: int = 2
    """The rounds of column generation for each branch that is tried out."""
    strong_share: float = 0.6
    """The most of all effort that goes to strong branching. None does before there is a solution."""
    lookahead: int = 4
    """After so many candidates that are no better than an earlier one, the rest are passed over."""

    # The Pyomo model, for a named solver
    first_core: int = 150
    """Variables."""
    core_growth: int = 3
    """How many times as large each core is as the one before."""

    # Cutting planes, for a diverse set
    most_legs: int = 12
    """With more stops, a member has one flow for all its legs. That is smaller, and cuts make it tight."""
    violation: float = 0.02
    """By how much a subtour cut must be violated to be added."""
    first_ways: int = 300
    """How many ways the first core has, beyond those that the relaxation is indifferent to."""
    ticks_per_way_relaxed: float = 60
    ticks_per_way_in_core: float = 600
    """Both are counted before the model is solved, so that a search which takes turns with this one goes first."""

    # Q3 with its valid inequalities
    cut_rounds: int = 300
    """The most relaxations that are solved before an integer solve."""


TUNING = Tuning()
