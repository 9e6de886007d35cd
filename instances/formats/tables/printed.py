"""Tables as Markdown, psql and mysql print them: with bars between the cells, and a rule under the titles."""

import csv
import io
import re

from viapath.instances.errors import listed
from viapath.instances.formats import limits
from viapath.instances.formats.text import Text

_RULE = re.compile(r"(?=.*[-=─═])(?=.*[|+┌-╋╞-╬])[-=:+| \t─-╬]+")
_BAR = re.compile(r"(?<!\\)[|│]")
_COUNT = re.compile(r"\((\d{1,12}) rows?\)|(\d{1,12}) rows? in set\b.*")
_EMPHASIS = re.compile(r"(\*\*|`)(.+)\1")
_RULE_WITHIN = 2**14


def is_printed(text: Text) -> bool:
    """Whether the first line with a bar in it has a rule below it, in a text that is no JSON or XML."""
    if text.is_json or text.content.lstrip().startswith("<?xml"):
        return False
    lines = text.content[:_RULE_WITHIN].split("\n")
    header = next((i for i, line in enumerate(lines[:-1]) if _BAR.search(line) and not _RULE.fullmatch(line)), None)
    return header is not None and _RULE.fullmatch(lines[header + 1]) is not None


def as_csv(text: Text) -> Text:
    """The table without its rules and the prose around it. Each row keeps its line."""
    limits.check_size(text.name, len(text.content), text.content.count("\n"), "lines")
    lines = ["" if _RULE.fullmatch(line) else line.strip() for line in text.content.split("\n")]
    barred = [i for i, line in enumerate(lines) if _BAR.search(line)]
    inside, is_framed = range(barred[0], barred[-1] + 1), _BAR.match(lines[barred[0]]) is not None
    content, prose = io.StringIO(), []
    writer = csv.writer(content, lineterminator="\n")
    for i, line in enumerate(lines):
        if count := _COUNT.fullmatch(line):
            if (stated := int(count[1] or count[2])) != len(barred) - 1 and i > barred[-1]:
                raise text.error(i + 1, f"{stated} rows are declared, but {len(barred) - 1} are listed.")
        elif i not in inside and line and not line.startswith(("#", "```")):
            prose.append(i + 1)
        writer.writerow(_cells(line, is_framed) if line and i in inside else ())
    notes = [f"The text around the table was passed over: line {listed(prose)}."] * bool(prose)
    return text._replace(content=content.getvalue(), notes=(*text.notes, *notes))


def _cells(line: str, is_framed: bool) -> list[str]:
    """Without a frame, a bar at the start of a line stands after an empty cell."""
    cells = [cell.strip().replace("\\|", "|") for cell in _BAR.split(line)]
    if is_framed:
        cells = cells[not cells[0] : len(cells) - (not cells[-1])]
    return [found[2] if (found := _EMPHASIS.fullmatch(cell)) else cell for cell in cells]
