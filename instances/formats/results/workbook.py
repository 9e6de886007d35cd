"""Results as a workbook to pass on. What only a program reads stands in hidden columns, and so sorts with its row."""

from __future__ import annotations

import io
import json
import re
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from viapath.instances.errors import InputError
from viapath.instances.formats.results import summary
from viapath.instances.formats.results.carried import typed
from viapath.instances.formats.results.columns import COLUMNS, carried_title, is_own
from viapath.instances.formats.results.sheets import SheetColumn, Value, as_text, book_in
from viapath.instances.formats.results.table import flat_row
from viapath.instances.model.display import AT_RISK, FOR_PEOPLE, LONGEST_CELL, Display, title_of
from viapath.instances.model.plan import Plan
from viapath.instances.model.result import Result
from viapath.instances.model.status import Reason, Status
from viapath.instances.wording import Line

MOST_ROWS = 2**20 - 1
"""Excel's limit, less the header."""
_ALWAYS_SHOWN = ("id", "source", "target", "status", "cost", "active_route", "active_link_ids")
_COLOURS = {
    Status.INFEASIBLE: "#FDE3C8",
    Status.FEASIBLE: "#FFF6C8",
    Status.UNKNOWN: "#FFF6C8",
    Status.ERROR: "#F8D0D0",
}


def require_room(count: int) -> None:
    """Raise `InputError` if a sheet cannot hold that many results."""
    if count > MOST_ROWS:
        raise InputError(f"a workbook holds {MOST_ROWS:,} results, and these are {count:,}. Write CSV or JSON Lines.")


def workbook(results: Sequence[Result], display: Display, setting: Sequence[Line], inputs: str | None = None) -> bytes:
    """An .xlsx file of results. The summary begins with the lines of `setting`. `inputs` is the rows' digest."""
    with book_in(file := io.BytesIO()) as book:
        book.add_table("Results", list(_columns(results, display, inputs)))
        statuses = [figure for figure in summary.statuses(results) if figure.value]
        book.add_list(summary.SUMMARY, [setting, statuses, list(summary.totals(results))])
    return file.getvalue()


def plan_workbook(plan: Plan, display: Display, setting: Sequence[Line]) -> bytes:
    """The same for a plan, with a sheet of its loads, the fullest first."""
    loads = [summary.load_cells(load) for load in sorted(plan.loads, key=lambda load: -load.use)]
    with book_in(file := io.BytesIO()) as book:
        book.add_table("Results", list(_columns(plan.results, display, None)))
        book.add_table(summary.LOADS, [_column(name, loads) for name in summary.LOAD_COLUMNS])
        figures = [*summary.of_a_plan(plan), *summary.served(plan.results)]
        book.add_list(summary.SUMMARY, [setting, figures, summary.KEY_TO_A_PLAN])
    return file.getvalue()


def _columns(results: Sequence[Result], display: Display, inputs: str | None) -> Iterator[SheetColumn]:
    """Those to read, then the carried ones, and the hidden ones last."""
    rows = [_flat(result, display.in_a_workbook(), inputs) for result in results]
    shown = list(_shown(rows, display))
    is_a_plan = any(result.reason == Reason.PLANNED for result in results)
    colours = {str(status): colour for status, colour in _COLOURS.items() if not is_a_plan or status != Status.FEASIBLE}
    coloured = {"status": colours, "at_risk": dict.fromkeys(AT_RISK, _COLOURS[Status.INFEASIBLE])}
    yield from (_column(name, rows)._replace(colours=coloured.get(name, {})) for name in shown)
    for title in dict.fromkeys(title for result in results for title in result.extra):
        cells = typed([result.extra.get(title) for result in results])
        yield SheetColumn(carried_title(title) if is_own(title) else title, cells)
    yield from (_column(name, rows)._replace(shown=False) for name in COLUMNS if name not in (*shown, *FOR_PEOPLE))


def _shown(rows: Sequence[Mapping[str, Any]], display: Display) -> Iterator[str]:
    """The routes, then their details, then what was asked. A column that would say nothing is left out."""
    tells = {
        "bound": any(row["status"] == Status.FEASIBLE and row["reason"] != Reason.PLANNED for row in rows),
        "active_cost": any(row["active_cost"] not in (None, row["cost"]) for row in rows),
        **dict.fromkeys(_ALWAYS_SHOWN, True),
    }
    order = (
        *("id", "source", "target", "status", "cost", "bound", "active_route", "active_cost"),
        *("backup_route", "backup_cost", "at_risk", "shared", "protection", *display.totals),
        *("active_link_ids", "backup_link_ids"),
        *("mandatory_nodes", "mandatory_links", "other_constraints", "diverse_set", "alternative_routes"),
        *("certified", "message", "conflict", "strongest", "notes"),
    )
    return (name for name in order if tells.get(name, any(row[name] is not None for row in rows)))


def _flat(result: Result, display: Display, inputs: str | None) -> dict[str, Any]:
    flat = flat_row(result.to_dict() | {"inputs": inputs}, display.cells(result))
    flat["notes"] = "\n".join(result.notes) or None
    flat["message"] = flat["message"] or (flat["reason"] if result.status == Status.ERROR else None)
    return flat


def _column(name: str, rows: Sequence[Mapping[str, Any]]) -> SheetColumn:
    return SheetColumn(title_of(name), [_cell(name, row[name]) for row in rows])


def _cell(column: str, value: object) -> Value:
    """An id that is a plain whole number is stored as one, so that it sorts. A node's name never is."""
    if column == "id" and re.fullmatch(r"0|[1-9][0-9]{0,10}", str(value)):
        return int(str(value))
    if isinstance(value, str):
        is_cut = column in FOR_PEOPLE and len(value) > LONGEST_CELL
        return as_text(f"{value[: LONGEST_CELL - 1]}…" if is_cut else value)
    if value is None or (type(value) in (int, float) and column not in ("id", "source", "target")):
        return value  # type: ignore[return-value]
    return json.dumps(value, ensure_ascii=False)
