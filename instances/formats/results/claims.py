"""Whether the summary and the loads that a workbook shows are those of its results."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Any

from viapath.instances.formats.results import summary
from viapath.instances.formats.tables.numbers import as_number
from viapath.instances.formats.tables.titles import plain_name
from viapath.instances.model.display import Cell, spelling_of, title_of
from viapath.instances.model.plan import Load
from viapath.instances.model.result import Result
from viapath.instances.model.shown import quoted, says
from viapath.instances.wording import Line

_OF_THE_RELAXATION = ("price", "gain")
_CHECKED = [column for column in summary.LOAD_COLUMNS if column not in _OF_THE_RELAXATION]


def summary_faults(
    sheets: summary.OtherSheets, results: Sequence[Result], common: Mapping[str, object]
) -> Iterator[str]:
    """Each count, sum or remark that is wrong, and each option for all rows that is not among those in `common`."""
    figures = *summary.statuses(results), *summary.totals(results), *summary.served(results)
    true: dict[str, Cell] = {figure.label.strip(): figure.value for figure in figures}
    if cost_name := next((result.cost_name for result in results if result.cost_name), None):
        true[summary.COSTED_BY] = cost_name
    options = dict(summary.for_all(common))
    remarks = {figure.label.strip(): figure.remark for figure in figures if figure.remark}
    remarks |= {title_of(name): remark for name, remark in summary.PLAN_REMARKS.items()}
    for label, cell in sheets.remarks:
        if label in remarks and not says(cell, remarks[label]):
            yield f"the remark on {label} is {quoted(cell)}, but should be {quoted(remarks[label])}"
    for label, cell in sheets.summary:
        if label in true and not says(cell, true[label]):
            yield f"{label} shows {quoted(cell)}, but the results have {quoted(true[label])}"
        elif label.startswith(summary.FOR_ALL) and not _lists(cell, options.get(label, "")):
            given = f"verify was given {quoted(options.get(label))}"
            yield f"{label} shows {quoted(cell)}, but {given}. Give it the options that made the results"


def _lists(cell: str, items: str) -> bool:
    return says(", ".join(sorted(cell.split(", "))), ", ".join(sorted(items.split(", "))))


def plan_in(lines: Sequence[Line]) -> dict[str, Any] | None:
    """The fields of a plan's JSON object, if this is a plan's summary."""
    stated = {
        plain_name(label): cell.lower() if (number := as_number(cell)) is None else number for label, cell in lines
    }
    return stated if {"unserved", "unserved_bound"} & stated.keys() else None


def load_faults(rows: Iterable[Mapping[str, Any]], loads: Iterable[Load]) -> Iterator[str]:
    """What is wrong with the rows of a sheet of loads, or with the loads of a plan's JSON object, in any order."""
    left: dict[str, list[dict[str, Any]]] = {}
    for load in loads:
        left.setdefault(load.link, []).append(summary.load_cells(load))
    for row in rows:
        ways = left.get(link := str(row.get("link")))
        if not ways:
            yield f"link {link} is listed too often, or is none of the network's"
            continue
        true = min(ways, key=lambda way: len(_differing(row, way)))
        ways.remove(true)
        for column in _differing(row, true):
            yield f"link {link}: {title_of(column)} shows {quoted(row[column])}, but is {quoted(true[column])}"
    yield from (f"link {link} is not listed" for link, ways in left.items() if any(way["load"] for way in ways))


def _differing(row: Mapping[str, Any], true: Mapping[str, Any]) -> list[str]:
    cells = {column: "" if row[column] is None else spelling_of(row[column]) for column in _CHECKED if column in row}
    return [column for column, cell in cells.items() if not says(cell, true[column])]
