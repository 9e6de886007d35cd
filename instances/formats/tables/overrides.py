"""What the user says a table means: the roles of its columns (--column), and which of its rows count (--where)."""

from __future__ import annotations

import re
from collections import Counter, defaultdict
from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from datetime import datetime
from operator import ge, gt, le, lt
from typing import Any, NamedTuple, TypeAlias

from viapath.instances.errors import InputError, listed, suggestion, together
from viapath.instances.formats.tables.error_values import is_error_value, no_value
from viapath.instances.formats.tables.numbers import column_of_numbers
from viapath.instances.names import is_blank, normalize_name, titles_like, words

UNUSED = "unused"
"""The role of a column that has no effect."""
LINK_ROLES = ("id", "source", "target", "cost", "reverse_cost", "oneway", "srlg", UNUSED)

Roles: TypeAlias = Mapping[str, str | Sequence[str]]
"""A title for each role, or several for `srlg` and `unused`."""
Where: TypeAlias = Mapping[str, object]
"""A value for each title, or a list of alternatives. A title may end in another comparison, as "capacity >=" does."""

_ORDERS: Mapping[str, Callable[[Any, Any], bool]] = {"<": lt, "<=": le, ">": gt, ">=": ge}
_SIGNS = "!<>=~^$*|&"
_DAY = re.compile(r"\d{4}-\d\d-\d\d")
_NO_VALUE = re.compile(r"[-–—?]*|n[/.]?a\.?|nan|none|null|tb[acd]|unknown", re.IGNORECASE)


class Overrides(NamedTuple):
    """The flags for one table. The errors that its methods raise do not name the file."""

    roles: tuple[tuple[str, str], ...] = ()
    """Pairs of a role and a title."""
    where: tuple[tuple[str, str], ...] = ()
    """Pairs of a title and a value."""
    optional: frozenset[str] = frozenset()
    """The titles that the command's other table answers to, so that this one need not."""
    snap: float | None = None
    """Within how many metres the ends of lines on a map are one node."""

    @classmethod
    def of(cls, roles: Roles | None, where: Where | None) -> Overrides:
        """From the arguments of `read`."""
        named = tuple(("_".join(words(role)), title) for role, title in _pairs("columns", roles))
        return cls(named, _pairs("where", where))

    def roles_among(self, titles: Collection[str]) -> dict[str, str]:
        """The role of each of these titles that was given one."""
        given: dict[str, str] = {}
        for role, wanted in self.roles:
            if (title := find_title(wanted, titles)) is not None and given.setdefault(title, role) != role:
                raise InputError(f'--column gives "{title}" two roles, {given[title]} and {role}. Choose one.')
        return given

    def check(self, titles: Collection[str], repeatable: Collection[str] = ()) -> None:
        """Raise `InputError` if a title is not there, or a role that is not `repeatable` goes to two columns."""
        flags = {title: "--column" for _, title in self.roles} | {title: "--where" for title, _ in self.where}
        if absent := [it for it in flags if find_title(it, titles) is None and it not in self.optional]:
            faults = [f'no column "{it.rstrip(_SIGNS)}" for {flags[it]}.{suggestion(it, titles)}' for it in absent]
            known = [f"The columns are {listed(filter(None, titles), 30)}."] if any(titles) else []
            raise InputError(together([*faults, *known]))
        for role, count in Counter(self.roles_among(titles).values()).items():
            if count > 1 and role != UNUSED and role not in repeatable:
                raise InputError(f"--column gives the role {role} to {count} columns. Choose one.")

    def select(
        self, titles: Collection[str], cells_of: Callable[[str], Sequence[object]], place_of: Callable[[int], str]
    ) -> Selection:
        """The rows that meet every comparison, and have one of the values that were given for each title.

        `place_of` names a row in an error, given its position.
        """
        values, optional = defaultdict(list), set()
        for wanted, value in self.where:
            if (title := find_title(wanted, titles)) is not None:
                values[title, "=" if wanted == title else _comparison(wanted, title)].append(value)
                optional |= {title} if wanted in self.optional else set()
        applied, notes, kept = list[str](), list[str](), None
        for (title, sign), given in values.items():
            texts = ["" if is_blank(cell) else normalize_name(cell) for cell in cells_of(title)]
            for text in filter(is_error_value, distinct := dict.fromkeys(texts)):
                raise InputError(no_value(f"one {title}", text))
            if sign in _ORDERS:
                matching: set[str] | None = _in_order(title, sign, given, texts, place_of, notes)
            else:
                matching = _equal(title, sign, given, distinct, title in optional, notes)
            if matching is not None:
                applied += [title] * (title not in applied)
                kept = [i for i in (range(len(texts)) if kept is None else kept) if texts[i] in matching]
        if kept == [] and (len(values) > 1 or any(sign != "=" for _, sign in values)):
            raise InputError(f"no row meets --where for {' and '.join(applied)}{' together' * (len(applied) > 1)}.")
        return Selection(kept, applied, notes)


