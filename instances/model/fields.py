"""Checks on the values of a request's fields. Each returns the value as it is kept, or raises `InputError`."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Mapping, Sequence
from decimal import Decimal
from numbers import Real
from typing import Any

from viapath.instances.errors import InputError, suggestion
from viapath.instances.model.amounts import NO_AMOUNTS, Amounts
from viapath.instances.model.link import Node
from viapath.instances.model.network import MAX_COST
from viapath.instances.names import native, normalize_name


def as_items(field: str, value: object) -> Iterable[object]:
    """A list, of which None is the empty one."""
    if (value := native(value)) is None:
        return ()
    if isinstance(value, str | bytes | Mapping) or not isinstance(value, Iterable):
        raise InputError(f"{field} must be a list, such as [{value!r}], not {value!r}.")
    return value


def as_node(field: str, value: object) -> Node:
    """A node's name."""
    if (value := native(value)) is None or isinstance(value, bool) or not isinstance(value, Hashable):
        raise InputError(f"{field}: {value!r} is not the name of a node.")
    return value


def as_link(field: str, value: object) -> object:
    """A link's id, or its two ends."""
    if isinstance(value := native(value), list | tuple) and len(value) == 2:
        return as_node(field, value[0]), as_node(field, value[1])
    if isinstance(value, str | int | float) and not isinstance(value, bool):
        return value
    raise InputError(f"{field}: {value!r} is not a link. Give its id, or its two ends.")


def as_group(field: str, value: object) -> str:
    """A risk group's name."""
    if isinstance(value, bool) or not isinstance(value, str | Real):
        raise InputError(f"{field}: {value!r} is not the name of a risk group.")
    return normalize_name(value)


def as_flag(field: str, value: object) -> bool:
    """True or false."""
    if not isinstance(native(value), bool):
        raise InputError(f"{field} must be true or false, not {value!r}.")
    return bool(value)


def as_id(value: object) -> str | int | None:
    """The name of a request, if it has one."""
    if isinstance(value := native(value), bool) or not isinstance(value, str | int | None):
        raise InputError(f"id must be a text or a whole number, not {value!r}.")
    return value


def as_amount(field: str, value: Any) -> float:
    """A number that links can sum to."""
    is_number = isinstance(value, Real | Decimal) and not isinstance(value, bool)
    if not (is_number and value == value and 0 <= value <= MAX_COST):
        raise InputError(f"{field} must be a finite number, 0 or more, not {value!r:.40}.")
    return float(value)


def as_demand(value: Any) -> float:
    """What a service takes of each of its links."""
    is_number = isinstance(value, Real | Decimal) and not isinstance(value, bool)
    if not (is_number and value == value and 0 < value <= MAX_COST):
        raise InputError(f"demand must be a number above 0, not {value!r:.40}.")
    return float(value)


def as_amounts(field: str, value: object) -> Amounts:
    """A number for each of some attributes."""
    if value is None:
        return NO_AMOUNTS
    if not isinstance(value, Mapping):
        raise InputError(f'{field} must give a number for each attribute, such as {{"delay": 400}}, not {value!r}.')
    for name in value:
        if not (isinstance(name, str) and name.strip()):
            raise InputError(f"{field}: {name!r} is not the name of an attribute.")
    numbers = {str(name): as_amount(f"{field}: {name}", number) for name, number in value.items()}
    return Amounts(numbers) if numbers else NO_AMOUNTS


def as_count(field: str, value: Any, least: int, most: int) -> int:
    """A whole number within a range."""
    if isinstance(value, bool) or not isinstance(value, Real) or value not in range(least, most + 1):
        raise InputError(f"{field} must be a whole number from {least} to {most}, not {value!r:.40}.")
    return int(float(value))


def as_choice(field: str, value: object, choices: Sequence[str]) -> str:
    """One of the choices."""
    if not isinstance(value, str) or value not in choices:
        raise InputError(f'{field} must be one of {", ".join(choices)}, not "{value}".{suggestion(value, choices)}')
    return choices[choices.index(value)]


def require_known(row: Mapping[str, Any], known: Sequence[str], subject: str) -> None:
    """Refuse a field that the subject does not have."""
    for name in row:
        if name not in known:
            raise InputError(f'{subject} has no field "{name}".{suggestion(name, known)} It has {", ".join(known)}.')
