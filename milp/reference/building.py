"""The models as plain Pyomo, for a user to change and solve."""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple, Self

import pyomo.core as pyo

from viapath.instances import InputError, ViapathError
from viapath.instances.formats.networks.graphs import NetworkLike, as_network
from viapath.instances.model.problem import Problem
from viapath.instances.model.question import Question, QuestionLike, as_question
from viapath.instances.model.request import BEYOND_THE_DISSERTATION
from viapath.instances.runtime.budget import Budget, LimitReached
from viapath.instances.runtime.shortest import with_shortest
from viapath.milp.families import Model
from viapath.milp.reference.cycles import add_forest, add_potentials
from viapath.milp.reference.flow import Flow
from viapath.milp.reference.inequalities import add_inequalities
from viapath.milp.reference.model import Q3
from viapath.milp.reference.search import solve_q3_tight


class Origin(NamedTuple):
    """What a model was built from. It keeps this as its attribute `viapath`, and so does a clone of it."""

    request: Question
    problem: Problem

    def __deepcopy__(self, _: object) -> Self:
        return self


def build_q3(network: NetworkLike, request: QuestionLike, *, tight: bool = False) -> Model:
    """A request or a diverse set as a plain Pyomo model. docs/reference/formulation.md lists its components.

    `tight` adds valid inequalities. They cut off no loopless solution, so they stay right beside any constraint of your
    own. For a `shortest` member, its own least cost is first found by HiGHS. `alternatives` are refused.

    >>> import viapath
    >>> model = build_q3(viapath.read("sndlib:polska"), viapath.Request("Gdansk", "Krakow", via=["Poznan"]))
    >>> len(model.active_arc), len(model.visit)
    (36, 1)
    """
    return _build(network, as_question(request), add_potentials, *[add_inequalities] * bool(tight))


def build_q2(network: NetworkLike, request: QuestionLike) -> Model:
    """Q3's flows and visits, with a forest in place of the potentials. Its size is nodes × links."""
    request = as_question(request)
    for field in (field for each in request.services for field in each.operators if field in BEYOND_THE_DISSERTATION):
        raise InputError(f'the model Q2 cannot honour "{field}". Q3 can.')
    return _build(network, request, add_forest)


def _build(network: NetworkLike, request: Question, *families: Callable[[Flow], None]) -> Model:
    problem = Problem.of(as_network(network), request)
    if problem.alternatives:
        raise InputError('one model has one optimum, so it cannot state "alternatives". The method q3 finds them.')
    try:
        problem = with_shortest(problem, lambda alone: solve_q3_tight(alone, Budget()))
    except LimitReached as limit:
        raise ViapathError(f"the least cost of a shortest member could not be proved: {limit.reason}.") from None
    q3 = Q3(problem, pyo.ConcreteModel(name="viapath"), Budget())
    q3.add_protection()
    for flow in q3.working:
        for add in families:
            add(flow)
    q3.add_objective()
    q3.block.viapath = Origin(request, problem)
    return q3.block
