"""The columns of risk groups, of links and of nodes."""

from typing import NamedTuple

from viapath.instances.errors import errors_at
from viapath.instances.formats.networks.draft import Draft
from viapath.instances.formats.networks.meanings import names_risk_groups
from viapath.instances.formats.tables.error_values import is_error_value, no_value
from viapath.instances.model.link import Node
from viapath.instances.model.risk_groups import risk_groups


class Groups(NamedTuple):
    """The risk groups of each row, of each node that has any, and in each column."""

    of_rows: list[frozenset[str]]
    of_nodes: dict[Node, frozenset[str]]
    under: dict[str, frozenset[str]]


def take_groups(draft: Draft) -> Groups:
    """All the columns settle their spelling together."""
    titles, count = [*draft.given("srlg"), *filter(names_risk_groups, draft.free)], len(draft.ids)
    cells, of_nodes = [cell for title in titles for cell in draft.use(title, "srlg")], _cells_of_nodes(draft)
    with errors_at(draft.name):
        read, notes = risk_groups([*cells, *(cell for *_, cell in of_nodes)])
    draft.notes += notes
    columns = {title: read[i * count : (i + 1) * count] for i, title in enumerate(titles)}
    of_rows: list[frozenset[str]]
    if len(columns) > 1:
        of_rows = list(map(frozenset[str]().union, *columns.values()))
    else:
        of_rows = read[: len(cells)] or [frozenset()] * count
    node_groups: dict[Node, frozenset[str]] = {}
    for (title, node, _), own in zip(of_nodes, read[len(cells) :], strict=True):
        node_groups[node] = own.union(node_groups.get(node, ()))
        columns.setdefault(title, []).append(own)
    return Groups(of_rows, node_groups, {title: frozenset[str]().union(*set(own)) for title, own in columns.items()})


def _cells_of_nodes(draft: Draft) -> list[tuple[str, Node, object]]:
    """Each with its title and its node, for the nodes that --where has left."""
    named = (title for title in draft.node_columns if names_risk_groups(title))
    draft.node_roles = dict.fromkeys(named, "srlg") | draft.node_roles
    titles = [title for title, role in draft.node_roles.items() if role == "srlg"]
    nodes = {*draft.nodes, *draft.sources, *draft.targets} if titles else set()
    cells = [(title, node, cell) for title in titles for node, cell in draft.node_columns[title] if node in nodes]
    for title, node, cell in cells:
        if is_error_value(cell):
            raise draft.error(None, no_value(f'the {title} of the node "{node}"', cell))
    return cells
