"""The verifier, for a caller who has a network and a request in any of their forms."""

import warnings

from viapath.instances import Result, Status
from viapath.instances.formats.networks.graphs import NetworkLike, as_network
from viapath.instances.model.problem import Problem
from viapath.instances.model.question import QuestionLike, as_question
from viapath.validate.verifier.results import examine


def verify(network: NetworkLike, request: QuestionLike, result: Result) -> list[str]:
    """Everything that is wrong with a result, as sentences; nothing if it holds.

    The paths must be loopless, meet the request and cost what is claimed, and the backups must be the best ones for
    their active path. That no better active path exists, or none at all, is checked only if the result has a
    certificate. Whatever else could not be checked is named in a warning. A request that `solve` would refuse raises
    the same `InputError`.
    """
    network, request = as_network(network), as_question(request)
    if result.status != Status.ERROR:
        Problem.of(network, request)
    findings = examine(network, request, result)
    for claim in () if findings.faults else sorted(findings.unchecked):
        warnings.warn(f"not checked: {claim}", stacklevel=2)
    return findings.faults
