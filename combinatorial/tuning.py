"""Every number that steers the searches here. Each trades time for time: no value of any can make a proof wrong."""

from dataclasses import dataclass


@dataclass
class Tuning:
    """Work is in ticks, of about a microsecond."""

    # Distances and the estimate
    compiled_from: int = 150
    """Links. With fewer, calling SciPy costs more than it saves."""
    exact_up_to: int = 10
    """The most stops for which every order is tried. The table has 2 to the power of this many rows."""
    most_for_trees: int = 50
    """The most stops for which labelling has a turn. A label needs a spanning tree for each stop."""
    ascent_steps: int = 60
    """The subgradient steps for the spanning trees' multipliers."""

    # How dp shares its work
    head_start: float = 100_000
    """The work for which labelling runs alone. It ends most requests, and spares them the import of HiGHS."""
    label_share: float = 0.25
    """Its work after that, for each tick of branch-and-price."""
    head_start_by_trees: float = 25_000
    label_share_by_trees: float = 0.15
    """The same where the estimate is a spanning tree, which is weaker and dearer than the table."""
    head_start_for_total: float = 15_000
    label_share_for_total: float = 0.05
    """The same under `minimize: total`, where each set of critical risks needs a search for its own backup."""
    first_paths: float = 15_000
    first_paths_by_trees: float = 400_000
    """The most work for a first incumbent, before an exact search that needs one."""
    heuristic_share: float = 0.1
    """The work of each heuristic after that, for each tick of branch-and-price."""

    # Sides
    crossings_per_link: float = 0.1
    most_crossings: int = 150
    """A drawing with more crossings than either allows is not used."""

    # Labelling
    step: float = 2_000
    """The work between two points at which it can be paused."""
    spare_backups: int = 32
    """How many recent backups are tried before a new one is searched for."""
    walls_before_faces: int = 2
    """How often a walk may wall the backup in before the network is drawn."""

    # Branch-and-price
    legs_per_owner: int = 2
    """How many new columns from one passage a round may add."""
    first_penalty: float = 2
    """What an artificial variable costs, in typical legs. A low cost keeps the duals low, and pricing short."""
    penalty_growth: float = 6
    plunge: float = 0.2
    """A child is taken up at once if its bound is within this share of the way from the least bound to the cutoff."""
    strong_branchings: int = 4
    """How many candidates are tried out for one subproblem."""
    strong_iterations: int = 60
    """The simplex iterations for each side of a candidate."""
    contests_before_sides: int = 8
    """With many stops, in how many subproblems the paths may be in each other's way before they are given sides."""
    least_side_gain: float = 1
    great_side_gain: float = 3
    """In mean links' costs, what settling a face's side must promise to be branched on, and to go before a crossing."""
    most_sides: int = 5
    """The most faces whose sides the backup is held to. Each doubles its layer."""

    # Conflict-based search
    conflicts_tried: int = 4
    """How many conflicts in a row are tried, with no better one among them, before the best is branched on."""
    first_dive: int = 8
    dive_every: int = 32
    """At which subproblems the members choose in turn, to finish a solution. Most searches end before the first."""
    labels_per_node: float = 4
    """How many labels one route may take, for each node of the network, before `dp` is asked for it."""
    for_a_first_route: float = 3e6
    """The work that the heuristic, and then `dp`, may do for a member with many stops."""
    ticks_per_node: float = 300
    ticks_per_label: float = 8

    # ibaraki-bb
    subproblems_before_heuristic: int = 200

    # The heuristics
    beam_width: int = 6
    """A level keeps as many sub-paths as there are stops, up to this."""
    beam_memory: int = 64
    """The most discarded sub-paths that are kept for backtracking."""
    backtracks: int = 4
    orders: int = 16
    """The most orders that are negotiated once there is a solution. Until then, four times as many."""
    rounds: int = 30
    """Each of those orders is negotiated for so many rounds."""
    reorderings: int = 40
    rounds_per_reordering: int = 4
    """Beyond the table: how often the order is searched again, and the rounds for each."""
    guided_rounds: int = 12
    guided_pull: float = 0.9
    """The share by which a leg looks cheaper if the fractional solution has all of it."""
    first_congestion: float = 0.3
    """The first penalty for an overlap, as a share of a mean link's cost."""
    congestion_growth: float = 1.35
    hopeless: float = 1.2
    """An order is given up once its legs cost this many times the incumbent."""
    backup_weight: float = 0.02
    """How much the backup's length matters to it, where its cost is not minimised."""
    backups_first: int = 12
    """How many backups the method `heuristic` lays down first, where nothing else has found a solution."""
    work_beside_backup: float = 50_000
    greed: float = 1.15
    """The weight of the estimate in the search beside such a backup."""


TUNING = Tuning()
