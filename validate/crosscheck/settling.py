"""Settle a cross-check by certificates: the side that gets one is right."""

from __future__ import annotations

import json
from collections.abc import Callable, Mapping
from dataclasses import replace
from time import perf_counter
from typing import TypeAlias

from viapath.instances import Network, Result, VerificationError
from viapath.instances.model.question import Question
from viapath.instances.runtime.budget import Budget
from viapath.validate.certificates import check_certificate
from viapath.validate.values import minimised

Certifier: TypeAlias = Callable[[Network, Question, Result], Result]
"""Gives a proved result its certificate, or a note on why it has none. Raises `VerificationError` if it is false."""


def settle(
    network: Network, request: Question, claims: Mapping[str, Result], certifier: Certifier
) -> tuple[dict[str, Result], list[str]]:
    """The claims with the certificates that hold for them, and a sentence on each that the search has refuted.

    Claims to the same values stand or fall together, so one search serves them all.
    """
    settled, refutations = dict(claims), []
    sides: dict[object, list[str]] = {}
    for name, claim in claims.items():
        sides.setdefault(tuple(minimised(request, routing) for routing in claim.routings), []).append(name)
    for names in sides.values():
        clock = Budget()  # it leaves imports out
        try:
            first = certifier(network, request, replace(claims[names[0]], method=" and ".join(names)))
        except VerificationError as error:
            refutations.append(str(error).rstrip("."))
            continue
        seconds = clock.seconds_used
        for name in names:
            settled[name] = _with_certificate_of(first, network, request, claims[name], seconds)
    return settled, refutations


def _with_certificate_of(first: Result, network: Network, request: Question, claim: Result, seconds: float) -> Result:
    if first.certificate is None:
        return replace(claim, notes=tuple(dict.fromkeys((*claim.notes, *first.notes))))
    began = perf_counter()
    if check_certificate(network, request, claim, first.certificate):  # its alternatives tie in another way
        return claim
    figures = {
        "certificate_bytes": len(json.dumps(first.certificate)),
        "certifying_seconds": round(seconds, 6),
        "checking_seconds": round(perf_counter() - began, 6),
    }
    return replace(claim, certificate=first.certificate, stats={**claim.stats, **figures})
