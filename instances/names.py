"""Names and cells as people, NumPy and pandas give them."""

import re
import unicodedata
from collections.abc import Iterable
from typing import Any


def native(value: Any) -> Any:
    """Python's own number, truth value or text in place of NumPy's, which JSON cannot write. Tuples are entered."""
    if type(value) is tuple:
        return tuple(map(native, value))
    return value.tolist() if type(value).__module__ == "numpy" else value


def without_numpy(printed: str) -> str:
    """Printed values as they would be without NumPy's wrappers.

    >>> without_numpy("[np.int64(1), np.True_]")
    '[1, True]'
    """
    return re.sub(r"\bnp\.(?:\w+\(([^()]*)\)|(True|False)_)", r"\1\2", printed)


def is_blank(value: object) -> bool:
    """Whether this is an empty cell: None, white space, NaN, or one of pandas' own marks."""
    if isinstance(value, str):
        return not value.strip()
    value = native(value)
    return (
        value is None or type(value).__name__ in ("NAType", "NaTType") or (isinstance(value, float) and value != value)
    )


def normalize_name(name: object) -> str:
    """A name as the readers spell it: 7.0 is "7", and spaces around it do not count."""
    name = native(name)
    return plain_text(str(int(name) if isinstance(name, float) and name.is_integer() else name)).strip()


def plain_text(text: str) -> str:
    """The text without differences that cannot be seen: accents are composed, and no-break spaces are spaces."""
    return unicodedata.normalize("NFC", text).replace("\xa0", " ").replace("\u202f", " ")


def words(title: str) -> list[str]:
    """The words of a title, in lower case.

    >>> words("linkLength (km)")
    ['link', 'length', 'km']
    """
    return re.findall(r"[^\W_]+", re.sub(r"(?<=[a-z])(?=[A-Z])", " ", title).casefold())


def titles_like(wanted: str, titles: Iterable[str]) -> list[str]:
    """Those with the same words; or if none has, the nested fields whose last keys have them.

    >>> titles_like("te metric", ["metric", "attributes.te-metric"])
    ['attributes.te-metric']
    """
    own, titles = words(wanted), list(titles)
    nested = (it for it in titles if any(words(it[dot.end() :]) == own for dot in re.finditer(r"[.:](?=\S)", it)))
    return ([title for title in titles if words(title) == own] or list(nested)) if own else []


def id_key(name: object) -> str:
    """An id without what a spreadsheet changes in it: 007 comes back as 7 or 7.0, and true as TRUE."""
    return re.sub(r"^0*(\d+?)([.,]0+)?$", r"\1", str(name).strip().casefold())
