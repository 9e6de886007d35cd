"""Cheapest loopless paths through given nodes and links, with a disjoint backup, proved optimal."""

import pkgutil

# Python started in a checkout finds this folder first, and the installed subpackages must still be found.
__path__ = pkgutil.extend_path(__path__, __name__)

from viapath.instances import (
    InputError,
    Link,
    Network,
    Path,
    Protection,
    Reason,
    Request,
    Result,
    Status,
    VerificationError,
    ViapathError,
    from_networkx,
)
from viapath.solving import solve
from viapath.validate import verify

__all__ = [
    "InputError",
    "Link",
    "Network",
    "Path",
    "Protection",
    "Reason",
    "Request",
    "Result",
    "Status",
    "VerificationError",
    "ViapathError",
    "from_networkx",
    "solve",
    "verify",
]
