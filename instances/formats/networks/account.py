"""The account of a file: the role of each column, and one note on those that have none."""

from __future__ import annotations

import re
from collections.abc import Collection, Sequence

from viapath.instances.errors import InputError, errors_at
from viapath.instances.formats.networks.draft import Draft
from viapath.instances.formats.networks.meanings import names_a_measure
from viapath.instances.formats.tables.overrides import LINK_ROLES, UNUSED, Overrides, find_title
from viapath.instances.formats.tables.titles import ENDS
from viapath.instances.names import is_blank

NUMBER = "number"
"""The role of a column that a limit, or --cost, can name."""

_MOST_NAMED = 6
_TELLING = re.compile(
    r"stat(us|e)|activ|enabl|in.?(service|use)|plan|risk|srl?g|duct\b|trench|conduit|cable|bridge|direct|way|unit|"
    r"revers|cost|price|circuit",
    re.IGNORECASE,
)
"""Of many unused columns, those with such a word in their title are named first."""


def give_roles(draft: Draft, overrides: Overrides) -> None:
    """As --column says."""
    with errors_at(draft.name):
        for role, title in overrides.roles:
            if role not in LINK_ROLES:
                roles = ", ".join(LINK_ROLES)
                raise InputError(f'--column {role}={title}: links have no role "{role}". Theirs are {roles}.')
        of_nodes = overrides.roles_among(draft.node_columns)
        of_nodes = {title: role for title, role in of_nodes.items() if role in ("srlg", UNUSED)}
        elsewhere = {title for _, title in overrides.roles if find_title(title, of_nodes)}
        overrides._replace(optional=overrides.optional | elsewhere).check(draft.columns, repeatable=["srlg"])
        given = overrides.roles_among(draft.columns)
        if not draft.separator and any(role in ENDS and draft.roles.get(it) != role for it, role in given.items()):
            raise InputError("this is no table, so its format says where each link ends, and --column cannot.")
    draft.roles |= given
    draft.node_roles |= of_nodes


def keep_rows(draft: Draft, overrides: Overrides) -> list[str]:
    """As --where says. Returns the titles that chose among the rows."""
    with errors_at(draft.name):
        selection = overrides.select(draft.columns, draft.columns.__getitem__, draft.place)
    if selection.kept is not None:
        draft.keep(selection.kept)
    draft.notes += selection.notes
    return selection.titles


def settle(draft: Draft, filters: Collection[str], mentioned: Collection[str]) -> tuple[dict[str, str], dict[str, str]]:
    """The role of each column and part, and of each attribute of the nodes. What has none is named in a note.

    So are numbers that may be no amounts, unless another note has `mentioned` them.
    """
    empty = {title: "empty" for title in draft.free if all(map(is_blank, draft.columns[title]))}
    roles = {title: draft.roles.get(title) or empty.get(title) for title in draft.columns} | draft.parts
    for title in filters:
        roles[title] = f"{roles[title]}, where" if roles[title] else "where"
    idle = [title for title, role in roles.items() if role is None]
    numbers = [title for title, role in roles.items() if role == NUMBER and not names_a_measure(title)]
    of_nodes = [title for title in draft.node_columns if title not in draft.node_roles]
    numbers = [title for title in numbers if title not in (*mentioned, *draft.declared)]
    sentences = _sentences(idle, numbers, of_nodes)
    if any(title in draft.columns for title in idle + numbers):
        sentences.append("--column gives a column a role, and --where keeps only some rows.")
    draft.notes += [" ".join(sentences)] if sentences else []
    node_roles = {title: draft.node_roles.get(title, UNUSED) for title in draft.node_columns}
    return {title: role or UNUSED for title, role in roles.items()}, node_roles


def _sentences(idle: Sequence[str], numbers: Sequence[str], of_nodes: Sequence[str]) -> list[str]:
    sentences = []
    if idle:
        sentences.append(f"Not used: {_some(idle)}.")
    if numbers:
        sentences.append(f"Used only where a limit or --cost names them: {_some(numbers)}.")
    if of_nodes:
        sentences.append(f"Of the nodes, not used: {_some(of_nodes)}.")
    return sentences


def _some(titles: Sequence[str]) -> str:
    ranked = sorted(titles, key=lambda title: not _TELLING.search(title)) if len(titles) > _MOST_NAMED else titles
    named = ", ".join(map(_shortened, ranked[:_MOST_NAMED]))
    return named + (f" and {len(titles) - _MOST_NAMED} more, which `info` lists" if len(titles) > _MOST_NAMED else "")


def _shortened(title: str) -> str:
    """A long title loses its middle, since the last keys of a nested field tell most."""
    title = " ".join(title.split())
    return title if len(title) <= 48 else f"{title[:15]}…{title[-32:]}"
