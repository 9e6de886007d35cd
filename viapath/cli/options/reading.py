"""The options that say how files are read."""

from __future__ import annotations

import re
from dataclasses import dataclass, replace
from pathlib import Path

import click

from viapath.cli.options.bundles import bundle
from viapath.cli.output import notice
from viapath.instances import InputError, Network
from viapath.instances.formats.reading import read_network
from viapath.instances.formats.requests.entries import titles_of
from viapath.instances.formats.requests.titles import is_role
from viapath.instances.formats.results.files import results_text
from viapath.instances.formats.sources import Source, column_titles, content_of, header_of
from viapath.instances.formats.tables.overrides import LINK_ROLES, Overrides, find_title
from viapath.instances.formats.tables.titles import names_a_cost, plain_name, sign_of_requests
from viapath.instances.formats.text import Text
from viapath.instances.names import plain_text


@dataclass
class Reading:
    """How files are read."""

    cost: str | None
    directed: bool
    encoding: str | None
    paired: bool | None = None
    sheets: tuple[str, ...] = ()
    columns: tuple[str, ...] = ()
    roles: tuple[tuple[str, str], ...] = ()
    where: tuple[tuple[str, str], ...] = ()
    snap: float | None = None

    def network(self, source: str | Path, optional: frozenset[str] = frozenset()) -> Network:
        """The network, with the reader's notes said aloud. It need not have the titles that are `optional`."""
        sheet, columns = _only("--sheet", self.sheets), _only("--columns", self.columns)
        overrides = Overrides(self.roles, self.where, optional, self.snap)
        network = read_network(source, self.cost, self.directed, self.paired, self.encoding, sheet, columns, overrides)
        for note in network.notes:
            notice(f"note on {network.name}: {note}")
        return network

    def network_and_requests(self, source: str | Path, path: Path) -> tuple[Network, Text]:
        """The network, and the text of its requests.

        Given twice, --sheet and --columns are first the network's and then the requests'. Given once, they go where
        they fit. --column and --where go to each table that has their title.
        """
        requests = Source(path, self.encoding)
        network_sheets, request_sheets = self._share_sheets(source, path, requests)
        sheet = _only("--sheet", request_sheets)
        network_columns, request_columns = self._share_columns(requests, sheet)
        text = requests.text("requests", sheet, _only("--columns", request_columns), Overrides(self.roles))
        titles = titles_of(text) if self.roles or self.where else []

        def is_theirs(role: str, title: str) -> bool:
            return role not in LINK_ROLES or (is_role(role) and find_title(title, titles) is not None)

        roles = tuple(flag for flag in self.roles if is_theirs(*flag))
        where = tuple(flag for flag in self.where if find_title(flag[0], titles))
        of_links = replace(
            self,
            sheets=network_sheets,
            columns=network_columns,
            roles=tuple(flag for flag in self.roles if flag[0] in LINK_ROLES),
        )
        network = of_links.network(source, frozenset({title for _, title in roles} | {title for title, _ in where}))
        filters = [title for title, role in network.columns.items() if role.endswith("where")]
        answered = frozenset(title for title, _ in where if find_title(title, filters))
        return network, _announced(text._replace(overrides=Overrides(roles, where, answered)))

    def text(self, path: Path) -> Text:
        """The text of a file of results."""
        return _announced(results_text(path, self.encoding))

    def _share_sheets(
        self, source: str | Path, path: Path, requests: Source
    ) -> tuple[tuple[str, ...], tuple[str, ...]]:
        given = self.sheets
        if len(given) != 1 or not requests.sheets:
            return given[:1], given[1:]
        sheet = requests.sheet(given[0])
        if not Path(source).is_file():
            return (), given
        if path.samefile(source):
            return (given, ()) if sheet and content_of(sheet) == "links" else ((), given)
        if not Source(source, self.encoding).sheet(given[0]):
            return (), given
        return given, given if sheet else ()

    def _share_columns(self, requests: Source, sheet: str | None) -> tuple[tuple[str, ...], tuple[str, ...]]:
        given = self.columns
        if len(given) == 1 and not names_a_cost(titles := column_titles(given[0])):
            text = requests.text("requests", sheet, titles, Overrides(self.roles))._replace(columns=())
            if sign_of_requests(titles) or (header_of(text) is None and not text.is_json):
                return (), given
        return given[:1], given[1:]


def _only(flag: str, values: tuple[str, ...]) -> str | None:
    if len(values) > 1:
        raise InputError(f"{flag} is given more often than there are tables to read.")
    return values[0] if values and values[0] else None


def _pairs(_: click.Context, option: click.Parameter, values: tuple[str, ...]) -> tuple[tuple[str, str], ...]:
    pairs = []
    for value in values:
        key, equals, rest = (part.strip() for part in plain_text(value).partition("="))
        if not (key and equals):
            raise click.BadParameter(f'write it as {option.metavar}, not "{value}".')
        pairs.append((plain_name(key), rest))
    return tuple(pairs)


def _conditions(_: click.Context, __: click.Parameter, values: tuple[str, ...]) -> tuple[tuple[str, str], ...]:
    """A title keeps its comparison, unless that is a plain =."""
    conditions = []
    for value in values:
        text = plain_text(value)
        found = re.fullmatch(r"([^=]*?[^=<>!\s])\s*([<>!]?=)(.*)", text) or re.fullmatch(r"([^<>]+)([<>]+)(.*)", text)
        if not found:
            raise click.BadParameter(f'write it as TITLE=VALUE, or with !=, <, <=, > or >=, not "{value}".')
        conditions.append((found[1].strip() + found[2] * (found[2] != "="), found[3].strip()))
    return tuple(conditions)


def _announced(text: Text) -> Text:
    for note in text.notes:
        notice(f"note: {note}")
    return text


reading_options = bundle(
    "reading",
    Reading,
    click.option("--cost", metavar="ATTRIBUTE", help="The cost to minimise; `viapath info` lists those on offer."),
    click.option("--directed", is_flag=True, help="Read each row as a one-way arc, and as a link of its own."),
    click.option(
        "--paired/--no-paired",
        default=None,
        help="Read opposite rows as the two directions of one link, and other rows as one-way; or never pair them.",
    ),
    click.option("--encoding", metavar="NAME", help="The code page of files that are not Unicode, such as cp1250."),
    click.option(
        "--sheet",
        "sheets",
        metavar="NAME",
        multiple=True,
        help="The sheet, or the list in JSON, to read if several could be meant.",
    ),
    click.option(
        "--columns",
        metavar="TITLES",
        multiple=True,
        help="A table's columns in order, such as id,source,target,cost. A - passes one over.",
    ),
    click.option(
        "--column",
        "roles",
        metavar="ROLE=TITLE",
        multiple=True,
        callback=_pairs,
        help=f"Give a column a role: {', '.join(LINK_ROLES)}, or a request's field. Repeatable.",
    ),
    click.option(
        "--where",
        metavar="TITLE=VALUE",
        multiple=True,
        callback=_conditions,
        help="Keep only such rows; also !=, <, <=, > and >=. Repeatable; values for one title are alternatives.",
    ),
    click.option(
        "--snap", type=float, metavar="METRES", help="On a map, ends of lines this near are one node.  [default: 10]"
    ),
)
