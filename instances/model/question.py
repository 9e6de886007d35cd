"""The two forms in which paths are asked for: a request, and a diverse set.

Only reading and writing tell them apart. Both have the same few attributes, and all else goes by those:

    protect, srlg   what the paths may not share
    demand          what each path takes of its links' capacity, in a plan
    services        a `Request` for each circuit: the request itself, or each member of the set
    paths_on()      every path that is asked for, with its role and its service
    pairs           the places of each two paths that are to be apart
    with_services(), renamed()   a changed copy, in the same form
"""

from collections.abc import Mapping
from typing import Any, TypeAlias

from viapath.instances.errors import InputError
from viapath.instances.model.diverse_set import DiverseSet
from viapath.instances.model.request import Request

Question: TypeAlias = Request | DiverseSet
QuestionLike: TypeAlias = Question | Mapping[str, Any]


def as_question(given: object) -> Question:
    """What was given, or what a dictionary stands for: a set if it has `members`, and otherwise a request.

    >>> as_question({"source": "a", "target": "d", "via": None}) == Request("a", "d")
    True
    """
    if isinstance(given, Question):
        return given
    if not isinstance(given, Mapping):
        raise InputError(f"expected a Request(source, target, ...) or a dict of its fields, not {given!r:.60}.")
    return (DiverseSet if "members" in given else Request).from_dict(given)
