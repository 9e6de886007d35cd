"""Pyomo components that are built under a budget, and that tolerate an empty sum."""

from collections.abc import Callable, Hashable, Iterable
from typing import Any, TypeAlias, TypeVar

import pyomo.core as pyo
from pyomo.core.expr import LinearExpression, MonomialTermExpression

from viapath.instances.runtime.budget import Budget

Model: TypeAlias = Any
"""A `pyomo.core.ConcreteModel`. Pyomo has no type annotations."""
Expression: TypeAlias = Any
Key = TypeVar("Key", bound=Hashable)


def add_variables(
    model: Model, name: str, keys: Iterable[Key], budget: Budget, domain: object
) -> dict[Key, Expression]:
    """Add the variables `model.name[key]`, and return them in a plain dictionary, which is quicker to index."""
    component = pyo.Var(pyo.Any, domain=domain, dense=False)
    model.add_component(name, component)
    variables = {}
    for key in keys:
        budget.check()
        variables[key] = component.add(key)
    return variables


def family(model: Model, keys: Iterable[Hashable], budget: Budget) -> Callable[[Callable[..., Expression]], None]:
    """Decorate a rule to add it as a family of constraints, with the rule's name, one for each key."""

    def add(rule: Callable[..., Expression]) -> None:
        constraints = pyo.Constraint(pyo.Any, doc=rule.__doc__)
        model.add_component(rule.__name__, constraints)
        for key in keys:
            budget.check()
            relation = rule(*key) if isinstance(key, tuple) else rule(key)
            if relation is not True:
                constraints[key] = impossible(model) if relation is False else relation

    return add


def linear(terms: Iterable[tuple[float, Expression]]) -> Expression:
    """The sum of these multiples of variables. It is built flat, which is several times quicker than by sums."""
    monomials = [MonomialTermExpression(term) for term in terms]
    return LinearExpression(monomials) if monomials else 0


def impossible(model: Model) -> Expression:
    """What an empty sum cannot meet, in a form that solvers and model files accept."""
    if model.component("zero") is None:
        model.zero = pyo.Var(bounds=(0, 0))
    return model.zero >= 1
