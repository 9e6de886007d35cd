"""Networks, requests and results: their types, their files, and bundled and random instances."""

from viapath.instances.collections.bundled import bundled_networks
from viapath.instances.collections.generated import hypercube, random_requests, sparse_graph
from viapath.instances.errors import InputError, VerificationError, ViapathError
from viapath.instances.formats.networks.graphs import from_networkx
from viapath.instances.formats.reading import read, read_requests_as_written, read_results
from viapath.instances.model.diverse_set import DiverseSet, Member
from viapath.instances.model.link import Link
from viapath.instances.model.network import Network
from viapath.instances.model.protection import Protection
from viapath.instances.model.request import Request
from viapath.instances.model.result import Result
from viapath.instances.model.routing import Path, Routing
from viapath.instances.model.status import Reason, Status

read_requests = read_requests_as_written
"""Its name in releases up to 0.3.0."""

__all__ = [
    "DiverseSet",
    "InputError",
    "Link",
    "Member",
    "Network",
    "Path",
    "Protection",
    "Reason",
    "Request",
    "Result",
    "Routing",
    "Status",
    "VerificationError",
    "ViapathError",
    "bundled_networks",
    "from_networkx",
    "hypercube",
    "random_requests",
    "read",
    "read_requests",
    "read_requests_as_written",
    "read_results",
    "sparse_graph",
]
