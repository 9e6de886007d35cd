"""Columns that give the unit of another, as NetBox's "Length unit" does."""

from __future__ import annotations

from collections.abc import Sequence
from decimal import Decimal

from viapath.instances.formats.networks.draft import Draft
from viapath.instances.names import is_blank, normalize_name, words

_UNIT_WORDS = {"unit", "units", "uom", "currency"}
_MONEY_WORDS = {"cost", "price", "fee", "toll", "mrc", "nrc"}
_KILOMETRES = {
    name: Decimal(size)
    for size, names in {
        "1": "km kilometer kilometre",
        "0.001": "m meter metre",
        "0.00001": "cm centimeter centimetre",
        "1.609344": "mi mile",
        "0.0003048": "ft foot feet",
        "0.0000254": "in inch inche",
    }.items()
    for name in names.split()
}


def unit_columns(draft: Draft, amounts: Sequence[str]) -> dict[str, str]:
    """The title of the unit's column, for each of these columns that has one.

    It names that column, as "Length unit" does. A bare "Unit" or "Currency" is for the nearest before it, if any.
    """
    found, places = {}, {title: place for place, title in enumerate(draft.columns)}
    for title in draft.free:
        own = words(title.replace("UoM", "uom"))
        subject = set(own) - _UNIT_WORDS - {"of", "measure"}
        if title in amounts or _UNIT_WORDS.isdisjoint(own) or all(map(is_blank, draft.columns[title])):
            continue
        fitting = [amount for amount in amounts if subject <= set(words(amount))]
        if "currency" in own:
            fitting = [amount for amount in fitting if _MONEY_WORDS.intersection(words(amount))]
        elif not subject and any(_size(cell) for cell in draft.columns[title]):
            fitting = [amount for amount in fitting if {"length", "distance"}.intersection(words(amount))] or fitting
        if fitting:
            found[
                min(fitting, key=lambda amount: (places[amount] > places[title], abs(places[amount] - places[title])))
            ] = title
    return found


def in_one_unit(draft: Draft, title: str, numbers: Sequence[float | None], unit_title: str) -> Sequence[float | None]:
    """A column's numbers, in km if they are lengths in several units. Raises `InputError` at any other mixture."""
    units = ["" if is_blank(cell) else normalize_name(cell) for cell in draft.checked(unit_title)]
    firsts: dict[str, int] = {}
    for position, (number, unit) in enumerate(zip(numbers, units, strict=True)):
        if number and number > 0:
            firsts.setdefault(unit.casefold(), position)
    if len(firsts) < 2:
        return numbers
    if not all(map(_size, firsts)):
        first, *others = firsts.values()
        odd = next((position for position in others if not _size(units[position])), others[0])
        raise draft.error(
            draft.lines[odd],
            f'the {unit_title} of {draft.described(odd)} is "{units[odd]}", and that of {draft.described(first)} is '
            f'"{units[first]}". Give every {title} in one unit, or say --column "unused={unit_title}".',
        )
    draft.notes.append(f"Each {title} was converted to km from its {unit_title}.")
    return [
        float(Decimal(repr(number)) * _size(unit)) if number and number > 0 else number
        for number, unit in zip(numbers, units, strict=True)
    ]


def _size(unit: object) -> Decimal:
    """In km, or 0 if it is no unit of length."""
    name = str(unit).casefold()
    return _KILOMETRES.get(name) or _KILOMETRES.get(name.removesuffix("s") if len(name) > 2 else name, Decimal(0))
