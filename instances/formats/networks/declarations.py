"""The titles by which a table says outright what its columns are. `convert` writes them, and nothing is guessed."""

import re

from viapath.instances.formats.networks.account import NUMBER
from viapath.instances.formats.networks.coordinates import named_degrees
from viapath.instances.formats.networks.draft import Draft
from viapath.instances.formats.results.columns import unescaped
from viapath.instances.formats.tables.titles import ENDS

OF_NODES = ("longitude", "latitude", "srlg")
"""What a column such as `source_node_srlg` can say of a link's end."""

_DECLARED = re.compile(r"(cost|number|reverse)=(.+)", re.DOTALL)


def take_declarations(draft: Draft) -> None:
    """Beside a title `cost=NAME`, each row is a link of its own, and `number=NAME` and `reverse=NAME` count too."""
    declared = {title: found.groups() for title in draft.columns if (found := _DECLARED.fullmatch(title))}
    if not (costs := [name for role, name in declared.values() if role == "cost"]):
        return
    names = {title: f"reverse {name}" if role == "reverse" else name for title, (role, name) in declared.items()}
    columns = {names.get(title, title): cells for title, cells in draft.columns.items()}
    if len(costs) > 1 or len(columns) < len(draft.columns):
        raise draft.error(None, "a title with cost= must stand once, and no two titles may name one number.")
    draft.columns, draft.cost, draft.paired, draft.directed = columns, costs[0], False, None
    draft.declared = {name: names.get(f"reverse={name}") for role, name in declared.values() if role != "reverse"}
    draft.roles |= {title: NUMBER for pair in draft.declared.items() for title in pair if title}
    if draft.separator and draft.unit == "line":  # in CSV, an apostrophe keeps a text from being a formula
        draft.columns = {title: [unescaped(str(cell)) for cell in cells] for title, cells in columns.items()}
        draft.sources, draft.targets = (
            [unescaped(str(end)) for end in ends] for ends in (draft.sources, draft.targets)
        )


def take_columns_of_ends(draft: Draft) -> None:
    """Give the nodes what columns such as `source_node_srlg` say of them."""
    for end, nodes in zip(ENDS, (draft.sources, draft.targets), strict=True):
        titles = {name: title for name in OF_NODES if (title := f"{end}_node_{name}") in draft.free and draft.separator}
        columns = [draft.use(title, "of nodes") for title in titles.values()]
        for node, *cells in dict.fromkeys(zip(nodes, *columns, strict=True)) if columns else ():
            draft.describe_node(node, attributes := dict(zip(titles, cells, strict=True)))
            if position := named_degrees(attributes):
                draft.positions[node], draft.geographic = position, True
        draft.node_roles |= {name: "coordinates" for name in titles if name != "srlg"}