def _comparison(wanted: str, title: str) -> str:
    """The sign at the end of a condition's title, which is not the column's own."""
    sign = wanted[len(wanted.rstrip(_SIGNS)) :].removeprefix(title[len(title.rstrip(_SIGNS)) :]) or "="
    if sign not in ("=", "!=", *_ORDERS):
        raise InputError(f'--where cannot compare by "{sign}". It takes =, !=, <, <=, > and >=.')
    return sign


def _equal(
    title: str, sign: str, given: Sequence[str], texts: Collection[str], is_optional: bool, notes: list[str]
) -> set[str] | None:
    """The texts that are, or with != are not, among those given. None if the condition is the other table's."""
    known, wanted = {text: _comparable(text) for text in texts}, set(map(_comparable, given))
    matching = {text for text, value in known.items() if value in wanted}
    if known and (absent := [value for value in given if _comparable(value) not in known.values()]):
        lack = f'row has the {title} "{absent[0]}".{suggestion(absent[0], known)}'
        if not matching and sign == "=":
            if not is_optional:
                raise InputError(f"no {lack} The values are {listed(text or '(empty)' for text in known)}.")
            notes.append(f"--where keeps all rows of this table, since no {lack}")
            return None
        notes += [] if is_optional else [f"No {lack}"]
    return matching if sign == "=" else known.keys() - matching


def _in_order(
    title: str, sign: str, given: Sequence[str], texts: Sequence[str], place_of: Callable[[int], str], notes: list[str]
) -> set[str]:
    """The texts that compare so with each of those given. All must be dates, or numbers of one kind, or blank."""
    distinct = dict.fromkeys(texts)
    filled = [text for text in distinct if not _NO_VALUE.fullmatch(text)]
    every, are_dates = [*given, *filled], all(map(_DAY.fullmatch, given))
    values = list(map(_day, every)) if are_dates else column_of_numbers(every, ",", title)
    for text in (text for text, value in zip(every, values, strict=True) if value is None):
        kind = "dates such as 2026-01-31" if are_dates else "numbers in one unit, or dates such as 2026-01-31"
        place = "" if text in given else f" ({place_of(texts.index(text))})"
        raise InputError(f'--where {title}{sign}{given[0]} compares {kind}, and "{text}"{place} is no such value.')
    if len(filled) < len(distinct):
        notes.append(f"--where leaves out the rows that have no {title}.")
    bounds, cells = values[: len(given)], zip(filled, values[len(given) :], strict=True)
    return {text for text, own in cells if all(_ORDERS[sign](own, bound) for bound in bounds)}


def _day(text: str) -> float | None:
    """The number of the day on which an ISO date or time falls."""
    try:
        return datetime.fromisoformat(text).toordinal() if _DAY.match(text) else None
    except ValueError:
        return None


NO_OVERRIDES = Overrides()


class Selection(NamedTuple):
    """What --where leaves of a table."""

    kept: list[int] | None
    """The rows' positions, or None for all."""
    titles: list[str]
    notes: list[str]


def find_title(wanted: str, titles: Collection[str]) -> str | None:
    """The title that is meant: the very one, or else the only one that is spelt alike."""
    if wanted and wanted in titles:
        return wanted
    if (bare := wanted.rstrip(_SIGNS).rstrip()) and bare in titles:
        return bare
    alike = titles_like(wanted, titles)
    return alike[0] if len(alike) == 1 else None


def _pairs(argument: str, given: Mapping[str, object] | None) -> tuple[tuple[str, str], ...]:
    if not isinstance(given, Mapping | None):
        raise InputError(f'{argument} must be a dictionary, such as {{"Status": "In service"}}, not {given!r:.60}.')
    pairs = []
    for key, value in (given or {}).items():
        values = list(value) if isinstance(value, Iterable) and not isinstance(value, str) else [value]
        if not values:
            raise InputError(f'{argument} gives nothing for "{key}".')
        pairs += [(normalize_name(key), "" if is_blank(each) else normalize_name(each)) for each in values]
    return tuple(pairs)


def _comparable(text: str) -> str:
    """A value without its case and its spacing, and 7.0 as 7."""
    text = " ".join(text.casefold().split())
    return text[:-2] if text.endswith(".0") and text[:-2].lstrip("-").isdigit() else text
