"""Tables, and their place in a page."""

import math
import re
from collections.abc import Iterable, Sequence
from pathlib import Path

from viapath.instances.wording import format_seconds


def table(titles: Sequence[object], rows: Iterable[Sequence[object]]) -> str:
    """A table whose first column is text, and whose others are set to the right."""
    head, *body = (f"| {' | '.join(map(str, row))} |" for row in (titles, *rows))
    return "\n".join([head, "|---|" + "--:|" * (len(titles) - 1), *body])


def duration(seconds: float) -> str:
    """A time, or a dash for NaN."""
    return "–" if math.isnan(seconds) else format_seconds(seconds)


def factor(ratio: float) -> str:
    """A ratio, to the digits that mean something."""
    return "–" if math.isnan(ratio) else f"{ratio:,.{(ratio < 100) + (ratio < 2)}f}"


def share(count: int, total: int) -> str:
    """So many of so many, with the percentage unless it is all of them."""
    return f"{count} of {total}" + (f" ({count / total:.0%})" if count < total else "")


def fill(docs: Path, part: str, text: str) -> None:
    """Put the text between `<!-- part -->` and the next `<!-- end -->`, in a page or in one of a folder's."""
    marked = re.compile(rf"(<!-- {re.escape(part)} -->\n).*?(<!-- end -->)", re.S)
    for page in sorted(docs.glob("*.md")) if docs.is_dir() else [docs]:
        filled, count = marked.subn(lambda match: f"{match[1]}\n{text}\n\n{match[2]}", page.read_text(encoding="utf-8"))
        if count:
            page.write_text(filled, encoding="utf-8")
            return
    raise SystemExit(f"{docs} has no place marked <!-- {part} -->")
