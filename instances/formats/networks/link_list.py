"""Link lists: CSV and its kin, sheets and DataFrames, with a header or as plain `u v cost` rows."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Sequence

from viapath.instances.errors import InputError, errors_at, listed
from viapath.instances.formats.networks.draft import Draft
from viapath.instances.formats.tables.advice import how_to_name_ends, likely_ends
from viapath.instances.formats.tables.body import Body
from viapath.instances.formats.tables.cells import Frame, frame_rows, frame_text
from viapath.instances.formats.tables.finding import (
    Sample,
    Table,
    find_table,
    opening,
    records,
    sample_of,
    separators,
)
from viapath.instances.formats.tables.headers import Header, is_header
from viapath.instances.formats.tables.numbers import as_number
from viapath.instances.formats.tables.overrides import NO_OVERRIDES, Overrides
from viapath.instances.formats.tables.titles import (
    ENDS,
    has_title_of_a_source,
    names_a_cost,
    plain_name,
    sign_of_requests,
)
from viapath.instances.formats.text import Text
from viapath.instances.model.amounts import HOPS
from viapath.instances.model.link import Node
from viapath.instances.names import native, normalize_name

_NAME_THEM = "--columns names a table's columns, as in --columns id,source,target,cost."


def read_link_list(text: Text) -> Draft:
    """Each row is a link, with all its cells."""
    return _draft_of(find_table(text) or _plain_list(text))


def _draft_of(table: Table) -> Draft:
    text = table.text
    draft = Draft(text.name, separator=table.separator, unit=text.unit)
    _check_kind(table, draft)
    body = Body(table)
    if not body.lines:
        raise text.error(table.line, "there are no links below the header.")
    names = body.names
    if body.misfits or "" in names or has_title_of_a_source(names):
        _refuse_second_table(table, draft)
    _refuse_misfits(body)
    draft.set_ends(body.sources, body.targets, body.lines)
    for title, field, cells in zip(_distinct_titles(table), table.fields, body.columns, strict=True):
        if title:
            draft.columns[title] = cells
            draft.roles |= {title: field} if field in ENDS else {}
    draft.columns |= {
        f"column {i + 1}": cells for i, cells in enumerate(body.columns) if not table.header[i] and any(cells)
    }
    draft.continued, draft.notes = body.continued(), draft.notes + body.notes
    draft.set_aside = text.set_aside
    _note_assumed_titles(table, draft)
    return draft


def read_frame(frame: Frame, columns: tuple[str, ...] = (), overrides: Overrides = NO_OVERRIDES) -> Draft:
    """Whole numbers and tuples stay the nodes that they are, as in a networkx graph."""
    text = frame_text(frame)._replace(columns=columns, overrides=overrides)
    table, rows = find_table(text) or _plain_list(text), frame_rows(frame)
    draft = _draft_of(table)
    places = [table.fields.index(end) for end in ENDS]
    nodes: dict[Node, Node] = {}
    for line, *ends in zip(draft.lines, draft.sources, draft.targets, strict=True):
        for name, place in zip(ends, places, strict=True):
            if name not in nodes:
                cell = native(rows[line or 0][place])
                is_whole = isinstance(cell, int | float) and normalize_name(cell).lstrip("-").isdigit()
                nodes[name] = int(cell) if is_whole else cell if isinstance(cell, tuple) else name
    draft.sources, draft.targets = ([nodes[name] for name in ends] for ends in (draft.sources, draft.targets))
    return draft


def _distinct_titles(table: Table) -> list[str]:
    """A title that repeats gets a number. Two costs of one name are refused, since either could be meant."""
    counts, titles = Counter[str](), []
    for title in table.header:
        counts[plain_name(title)] += 1
        if title and (count := counts[plain_name(title)]) > 1 and names_a_cost([title]):
            raise table.text.error(table.line, f"two columns stand for {title}. Rename one. {_NAME_THEM}")
        titles.append(f"{title} ({count})" if title and title in titles else title)
    return titles


def _refuse_misfits(body: Body) -> None:
    """An unquoted separator shifts cells to where there is no title. In a sheet, such a cell is just a remark."""
    table, width, misfits = body.table, len(body.columns), set(body.misfits)
    if table.separator == " ":
        least = width - (table.fields[-1] == "srlg")
        misfits.update(line for line, length in body.lengths.items() if length < least)
    for i, cells in enumerate(body.columns):
        if i and not table.header[i] and table.text.first_row is None:
            filled = ((line, cell) for line, cell in zip(body.lines, cells, strict=True) if cell)
            misfits.update(line for line, cell in filled if body.lengths or cell[0].isdigit())
    if misfits := misfits.difference(body.left_out):
        hint = "Quote a name that has the separator in it, and a number with a decimal comma."
        hint = "In --columns, a - passes a column over." if table.text.columns else hint
        count = body.lengths.get(line := min(misfits), width)
        raise table.text.error(
            line, f"{count} values do not fit the {sum(map(bool, table.text.columns or table.header))} columns. {hint}"
        )


def _check_kind(table: Table, draft: Draft) -> None:
    """A table of demands has a source and a target too, and the links may be in the rows above it."""
    text = table.text
    if not (text.columns or table.given or names_a_cost(table.header)) and (sign := sign_of_requests(table.header)):
        raise text.error(
            table.line,
            f'this table has the column "{sign}" and no cost, so it seems to list demands or requests, not links. '
            "If they are links, say so with --columns.",
        )
    above = [
        cells
        for line, cells in opening(text, table.separator)
        if line < table.first_line and not cells[0].startswith("#") and sum(map(bool, cells)) > 1
    ]
    if sum(any(as_number(cell) is not None for cell in cells) for cells in above) > 1 or len(above) > 4:
        if not names_a_cost(table.header):
            cause = f"this table has no cost, and another lies above it. Keep the links' table alone. {_NAME_THEM}"
            raise text.error(table.line, cause)
        draft.notes.append(f"{len(above)} rows above the header in {text.unit} {table.line} were passed over.")


def _note_assumed_titles(table: Table, draft: Draft) -> None:
    """Say where the first row may have been taken for what it is not, or the first column."""
    text, sources = table.text, draft.sources
    titles = next((cells for line, cells in opening(text, table.separator) if line == table.line), None)
    if titles and (not text.columns or is_header(titles)):
        return
    if titles and text.columns:
        draft.notes.append(f'"{", ".join(titles)}" was taken for the titles that --columns replaces.')
    elif len(table.header) == 2:
        draft.notes.append(f"There is no header, so the first row was read as {draft.described(0)}.")
    elif (
        not text.columns
        and len(sources) > 3
        and all(source == str(i + (sources[0] == "1")) for i, source in enumerate(sources))
    ):
        draft.notes.append(
            f"The rows were read as source, target and cost, though the first column counts them. {_NAME_THEM}"
        )


def _refuse_second_table(table: Table, draft: Draft) -> None:
    for line, cells in records(table.text, table.separator):
        if line <= table.line or any(map(str.isdigit, cells)):
            continue
        is_plain = not {"source", "from", "origin", "src"}.isdisjoint(map(str.lower, cells)) and len(cells) > 2
        if is_header(cells) and (is_plain or cells == table.header or names_a_cost(cells) or sign_of_requests(cells)):
            raise draft.error(line, "a second table begins here. Keep the links' table alone in its file or sheet.")


def _plain_list(text: Text) -> Table:
    """Without a header, only `u v cost` and `u v` can be told apart."""
    if text.overrides.roles and text.overrides.roles_among((sample := sample_of(text)).titles):
        raise _unknown_ends(text, sample)
    tried = sorted(separators(text), key=", ".find)
    starts = {mark: [row for row in opening(text, mark) if not row[1][0].startswith("#")] for mark in tried}
    for titles in (["source", "target", "cost"], ["source", "target"]):
        for separator, rows in starts.items():
            if rows and _is_plain(cells := [cells for _, cells in rows], len(titles)):
                if _is_matrix(cells):
                    raise _matrix_error(text)
                return Table(text, separator, Header(titles, rows[0][0] - 1, rows[0][0] - 1))
    if any(_is_matrix([cells for _, cells in rows]) for rows in starts.values()):
        raise _matrix_error(text)
    if (sample := sample_of(text)).titles:
        raise _unknown_ends(text, sample)
    line, first = next(((line, first) for line, first in text.lines() if not first.startswith("#")), (1, ""))
    found = f'It begins "{first[:60]}". {_NAME_THEM}' if first else "The file is empty."
    raise text.error(
        line, f'no known format, and no header such as "source,target,cost" or rows of "u v cost". {found}'
    )


def _unknown_ends(text: Text, sample: Sample) -> InputError:
    """It speaks of the cost too, if that would be the next refusal."""
    with errors_at(text.name):
        text.overrides.check(sample.titles, repeatable=["srlg"])
    cause = f"no header that names a source and a target. {how_to_name_ends(*sample)}"
    first, ends = dict(zip(sample.titles, next(iter(sample.rows), ()), strict=False)), likely_ends(*sample)
    numbers = [title for title, cell in first.items() if as_number(cell) and title not in ends]
    if numbers and not (names_a_cost(sample.titles) or "cost" in dict(text.overrides.roles)):
        cause += f" No column is plainly the cost either, so --cost must choose: {listed([*numbers, HOPS], 30)}."
    return text.error(None, cause)


def _is_plain(rows: Sequence[list[str]], width: int) -> bool:
    """If one end has a separator or a fraction in every row and the other in none, they are not both names."""
    first, whole = rows[0], [cells for cells in rows if len(cells) >= 2]
    if len(first) < width or any(first[width:]):
        return False
    if width == 3 and not re.match(r"[-+]?[.,]?\d|nan|inf", first[2].lower()):
        return False
    if width == 2 and any(len(cells) < 2 or any(cells[2:]) for cells in rows):
        return False
    for mark in (r"[,;|]", r"^[-+]?\d+\.\d+$", *[r"\s[-+]?[\d.]+$"] * (width == 2)):
        if sorted(sum(bool(re.search(mark, cells[end])) for cells in whole) for end in (0, 1)) == [0, len(whole)]:
            return False
    return True


def _is_matrix(rows: Sequence[list[str]]) -> bool:
    """A square of numbers, with or without titles, whose diagonal is all 0 or all one value for "no link"."""
    for square in (rows, rows[1:], [cells[1:] for cells in rows[1:]]):
        if len(square) > 1 and all(len(cells) == len(square) for cells in square):
            numbers = [[as_number(cell) for cell in cells] for cells in square]
            diagonal = {row[i] for i, row in enumerate(numbers)}
            rest = [x for i, row in enumerate(numbers) for j, x in enumerate(row) if i != j and x is not None]
            is_titled = square is rows or as_number(rows[0][-1]) in (None, len(square) - 1, len(square))
            if len(diagonal) == 1 and is_titled and len(rest) >= len(square) and (len(square) > 2 or square is rows):
                return (mark := diagonal.pop()) is None or mark <= 0 or mark > max(rest)
    return False


def _matrix_error(text: Text) -> InputError:
    cause = "this looks like a matrix, which is not read. List the links, one a row, under source,target,cost."
    return text.error(None, f"{cause} If that is what its rows are, say so with --columns.")
