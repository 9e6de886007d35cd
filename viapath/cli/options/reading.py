"""The options that say how files are read."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from enum import Flag, auto
from functools import cache
from pathlib import Path
from typing import NamedTuple

import click

from viapath.cli.options.bundles import bundle, set_for_all
from viapath.cli.output import notice
from viapath.instances import InputError, Network
from viapath.instances.formats.reading import read_network
from viapath.instances.formats.requests.entries import entries, titles_of
from viapath.instances.formats.requests.titles import is_role
from viapath.instances.formats.results.files import results_text
from viapath.instances.formats.sources import Source, column_titles, content_of, header_of
from viapath.instances.formats.tables.overrides import LINK_ROLES, UNUSED, Overrides, find_title
from viapath.instances.formats.tables.titles import ENDS, names_a_cost, plain_name, sign_of_requests
from viapath.instances.formats.text import Text
from viapath.instances.names import plain_text


class _Owner(Flag):
    """Which of a command's tables a flag is for."""

    NETWORK = auto()
    REQUESTS = auto()


class _Shares(NamedTuple):
    """A flag's values for each of the two tables."""

    network: tuple[str, ...]
    requests: tuple[str, ...]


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

    def network(self, source: str | Path) -> Network:
        """The network alone. Settings for all commands may speak of requests too, and that is passed over."""
        shared = [_pair(value) for value in set_for_all("roles")]
        roles = tuple(flag for flag in self.roles if flag[0] in LINK_ROLES or flag not in shared)
        sheets = self.sheets[:1] if set_for_all("sheets") else self.sheets
        columns = self.columns[:1] if set_for_all("columns") else self.columns
        optional = frozenset(title for role, title in shared if role in ("id", *ENDS, UNUSED))
        return replace(self, roles=roles, sheets=sheets, columns=columns)._network(source, optional)

    def as_used_by(self, network: Network) -> Reading:
        """What `network` has taken of these options."""
        titles = [*network.columns, *network.node_columns]
        roles = tuple((role, title) for role, title in self.roles if role in LINK_ROLES and find_title(title, titles))
        return replace(self, roles=roles, sheets=self.sheets[:1], columns=self.columns[:1])

    def _network(self, source: str | Path, optional: frozenset[str]) -> Network:
        """The network, with the reader's notes said aloud. It need not have the titles that are `optional`."""
        sheet, columns = _only("--sheet", self.sheets), _only("--columns", self.columns)
        overrides = Overrides(self.roles, self.where, optional, self.snap)
        network = read_network(source, self.cost, self.directed, self.paired, self.encoding, sheet, columns, overrides)
        for note in network.notes:
            notice(f"note on {network.name}: {note}")
        return network

    def network_and_requests(self, source: str | Path, path: Path) -> tuple[Network, Text]:
        """The network, and the text of its requests. If both are refused, one error says so.

        Given twice, --sheet and --columns are first the network's and then the requests'. Given once, they go where
        they fit. --column and --where go to each table that has their title.
        """
        requests = Source(path, self.encoding)
        sheets = _shared_out(self.sheets, lambda: self._owner_of_sheet(source, path, requests))
        sheet = _only("--sheet", sheets.requests)
        columns = _shared_out(self.columns, lambda: self._owner_of_columns(requests, sheet))
        text = requests.text("requests", sheet, _only("--columns", columns.requests), Overrides(self.roles))
        titles = titles_of(text) if self.roles or self.where else []
        roles = tuple(flag for flag in self.roles if _Owner.REQUESTS in _owner_of_role(*flag, titles))
        if text.is_json:  # it would refuse a field that it does not know, so none can be missed
            shared = list(map(_pair, set_for_all("roles")))
            roles = tuple(flag for flag in roles if flag not in shared or find_title(flag[1], titles))
        where = tuple(flag for flag in self.where if find_title(flag[0], titles))
        of_links = tuple(flag for flag in self.roles if _Owner.NETWORK in _owner_of_role(*flag, titles))
        optional = frozenset({title for _, title in roles} | {title for title, _ in where})
        with _beside_the_faults_of(text._replace(overrides=Overrides(roles, where, optional))):
            network = replace(self, sheets=sheets.network, columns=columns.network, roles=of_links)._network(
                source, optional
            )
        filters = [title for title, role in network.columns.items() if role.endswith("where")]
        answered = frozenset(title for title, _ in where if find_title(title, filters))
        return network, _announced(text._replace(overrides=Overrides(roles, where, answered)))

    def text(self, path: Path) -> Text:
        """The text of a file of results."""
        return _announced(results_text(path, self.encoding))

    def _owner_of_sheet(self, source: str | Path, path: Path, requests: Source) -> _Owner:
        title = self.sheets[0]
        sheet = requests.sheet(title)
        network = cache(lambda: Source(source, self.encoding))
        return _first_that_fits(
            (lambda: not requests.sheets, _Owner.NETWORK),
            (lambda: not Path(source).is_file(), _Owner.REQUESTS),
            (lambda: path.samefile(source) and sheet and content_of(sheet) == "links", _Owner.NETWORK),
            (lambda: path.samefile(source), _Owner.REQUESTS),
            (lambda: sheet and network().sheet(title), _Owner.NETWORK | _Owner.REQUESTS),
            (lambda: not sheet and (network().sheet(title) or network().is_json), _Owner.NETWORK),
            otherwise=_Owner.REQUESTS,
        )

    def _owner_of_columns(self, requests: Source, sheet: str | None) -> _Owner:
        titles = column_titles(self.columns[0])

        def requests_lack_a_header() -> bool:
            text = requests.text("requests", sheet, titles, Overrides(self.roles))._replace(columns=())
            return header_of(text) is None and not text.is_json

        return _first_that_fits(
            (lambda: names_a_cost(titles), _Owner.NETWORK),
            (lambda: sign_of_requests(titles), _Owner.REQUESTS),
            (requests_lack_a_header, _Owner.REQUESTS),
            otherwise=_Owner.NETWORK,
        )


