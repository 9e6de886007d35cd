"""The sheets beside a workbook's results: the summary, and a plan's loads. They are written here, and read back."""

from __future__ import annotations

import os
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

from viapath.instances.formats.results.columns import unescaped
from viapath.instances.formats.results.sheets import Value
from viapath.instances.formats.sources import Source
from viapath.instances.formats.tables.finding import records
from viapath.instances.formats.tables.titles import plain_name
from viapath.instances.formats.text import Text
from viapath.instances.model.amounts import plain_number
from viapath.instances.model.costs import rounded_sum
from viapath.instances.model.display import spelling_of, title_of
from viapath.instances.model.plan import Load, Plan
from viapath.instances.model.result import Result
from viapath.instances.model.status import Status
from viapath.instances.wording import format_cost

SUMMARY, LOADS = "Summary", "Loads"
NETWORK, COSTED_BY, FOR_ALL = "Network", "Costed by", "For all: "
USE = "use_(%)"
LOAD_COLUMNS = (*Load._fields[:3], USE, *Load._fields[3:])

_MEANINGS = {
    Status.OPTIMAL: "routed, and proved best",
    Status.INFEASIBLE: "proved to have no route that meets the request",
    Status.FEASIBLE: "routed, without a proof that it is best",
    Status.UNKNOWN: "neither routed nor proved infeasible",
    Status.ERROR: "the request could not be read or answered",
}
PLAN_REMARKS = {
    "demand": "that of all the requests",
    "unserved": "the demand that is left out",
    "unserved_bound": "no plan leaves out less",
    "cost": "demand × the cost of all of a service's paths",
    "bound": "no plan that leaves no more out costs less",
}
KEY_TO_A_PLAN = (
    ("In Results", "feasible: served. unknown: left out. infeasible: impossible even alone"),
    ("Load", "all paths, backups too"),
    ("Working", "the paths that carry traffic while nothing has failed"),
    ("Worst", "the most traffic after any one failure"),
    ("Price", "what a unit more of capacity would save, if services could be split"),
    ("Gain", "how much more demand that unit would let be served"),
)


class Figure(NamedTuple):
    """A line of the summary."""

    label: str
    value: str | float
    remark: str | None = None


def statuses(results: Sequence[Result]) -> list[Figure]:
    """How many results there are, and how many have each status."""
    counts = Counter(result.status for result in results)
    each = (Figure(f"   {status}", counts[status], _MEANINGS[status]) for status in Status)
    return [Figure("Requests", len(results)), *each]


def totals(results: Sequence[Result]) -> Iterator[Figure]:
    """What the results cost together, and how many of them share something."""
    total = plain_number(rounded_sum(result.cost or 0 for result in results))
    yield Figure("Total cost", total or 0, "the sum of the column Cost")
    for kind, name in (("nodes", "a node"), ("links", "a link"), ("groups", "a risk group")):
        yield Figure(f"Requests that share {name}", sum(bool(getattr(each, f"shared_{kind}")) for each in results))


def served(results: Sequence[Result]) -> list[Figure]:
    """How many services a plan has, and how many of them it serves."""
    return [Figure("Services", len(results)), Figure("Served", sum(bool(result.paths) for result in results))]


def of_a_plan(plan: Plan) -> Iterator[Figure]:
    """The fields of a plan's JSON object, under their names."""
    yield Figure("Status", str(plan.status), plan.reason and f"it has no proof: {plan.reason}")
    yield from (Figure(title_of(name), getattr(plan, name), said) for name, said in PLAN_REMARKS.items())


def for_all(common: Mapping[str, object]) -> list[tuple[str, str]]:
    """The options that hold for all rows."""
    return [(FOR_ALL + name, _worded(value)) for name, value in common.items()]


def _worded(value: object) -> str:
    if isinstance(value, Mapping):
        return ", ".join(f"{name}={format_cost(number)}" for name, number in value.items())
    if isinstance(value, tuple):
        return ", ".join(" – ".join(item) if isinstance(item, tuple) else str(item) for item in value)
    return str(value)


def load_cells(load: Load) -> dict[str, Value]:
    """A row of the loads, by column."""
    ends = {"source": spelling_of(load.source), "target": spelling_of(load.target)}
    return load.to_dict() | ends | {USE: round(100 * load.use, 1)}


class OtherSheets(NamedTuple):
    """What a workbook shows beside its results."""

    summary: Sequence[tuple[str, str]] = ()
    """The label and the value of each line."""
    remarks: Sequence[tuple[str, str]] = ()
    """The label and the remark of each line that has one."""
    loads: Sequence[Mapping[str, str]] | None = None
    unread: Sequence[str] = ()
    """The titles of the sheets that its reader has added."""

    @classmethod
    def of(cls, path: str | os.PathLike[str], results: Text) -> OtherSheets:
        """The summary and the loads are known by their labels, so they may have been renamed."""
        found, unread = cls(), []
        for sheet in Source(path).sheets if results.first_row is not None else ():
            if sheet.text.name == results.name:
                continue
            rows = [list(map(unescaped, cells)) for _, cells in records(sheet.text, ",")]
            lines = [(label, [*rest, ""][0]) for label, *rest in rows]
            header = next((row for row in rows if {"link", "load"} <= set(map(plain_name, row))), None)
            if header and found.loads is None:
                columns = [USE if plain_name(title) == plain_name(USE) else plain_name(title) for title in header]
                below = (dict(zip(columns, row, strict=True)) for row in rows[rows.index(header) + 1 :])
                found = found._replace(loads=[row for row in below if row["link"] and row.get("source") != ""])
            elif not found.summary and (sheet.title == SUMMARY or COSTED_BY in dict(lines)):
                found = found._replace(summary=lines, remarks=[(row[0], row[2]) for row in rows if any(row[2:3])])
            else:
                unread.append(sheet.title)
        return found._replace(unread=unread)
