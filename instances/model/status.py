"""What is known of a request, and why."""

from enum import StrEnum


class Status(StrEnum):
    """What is known of a request."""

    OPTIMAL = "optimal"
    INFEASIBLE = "infeasible"
    FEASIBLE = "feasible"
    UNKNOWN = "unknown"
    ERROR = "error"

    @property
    def proved(self) -> bool:
        """Whether the question is settled."""
        return self in (Status.OPTIMAL, Status.INFEASIBLE)


class Reason(StrEnum):
    """Why a request is infeasible, or why its answer has no proof."""

    DISCONNECTED = "disconnected"
    CUT_NODE = "cut-node"
    BRIDGE = "bridge"
    OFF_ROUTE = "mandatory-off-route"
    LINKS_CONFLICT = "mandatory-links-conflict"
    NO_ROUTE = "no-route"
    UNPROTECTABLE = "unprotectable"
    OVER_LIMIT = "over-limit"
    NO_SOLUTION = "no-solution"
    MEMBER_INFEASIBLE = "member-infeasible"
    NOT_DIVERSE = "not-diverse"

    TIME_LIMIT = "time-limit"
    MEMORY_LIMIT = "memory-limit"
    PRECISION = "precision"
    HEURISTIC = "heuristic"
    SOLVER = "solver-failed"
    INTERRUPTED = "interrupted"
    DECLINED = "declined"

    PLANNED = "planned"
    TOO_LARGE = "too-large"
    TOO_FULL = "too-full"


class ErrorKind(StrEnum):
    """Whose fault it is that a row of a batch has the status `error`."""

    BAD_INPUT = "bad-input"
    WRONG_ANSWER = "wrong-answer"
    """A method's answer failed verification."""
    FAILURE = "failure"
    """viapath or its worker process broke down."""
