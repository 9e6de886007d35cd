from types import SimpleNamespace

import pytest

from viapath import Reason
from viapath.instances.model.outcome import Outcome, Proof
from viapath.instances.runtime.budget import Budget, LimitReached
from viapath.instances.runtime.steps import Turn, run, take_turns


def search(name, steps, ending, budget, trace):
    for _ in range(steps):
        budget.spend(100)
        trace.append(name)
        yield
    if isinstance(ending, Reason):
        raise LimitReached(ending)
    return ending


def ending_of(*searches):
    """Each is a name, its steps, how it ends, and the rest of its turn. Returns the ending and who took each step."""
    budget, trace = Budget(), []
    turns = [Turn(search(*given[:3], budget, trace), *given[3:]) for given in searches]
    outcome = run(SimpleNamespace(steps=lambda: take_turns(turns, budget), outcome=Outcome), budget)
    return outcome.ending, "".join(trace)


def test_turns_go_by_work_share_and_start():
    assert ending_of(("a", 7, Proof.BOUND, 1), ("b", 9, None, 0.5, 250)) == (Proof.BOUND, "aaabaabaab")


@pytest.mark.parametrize("ending", [None, True, Reason.MEMORY_LIMIT])
def test_a_search_that_ends_without_a_proof_leaves_the_others_to_go_on(ending):
    assert ending_of(("a", 1, ending, 1), ("b", 3, Proof.EXHAUSTION, 1)) == (Proof.EXHAUSTION, "abbb")


def test_running_out_proves_nothing_and_a_heuristic_does_not_go_on_alone():
    assert ending_of(("a", 1, None, 1), ("h", 99, None, 1, 0, False)) == (Reason.HEURISTIC, "ah")
    assert ending_of(("a", 1, Reason.PRECISION, 1))[0] == Reason.PRECISION
