"""A self-contained HTML page. Every text that goes into it is escaped."""

from __future__ import annotations

import base64
import re
from collections.abc import Iterable, Sequence
from html import escape
from pathlib import Path

from matplotlib.figure import Figure

from viapath.validate.experiments.folder import CHARTS, REPORT

_STYLE = """
body { font: 16px/1.5 system-ui, sans-serif; max-width: 70rem; margin: 2rem auto; padding: 0 1rem; color: #1c1c1c }
h2 { margin-top: 2.5rem; border-bottom: 1px solid #ccc }
p { max-width: 50rem }
table { border-collapse: collapse; font-variant-numeric: tabular-nums; margin: 1rem 0 }
th, td { padding: .2rem .8rem; border-bottom: 1px solid #e2e2e2; text-align: right; vertical-align: top }
th:first-child, td:first-child, .prose th, .prose td { text-align: left }
.numbers td { white-space: nowrap }
img { max-width: 100% }
"""


class Page:
    """Collects a report's parts. Each chart is embedded, and also saved in the folder's `charts`."""

    def __init__(self, folder: Path, title: str) -> None:
        self.folder, self.title = folder, title
        self.parts = [f"<h1>{escape(title)}</h1>"]
        self._names: set[str] = set()

    def heading(self, text: str) -> None:
        self.parts.append(f"<h2>{escape(text)}</h2>")

    def paragraph(self, text: str) -> None:
        self.parts.append(f"<p>{escape(text)}</p>")

    def table(self, titles: Sequence[str], rows: Iterable[Sequence[object]], prose: bool = False) -> None:
        lines = [("th", titles), *(("td", row) for row in rows)]
        body = "\n".join(
            f"<tr>{''.join(f'<{tag}>{escape(str(cell))}</{tag}>' for cell in row)}</tr>" for tag, row in lines
        )
        self.parts.append(f'<table class="{"prose" if prose else "numbers"}">\n{body}\n</table>')

    def chart(self, name: str, figure: Figure, description: str) -> None:
        name = re.sub(r"[^\w-]+", "-", name).strip("-")
        while name in self._names:
            name += "_"
        self._names.add(name)
        path = self.folder / CHARTS / f"{name}.svg"
        path.parent.mkdir(exist_ok=True)
        figure.savefig(path, metadata={"Date": None})
        data = base64.b64encode(path.read_bytes()).decode()
        self.parts.append(f'<img alt="{escape(description)}" src="data:image/svg+xml;base64,{data}">')

    def write(self) -> Path:
        head = '<meta charset="utf-8"><meta name="viewport" content="width=device-width">'
        head += f"<title>{escape(self.title)}</title>"
        path, body = self.folder / REPORT, "\n".join(self.parts)
        path.write_text(
            f'<!doctype html>\n<html lang="en">{head}<style>{_STYLE}</style>\n{body}\n</html>\n', encoding="utf-8"
        )
        return path
