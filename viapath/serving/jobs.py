"""What the worker's process does."""

from contextlib import suppress
from functools import partial
from typing import Any

from viapath.answers.progress import Progress
from viapath.explaining import explanation_of
from viapath.instances import DiverseSet, Link, Member, Network, Request, Result, Status, ViapathError
from viapath.instances.model.question import Question
from viapath.instances.runtime.budget import Budget
from viapath.methods.table import load
from viapath.solving import solve


def answer(network: Network, request: Question, certify: bool, progress: Progress | None, **solving: Any) -> Result:
    """The result, and if it is infeasible its explanation, within the one time limit."""
    budget = Budget(solving["time_limit"], solving["memory_limit"])
    result = solve(network, request, **solving, progress=progress, certify=certify)
    if result.status != Status.INFEASIBLE:
        return result
    return explanation_of(network, request, result, partial(solve, network, **solving), budget).as_result()


def warm_up(**solving: Any) -> None:
    """Answer one question of each kind on a triangle, so that no click has to wait for an import."""
    triangle = Network([Link(u + v, u, v, 1) for u, v in ("ab", "bc", "ac")])
    pair = DiverseSet([Member("a", "b"), Member("a", "c")])
    if solving["method"] == "auto":  # it turns to milp only when a request is hard
        load("milp")
    for request in (Request("a", "c", via=["b"]), Request("a", "c", avoid=["b"]), pair):
        with suppress(ViapathError):
            answer(triangle, request, True, None, **solving)
