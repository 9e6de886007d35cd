"""Text for people to read, which must be safe to print whatever the names in it."""

from collections.abc import Collection, Iterable
from typing import TypeAlias

from viapath.instances.model.amounts import plain_number

Line: TypeAlias = tuple[str, str]
"""A label and a text."""

_LONGEST = 2000

_CONTROLS = (*range(0x20), *range(0x7F, 0xA0), *range(0x2028, 0x202F), *range(0x2066, 0x206A))
"""C0, C1, Unicode's line breaks, and what reorders the text after it."""
_ESCAPES = {code: chr(code).encode("unicode_escape").decode() for code in _CONTROLS}


def printable(text: str) -> str:
    r"""The text on one line, with its control characters spelt out: a name must not be able to steer a terminal.

    >>> print(printable("Łódź\x1b[2J\n"))
    Łódź\x1b[2J\n
    """
    return text.translate(_ESCAPES)


def abridged(message: str) -> str:
    """A message without its middle, if a name in it is so long that it would flood the screen."""
    if len(message) <= _LONGEST:
        return message
    return f"{message[: _LONGEST // 4]}[… {len(message) - _LONGEST // 2:,} characters …]{message[-_LONGEST // 4 :]}"


def counted(count: int, noun: str) -> str:
    """A number with its noun.

    >>> counted(1, "link"), counted(0, "link")
    ('1 link', '0 links')
    """
    return f"{count} {noun}{'s' * (count != 1)}"


def route(nodes: Iterable[object], links: Iterable[str], named: Collection[str], signs: tuple[str, str]) -> str:
    """The nodes between arrows, with the ids of the `named` links. `signs` are a dash and an arrow.

    >>> route("abc", ["1", "south"], {"south"}, ("-", "->"))
    'a -> b -[south]-> c'
    """
    dash, arrow = signs
    steps = ["", *(f" {dash}[{link}]{arrow} " if link in named else f" {arrow} " for link in links)]
    return "".join(f"{step}{node}" for step, node in zip(steps, nodes, strict=False))


def aligned(lines: Iterable[Line]) -> list[Line]:
    """The lines made printable, with their labels padded to one width."""
    lines = [(printable(label), printable(text)) for label, text in lines]
    width = max([9, *(len(label) for label, _ in lines)])
    return [(label.ljust(width), text) for label, text in lines]


def as_text(lines: Iterable[Line]) -> str:
    """The lines in two columns."""
    return "\n".join(map(" ".join, aligned(lines)))


def format_cost(cost: float) -> str:
    """A cost for people to read: whole numbers in full, others to eight digits."""
    number = plain_number(cost)
    return str(number) if isinstance(number, int) else f"{cost:.8g}"


def format_seconds(seconds: float) -> str:
    """A duration for people to read."""
    return f"{seconds * 1000:.3g} ms" if seconds < 0.9995 else f"{seconds:.2f} s"


def format_bytes(size: float) -> str:
    """A size for people to read."""
    return f"{size / 1e6:.1f} MB" if size >= 1e6 else f"{size / 1e3:.1f} kB" if size >= 1e3 else f"{size:.0f} bytes"
