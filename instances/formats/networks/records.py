"""JSON objects as the rows of a table: nested fields become columns such as `src.port`, and two of those the ends."""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Mapping, Sequence
from itertools import product
from typing import Any, TypeAlias

from viapath.instances.errors import InputError
from viapath.instances.formats.networks.meanings import names_risk_groups
from viapath.instances.formats.tables.finding import DATE
from viapath.instances.formats.tables.overrides import Overrides
from viapath.instances.formats.tables.titles import ENDS, meaning
from viapath.instances.names import is_blank, normalize_name

Fields: TypeAlias = dict[str, Any]

_BOTH_ENDS = re.compile(r"end[-_]?points|ends|terminations", re.IGNORECASE)
_IDENTIFYING = re.compile(r"(^|[-_.])(id|name|value)$", re.IGNORECASE)
_SAMPLE = 200


def flattened(item: Mapping[str, Any], prefix: str = "", lists: bool = True) -> Fields:
    """An object's fields, and those of the objects in it. Without `lists`, a list of objects stays one field.

    >>> flattened({"te": {"srlgs": [{"srlg": 7}]}, "endpoints": ["r1", "r2"], "spans": [{"duct": 1}, {"duct": 2}]})
    {'te.srlgs': [7], 'endpoints.a': 'r1', 'endpoints.z': 'r2', 'spans.duct': [1, 2]}
    """
    flat: Fields = {}
    for key, value in item.items():
        if isinstance(value, list) and len(value) == 2 and _BOTH_ENDS.fullmatch(key):
            value = dict(zip("az", value, strict=True))
        elif isinstance(value, list) and value and isinstance(value[0], dict):
            if names_risk_groups(key):
                value = [identity_of(each, each) if isinstance(each, dict) else each for each in value]
            elif lists and all(isinstance(each, dict) for each in value):
                value = value[0] if len(value) == 1 else _as_one(value)
        flat |= flattened(value, f"{prefix}{key}.", lists) if isinstance(value, dict) else {prefix + key: value}
    return flat


def _as_one(items: Sequence[Fields]) -> Fields:
    """Each field with all its values. A text on which they agree, such as two ports' device, stands alone."""
    found: dict[str, list[Any]] = defaultdict(list)
    for item in items:
        for title, value in flattened(item).items():
            found[title] += value if isinstance(value, list) else [value]
    agreed = {title: own[0] for title, own in found.items() if own and own == [str(own[0])] * len(items)}
    return {**found, **agreed}


def identity_of(item: Mapping[str, Any], default: object) -> object:
    """What an object is called: its only value, or else its first id or name."""
    names = (value for key, value in item.items() if is_name(value) and (len(item) == 1 or _IDENTIFYING.search(key)))
    return next(names, default)


def is_name(value: object) -> bool:
    """Whether a value can name a node."""
    return isinstance(value, str | int | float) and not isinstance(value, bool) and not is_blank(value)


def names_under(title: str, rows: Sequence[Fields]) -> list[str | None]:
    """Each row's value as a name, if it can be one."""
    return [normalize_name(value) if is_name(value := row.get(title)) else None for row in rows]


def end_titles(rows: Sequence[Fields], overrides: Overrides) -> tuple[str, str] | None:
    """The columns that --column names as the ends, or else the two that fit best. None if the rows have no ends."""
    titles = list(dict.fromkeys(title for row in rows for title in row))
    given = {role: title for title, role in overrides.roles_among(titles).items()}
    wanted, offers = dict(overrides.roles), []
    for end in ENDS:
        if end in wanted:
            offers.append({given[end]: (0, 0, False)} if end in given else {})
        else:
            offers.append({it: doubt for it in titles if (doubt := _doubt(it, end)) and it not in given.values()})
    names = {title: _sample(title, rows) for offer in offers for title in offer}
    ranks = {
        (source, target): (names[source].isdisjoint(names[target]), mine != theirs, max(mine, theirs))
        for (source, mine), (target, theirs) in product(offers[0].items(), offers[1].items())
        if names[source] and names[target]
    }
    best = sorted(ranks, key=ranks.__getitem__)[:2]
    if len(best) == 2 and ranks[best[0]] == ranks[best[1]]:
        choices = " or ".join(f'"{source}" and "{target}"' for source, target in best)
        raise InputError(f"the ends can be {choices}. Choose with --column source=TITLE --column target=TITLE.")
    return best[0] if best else None


def _doubt(title: str, end: str) -> tuple[int, int, bool] | None:
    """How doubtful it is that a title names this end: by the outer keys left out, by its words, and if it is no id."""
    keys = title.split(".")
    for outer in range(len(keys)):
        doubt, field = meaning(".".join(keys[outer:]))
        if field == end:
            return outer, doubt, title.lower().endswith("name")
    return None


def _sample(title: str, rows: Sequence[Fields]) -> set[str]:
    """Some of a column's names. A date is none."""
    filled = [row for row in rows if title in row][:_SAMPLE]
    return {name for name in names_under(title, filled) if name and not DATE.fullmatch(name)}


def key_title(rows: Sequence[Fields], ends: set[str]) -> tuple[int, str]:
    """How many of the links' ends these rows of nodes have, and the column in which they do. No value repeats there."""
    best = 0, ""
    for title in dict.fromkeys(title for row in rows for title in row):
        names = list(filter(None, names_under(title, rows)))
        if len(distinct := set(names)) == len(names) and len(distinct & ends) > best[0]:
            best = len(distinct & ends), title
    return best
