"""JSON, XML and printed Python values, parsed within the limits."""

from __future__ import annotations

import ast
import io
import json
import re
import warnings
from collections import Counter
from contextlib import suppress
from typing import Any
from xml.etree.ElementTree import Element, ParseError

from defusedxml import DefusedXmlException
from defusedxml.ElementTree import iterparse

from viapath.instances.errors import InputError
from viapath.instances.formats import limits
from viapath.instances.formats.text import Text
from viapath.instances.names import without_numpy

TOO_DEEP = f"nested more deeply than the limit of {limits.MAX_DEPTH} levels."

_STRINGS_AND_BRACKETS = re.compile(r'"(?:[^"\\]++|\\.)*+"?|[\[\]{}]', re.DOTALL)


def parse_json(text: Text, first_line: int = 1) -> Any:
    """The value in a JSON text. A key that an object repeats is an error, since one of its values would be lost."""
    objects, lists, commas = map(text.content.count, "{[,")
    limits.check_size(text.name, len(text.content), max(objects, lists), "objects or lists", commas)
    if objects + lists > limits.MAX_DEPTH:
        depth = 0
        for token in _STRINGS_AND_BRACKETS.finditer(text.content):
            depth += (token[0] in "[{") - (token[0] in "]}")
            if depth > limits.MAX_DEPTH:
                raise text.error(first_line - 1 + text.line_at(token.start()), TOO_DEEP)
    try:
        return json.loads(text.content, object_pairs_hook=_without_repeats)
    except json.JSONDecodeError as error:
        cause = f"not valid JSON, or cut short ({error.msg}, column {error.colno})."
        raise text.error(first_line - 1 + error.lineno, cause) from None
    except ValueError as error:
        raise text.error(None if "\n" in text.content else first_line, str(error)) from None


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    if len(fields := dict(pairs)) < len(pairs):
        raise InputError(f'the field "{Counter(key for key, _ in pairs).most_common(1)[0][0]}" is given twice.')
    return fields


def parse_printed(source: str) -> object:
    """A value as Python prints it, and as pandas and networkx therefore save it; None if it is none. Nothing is run.

    >>> parse_printed("['a', np.int64(1)]"), parse_printed("open('a')")
    (['a', 1], None)
    """
    with warnings.catch_warnings(action="ignore"):
        for text in (source, without_numpy(source)):
            with suppress(ValueError, TypeError, SyntaxError, MemoryError, RecursionError):
                return ast.literal_eval(text)
    return None


def parse_xml(text: Text) -> Element:
    """The root of an XML text, with namespaces taken off the tags. Entities are refused, not expanded."""
    limits.check_size(text.name, len(text.content), text.content.count("<") - text.content.count("</"), "elements")
    depth, root = 0, Element("")
    try:
        for event, root in iterparse(io.StringIO(text.content.lstrip()), ("start", "end")):
            depth += 1 if event == "start" else -1
            if depth > limits.MAX_DEPTH:
                raise text.error(None, TOO_DEEP)
            root.tag = root.tag.rpartition("}")[2]
    except ParseError as error:
        raise text.error(error.position[0], f"not valid XML, or cut short ({str(error).partition(':')[0]}).") from None
    except DefusedXmlException:
        raise text.error(None, "it declares XML entities, which are not expanded. Write their text out.") from None
    return root


def objects(text: Text, document: dict[str, Any], key: str) -> list[dict[str, Any]]:
    """The list of objects that a JSON document must have under this key."""
    items = document.get(key)
    if not (isinstance(items, list) and all(isinstance(item, dict) for item in items)):
        raise text.error(None, f'"{key}" must be a list of objects.')
    return items
