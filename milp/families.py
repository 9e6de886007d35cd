"""Pyomo components that are built under a budget, and that tolerate an empty sum."""

from collections.abc import Callable, Hashable, Iterable, Sequence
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
        variables[key] = component.add(
            tuple(key) if isinstance(key, tuple) else key
        )  # a NamedTuple would show in names
    return variables


def family(
    model: Model, keys: Iterable[Hashable], budget: Budget, name: str | None = None
) -> Callable[[Callable[..., Expression]], None]:
    """Decorate a rule to add it as a family of constraints, one for each key. By default it has the rule's name."""

    def add(rule: Callable[..., Expression]) -> None:
        constraints = pyo.Constraint(pyo.Any, doc=rule.__doc__)
        model.add_component(name or rule.__name__, constraints)
        for key in keys:
            budget.check()
            index = tuple(key) if isinstance(key, tuple) else key
            relation = rule(*index) if isinstance(index, tuple) else rule(index)
            if relation is not True:
                constraints[index] = impossible(model) if relation is False else relation

    return add


def add_row(model: Model, name: str, relation: Expression) -> None:
    """Add a constraint to a family that grows as the search goes on."""
    if model.component(name) is None:
        model.add_component(name, pyo.ConstraintList())
    if relation is not True:
        model.component(name).add(impossible(model) if relation is False else relation)


def total(variables: Sequence[Expression], less: Sequence[Expression] = ()) -> Expression:
    """The sum of some variables, less that of others."""
    terms = [*variables, *(MonomialTermExpression((-1, variable)) for variable in less)]
    return LinearExpression(terms) if terms else 0


def linear(terms: Iterable[tuple[float, Expression]]) -> Expression:
    """The sum of these multiples of variables. It is built flat, which is several times quicker than by sums."""
    monomials = [MonomialTermExpression(term) for term in terms]
    return LinearExpression(monomials) if monomials else 0


def impossible(model: Model) -> Expression:
    """What an empty sum cannot meet, in a form that solvers and model files accept."""
    if model.component("zero") is None:
        model.zero = pyo.Var(bounds=(0, 0))
    return model.zero >= 1