def _owner_of_role(role: str, title: str, titles_of_requests: Sequence[str]) -> _Owner:
    return _first_that_fits(
        (lambda: role not in LINK_ROLES, _Owner.REQUESTS),
        (lambda: is_role(role) and find_title(title, titles_of_requests), _Owner.NETWORK | _Owner.REQUESTS),
        otherwise=_Owner.NETWORK,
    )


def _first_that_fits(*rules: tuple[Callable[[], object], _Owner], otherwise: _Owner) -> _Owner:
    return next((owner for fits, owner in rules if fits()), otherwise)


def _shared_out(values: tuple[str, ...], owner_of_one: Callable[[], _Owner]) -> _Shares:
    if len(values) != 1:
        return _Shares(values[:1], values[1:])
    owner = owner_of_one()
    return _Shares(values * (_Owner.NETWORK in owner), values * (_Owner.REQUESTS in owner))


@contextmanager
def _beside_the_faults_of(requests: Text) -> Iterator[None]:
    """Add to a refusal of the network what would be the next: that of the requests as a whole."""
    try:
        yield
    except InputError as error:
        try:
            next(entries(requests), None)
        except InputError as other:
            raise InputError(f"{error} Also, {other}") from None
        raise


def _only(flag: str, values: tuple[str, ...]) -> str | None:
    if len(values) > 1:
        raise InputError(f"{flag} is given more often than there are tables to read.")
    return values[0] if values and values[0] else None


def _pairs(_: click.Context, option: click.Parameter, values: tuple[str, ...]) -> tuple[tuple[str, str], ...]:
    for value in values:
        if "=" not in value or not _pair(value)[0]:
            raise click.BadParameter(f'write it as {option.metavar}, not "{value}".')
    return tuple(map(_pair, values))


def _pair(value: str) -> tuple[str, str]:
    role, _, title = plain_text(value).partition("=")
    return plain_name(role.strip()), title.strip()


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


def as_typed(key: str, value: str) -> str:
    """A value of --column or --where. A key may end in its own comparison, as in Python."""
    return f"{key}{value}" if key.rstrip()[-1:] in "<>=" else f"{key}={value}"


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
