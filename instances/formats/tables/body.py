"""The rows under a table's header, column by column, without its totals and footnotes."""

from __future__ import annotations

import math
import re
from collections.abc import Iterable, Iterator, Sequence
from itertools import islice

from viapath.instances.errors import listed
from viapath.instances.formats import limits
from viapath.instances.formats.tables.error_values import UNCALCULATED, is_error_value
from viapath.instances.formats.tables.finding import PASSED_OVER, Table, blocks, is_idle, stripped
from viapath.instances.formats.tables.numbers import as_number, without_unit
from viapath.instances.formats.tables.titles import ENDS

_MOST_FOOTNOTES = 50
_TOTAL = re.compile(
    r"([^\W\d]+ ){0,2}((sub-?)?total[set]?|totaal|sum|summe|somme|suma|gesamt\w*|average|count)\b.{0,40}", re.IGNORECASE
)
_FOOTNOTE = re.compile(
    r"[*†‡¹²³©].*|\(?\d\) .*|\[\d\] .*|[^\W\d]{2}[^:]{0,30}:( .*)?|\(?\d+ (rows?|records?)\b.*", re.DOTALL
)


def read_all_the_same(subject: str, lines: Iterable[int | None]) -> str:
    """The note on rows that their sheet has set aside."""
    advice = "If they do not count, delete them, or mark them in a column for --where."
    return f"{subject} were read like the others: {listed(lines)}. {advice}"


