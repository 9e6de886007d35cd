"""The benchmark's requests, and the answer keys that they may come from."""

import json
from collections.abc import Iterator
from functools import cache
from pathlib import Path
from typing import Literal, NamedTuple, TypeAlias

import viapath
from viapath import Network
from viapath.instances.model.question import Question, as_question

Value: TypeAlias = tuple[float, ...]
"""Shared nodes, shared links, shared groups where those count, and cost: what is minimised, in that order."""


class Case(NamedTuple):
    """A request on its network, with what a key says of it."""

    network: Network
    request: Question
    expected: tuple[Value, ...] | Literal["open"] = "open"
    """The optimum and then its alternatives; none if the request is infeasible."""
    attainable: Value | None = None
    """The value of some solution."""
    has_alternatives: bool = True
    """False where the key gives only the optimum."""


_KEY_ONLY = {"network", "directed", "expect", "next", "known", "by", "why"}
_WITHIN = {"d04": "steinlib", "hc12u": "steinlib", "rcsp": "published-limits", "drcr": "published-limits"}
"""The suites that are a part of another's key."""
_read = cache(viapath.read)


def from_keys(folder: Path, suite: str) -> Iterator[Case]:
    """Each line of a key is a request, with the path of its `network` from the folder's parent."""
    key = _WITHIN.get(suite, suite)
    for row in map(json.loads, (folder / f"{key}.jsonl").read_text().splitlines()):
        path = Path(row["network"])
        parts = {part for part in (path.stem, path.parent.name) if _WITHIN.get(part) == key}
        if parts != _WITHIN.keys() & {suite}:
            continue
        network = _read(folder.parent / path, directed=row.get("directed", False))
        request = as_question({name: value for name, value in row.items() if name not in _KEY_ONLY})
        if row["expect"] == "open":
            yield Case(network, request, "open", row.get("known") and _value(row["known"], request))
        else:
            values = tuple(_value(named, request) for named in (row["expect"], *row.get("next", ())) if named)
            yield Case(network, request, values, values[0] if values else None, "next" in row)


def _value(named: dict, request: Question) -> Value:
    groups = [named["shared_groups"]] if request.srlg and not request.protect.strict else []
    return named["shared_nodes"], named["shared_links"], *groups, named["cost"]
