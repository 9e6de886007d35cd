"""The package's exceptions, and the wording that they share."""

import difflib
import re
from collections.abc import Iterable, Iterator
from contextlib import contextmanager

from viapath.instances.wording import abridged

_MOST_SUGGESTED = 12
_LONGEST_MATCHED = 200


class ViapathError(Exception):
    """The root of every error that viapath raises on purpose."""


class InputError(ViapathError, ValueError):
    """A network, request, file or option is wrong. The message names the place and the cause."""

    def __str__(self) -> str:
        return abridged(super().__str__())


class PlacedError(InputError):
    """Its message begins with its place in a file."""


class VerificationError(ViapathError):
    """A method's answer contradicts the network or the request: a fault in viapath or in a solver."""


def error_at(file: str, line: int | None, cause: str, unit: str = "line") -> InputError:
    """An error that begins with its place."""
    return (PlacedError if line else InputError)(f"{file}, {unit} {line}: {cause}" if line else f"{file}: {cause}")


@contextmanager
def errors_at(file: str, line: int | None = None, unit: str = "line") -> Iterator[None]:
    """Put this place before any `InputError` that is raised inside."""
    try:
        yield
    except InputError as error:
        raise error_at(file, line, str(error), unit) from None


def suggestion(wrong: object, known: Iterable[object]) -> str:
    """A sentence to append to an error, or nothing if no known name is close.

    >>> suggestion("Krakov", ["Gdansk", "Krakow"])
    ' Did you mean "Krakow"?'
    >>> suggestion("portland", ["Portland ME", "Portland OR", "Poland"])
    ' Did you mean "Portland ME" or "Portland OR"?'
    """
    if len(wanted := str(wrong).casefold()) > _LONGEST_MATCHED:
        return ""
    names = {str(name).casefold(): name for name in known}
    within = [name for name in names if wanted and wanted in name]
    as_word = re.compile(rf"(?<![^\W_]){re.escape(wanted)}(?![^\W_])")
    close = [wanted] if wanted in names else [name for name in within if as_word.search(name)]
    close = close or difflib.get_close_matches(wanted, names, n=1) or within[:1]
    quoted = [f'"{names[name]}"' for name in close]
    if len(quoted) > _MOST_SUGGESTED:
        quoted[_MOST_SUGGESTED:] = [f"one of {len(quoted) - _MOST_SUGGESTED} others"]
    return f" Did you mean {' or '.join(quoted)}?" if close else ""


def listed(names: Iterable[object], most: int = 8) -> str:
    """The first few names, with commas between them."""
    words = [str(name) for name in names]
    return ", ".join(words[:most]) + (" and others" if len(words) > most else "")


def together(faults: Iterable[str]) -> str:
    """Several faults as one message, which goes on from a place. So all but the first begin with a capital."""
    first, *others = faults
    return " ".join([first, *(fault[0].upper() + fault[1:] for fault in others)])