class Body:
    """Each row is read, or is among the `misfits`, or is left out with a note."""

    def __init__(self, table: Table) -> None:
        self.table, self.text = table, table.text
        self.lines: list[int] = []
        self.columns: list[list[str]] = [[] for _ in table.header]
        """The cells under each title. Those that --columns passes over are empty."""
        self.lengths: dict[int, int] = {}
        """The number of cells on each line that has more or fewer than there are titles."""
        self.misfits: set[int] = set()
        """The lines that have something beyond the last column."""
        self.names: dict[str, str] = {}
        """What stands under the ends. Each name is one object, however often it is written."""
        self.sources, self.targets = (self.columns[table.fields.index(end)] for end in ENDS)
        self._load()
        self.notes: list[str] = []
        if table.first_line < table.line:
            self.notes.append(
                f"The titles were read from {self.text.unit}s {table.first_line} and {table.line} together."
            )
        footnotes = list(self._footnotes())[::-1]
        self.left_out = self._leave_out("Footnotes", footnotes)
        """The lines of the totals and footnotes."""
        self.left_out += self._leave_out("Totals", list(self._totals()))

    def _load(self) -> None:
        for lines, rows in blocks(self.text, self.table.separator):
            limits.check_size(self.text.name, 0, 0, "rows", len(self.columns) * (len(self.lines) + len(rows)))
            columns = self._plain_columns(lines, rows)
            if columns is None:
                lines, rows = self._tidied(lines, rows)
                columns = [list(cells) for cells in zip(*rows, strict=True)]
            self.lines += lines
            for column, more in zip(self.columns, columns, strict=False):
                is_end = column is self.sources or column is self.targets
                column += map(self.names.setdefault, more, more) if is_end else more
        for column, title in zip(self.columns, self.text.columns, strict=False):
            if title in PASSED_OVER:
                column[:] = [""] * len(column)

    def _plain_columns(self, lines: Sequence[int], rows: list[list[str]]) -> list[list[str]] | None:
        """The columns of a block of rows, unless some row needs a closer look."""
        if lines[0] <= self.table.line or set(map(len, rows)) != {len(self.columns)}:
            return None
        columns = list(map(stripped, zip(*rows, strict=True)))
        return columns if any(map(all, columns)) and "#" not in "".join(columns[0]) else None

    def _tidied(self, lines: Sequence[int], rows: list[list[str]]) -> tuple[list[int], list[list[str]]]:
        """The rows below the header that are neither empty nor comments, each with one cell for each title."""
        width, kept = len(self.columns), {}
        for line, cells in zip(lines, map(stripped, rows), strict=True):
            if line <= self.table.line or is_idle(cells) or (self.table.separator == " " and cells[0].startswith("#")):
                continue
            if len(cells) != width:
                self.lengths[line] = len(cells)
            if any(cells[width:]):
                self.misfits.add(line)
            kept[line] = cells[:width] + [""] * (width - len(cells))
        return list(kept), list(kept.values())

    def row(self, position: int) -> list[str]:
        """One row's cells."""
        return [column[position] for column in self.columns]

    def _footnotes(self) -> Iterator[int]:
        """From the last row upwards: those that name no node, and read like a remark. Totals may lie among them."""
        for position in range(len(self.lines) - 1, max(len(self.lines) - 1 - _MOST_FOOTNOTES, 0), -1):
            filled = list(filter(None, cells := self.row(position)))
            if filled and _TOTAL.fullmatch(filled[0]):
                continue
            if not filled or is_error_value(filled[0]) or not self._is_remark(position, cells, filled):
                return
            yield position

    def _is_remark(self, position: int, cells: list[str], filled: list[str]) -> bool:
        is_apart = self.lines[position] > self.lines[position - 1] + 1
        is_alone = len(filled) == 1 and not any(cells[1 + self._first_end :])
        if _FOOTNOTE.fullmatch(filled[0]):
            is_prose = len(filled) < len(cells) or all(as_number(cell) is None for cell in filled)
        else:
            is_prose = is_alone and (is_apart or len(filled[0].split()) > 2)
        first_word = re.split(r"[\s,;|]", filled[0])[0]
        may_be_nodes = {self.sources[position], self.targets[position], first_word} - {""}
        return is_prose and not any(self._is_node(name, position) for name in may_be_nodes)

    @property
    def _first_end(self) -> int:
        return min(map(self.table.fields.index, ENDS))

    def _is_node(self, name: str, position: int) -> bool:
        """Whether a row above this one has it as an end, beside another."""
        ends = islice(zip(self.sources, self.targets, strict=True), position)
        return any(name in pair and all(pair) for pair in ends)

    def _totals(self) -> Iterator[int]:
        """Rows that lack an end and are labelled as totals, and a last row that can be nothing else."""
        last = len(self.lines) - 1
        if "" in self.sources or "" in self.targets:
            for position, ends in enumerate(zip(self.sources, self.targets, strict=True)):
                if not all(ends) and (self._has_label(position) or (position == last and self._adds_up(position))):
                    yield position
        if last > 0 and self.sources[last] and self.targets[last] and self._has_label(last):
            ends = self.sources[last], self.targets[last]
            if not any(self._is_node(end, last) for end in ends) and self._adds_up(last):
                yield last

    def _has_label(self, position: int) -> bool:
        label = next((cell for cell in self.row(position) if cell and as_number(cell) is None), "")
        return _TOTAL.fullmatch(label) is not None

    def _adds_up(self, last: int) -> bool:
        """Whether one of the last row's cells is the sum of those above it."""
        for column in self.columns:
            if column[last] == UNCALCULATED:
                return True
            *parts, total = (as_number(without_unit(cell)[0].replace(",", ".")) for cell in column)
            if total and len(parts) > 1 and math.isclose(total, sum(filter(None, parts)), rel_tol=1e-3):
                return True
        return False

    def _leave_out(self, kind: str, positions: list[int]) -> list[int]:
        """Remove these rows with a note, and return their lines."""
        lines, gone = [self.lines[position] for position in positions], set(positions)
        if lines:
            quoted = (f'{self.text.unit} {self.lines[i]} ("{next(filter(None, self.row(i)))[:40]}")' for i in positions)
            self.notes.append(f"{kind} were left out: {listed(quoted, 3)}.")
            self.misfits.difference_update(lines)
            self.lines[:] = [line for i, line in enumerate(self.lines) if i not in gone]
            for column in self.columns:
                column[:] = [cell for i, cell in enumerate(column) if i not in gone]
            self.names = {name: name for name in (*self.sources, *self.targets)}
        return lines

    def continued(self) -> set[int]:
        """The lines whose two ends are both merged with those of the row above."""
        source, target = map(self.table.fields.index, ENDS)
        merged = self.text.merged
        return {
            line for line, column in merged if column == source and (line, target) in merged and line > self.table.line
        }
