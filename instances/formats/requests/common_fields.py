"""Fields that are given once for all the requests of a file."""

from collections.abc import Mapping
from typing import Any

from viapath.instances.errors import InputError
from viapath.instances.model.diverse_set import ROUTE_FIELDS
from viapath.instances.model.fields import as_amounts, as_items

_EXCLUSIONS = ("avoid", "avoid_links", "avoid_groups")
_AMOUNTS = ("limits", "backup_limits", "at_least")
_OF_BACKUPS = ("srlg", "backups", "backup_limits")
"""These pass over a request that asks for no backup."""


def with_common(fields: Mapping[str, Any], common: Mapping[str, Any]) -> dict[str, Any]:
    """Exclusions add to a request's own, and other values fill its blanks. A set's members each get those of a route.

    >>> with_common({"avoid": ["a"], "limits": {"hops": 3}}, {"avoid": ["b"], "limits": {"hops": 9, "delay": 5}})
    {'avoid': ['a', 'b'], 'limits': {'hops': 3.0, 'delay': 5}}
    """
    if not common:
        return dict(fields)
    if "members" not in fields:
        names = [name for name in common if not (fields.get("protect") == "none" and name in _OF_BACKUPS)]
        return {**fields, **{name: _merged(name, fields.get(name), common[name]) for name in names}}
    if common.get("alternatives"):
        raise InputError("alternatives were asked for all rows, but a diverse set can have none.")
    of_routes = {name: value for name, value in common.items() if name in ROUTE_FIELDS}
    of_the_set = {name: value for name, value in common.items() if name in ("protect", "srlg") and name not in fields}
    members = [
        with_common(member, of_routes) if isinstance(member, Mapping) else member
        for member in as_items("members", fields["members"])
    ]
    return {**fields, **of_the_set, "members": members}


def _merged(field: str, own: object, common: Any) -> object:
    if field in _EXCLUSIONS:
        return [*as_items(field, own), *common]
    if field in _AMOUNTS:
        amounts = as_amounts(field, own)
        stated = set(map(str.casefold, amounts))
        return {**amounts, **{name: number for name, number in common.items() if name.casefold() not in stated}}
    return common if own in (None, [], ()) else own
