"""The columns of risk groups, of links and of nodes."""

from collections import defaultdict

from viapath.instances.errors import errors_at
from viapath.instances.formats.networks.draft import Draft
from viapath.instances.formats.networks.meanings import names_risk_groups
from viapath.instances.formats.tables.error_values import is_error_value, no_value
from viapath.instances.model.link import Node
from viapath.instances.model.risk_groups import risk_groups


def take_groups(draft: Draft) -> tuple[list[frozenset[str]], dict[Node, frozenset[str]]]:
    """The groups of each row, and of each node that has any. All the columns settle their spelling together."""
    titles = [*draft.given("srlg"), *filter(names_risk_groups, draft.free)]
    cells, of_nodes = [cell for title in titles for cell in draft.use(title, "srlg")], _cells_of_nodes(draft)
    with errors_at(draft.name):
        groups, notes = risk_groups([*cells, *(cell for _, cell in of_nodes)])
    draft.notes += notes
    node_groups: dict[Node, frozenset[str]] = defaultdict(frozenset)
    for (node, _), own in zip(of_nodes, groups[len(cells) :], strict=True):
        node_groups[node] |= own
    groups, count = groups[: len(cells)], len(draft.ids)
    if len(titles) > 1:
        groups = [frozenset().union(*groups[i::count]) for i in range(count)]
    return groups or [frozenset()] * count, node_groups


def _cells_of_nodes(draft: Draft) -> list[tuple[Node, object]]:
    """Those of the nodes that --where has left."""
    named = (title for title in draft.node_columns if names_risk_groups(title))
    draft.node_roles = dict.fromkeys(named, "srlg") | draft.node_roles
    titles = [title for title, role in draft.node_roles.items() if role == "srlg"]
    nodes = {*draft.nodes, *draft.sources, *draft.targets} if titles else set()
    cells = [(title, node, cell) for title in titles for node, cell in draft.node_columns[title] if node in nodes]
    for title, node, cell in cells:
        if is_error_value(cell):
            raise draft.error(None, no_value(f'the {title} of the node "{node}"', cell))
    return [(node, cell) for _, node, cell in cells]
