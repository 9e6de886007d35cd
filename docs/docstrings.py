"""What the API reference makes of the docstrings: an extension of Griffe, which reads them for mkdocstrings."""

import re
from typing import Any

import griffe

_EXAMPLE = re.compile(r"^>>> .*(?:\n.+)*", re.M)
_OF_A_NETWORK = {"find_node", "arc_costs"}
"""The methods and properties that the guides use. A network's others serve the package, and may change."""


class Reference(griffe.Extension):
    def on_instance(self, *, obj: griffe.Object, **_: Any) -> None:
        """Fence the doctests, which Markdown would take for quotations."""
        if obj.docstring:
            obj.docstring.value = _EXAMPLE.sub(r"```pycon\n\g<0>\n```", obj.docstring.value)

    def on_class_members(self, *, cls: griffe.Class, **_: Any) -> None:
        """Leave out a network's internal methods."""
        if cls.name == "Network":
            for name, member in list(cls.members.items()):
                if (member.is_function or "property" in member.labels) and name not in _OF_A_NETWORK:
                    cls.del_member(name)
