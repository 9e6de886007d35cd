"""The two forms in which paths are asked for."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any, TypeAlias

from viapath.instances.model.diverse_set import DiverseSet
from viapath.instances.model.network import Network
from viapath.instances.model.request import Request, as_request

Question: TypeAlias = Request | DiverseSet
"""What a result answers."""
QuestionLike: TypeAlias = Question | Mapping[str, Any]


def as_request_or_set(given: object) -> Question:
    """What was given, or what a dictionary stands for: a set if it has `members`, and otherwise a request."""
    if isinstance(given, Mapping) and "members" in given:
        return DiverseSet.from_dict(given)
    return given if isinstance(given, DiverseSet) else as_request(given)


def single_requests(request: Question, network: Network) -> list[Request]:
    """Each of a set's members alone; or else the request itself."""
    return [member.on(network) for member in request.members] if isinstance(request, DiverseSet) else [request]
