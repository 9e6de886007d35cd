"""Every answer is held against the proofs of the other methods, and against the key."""

import math
from collections.abc import Iterator, Mapping, Sequence

from benchmarks.cases import Case, Value
from benchmarks.timing import Timing
from viapath import Status

_ROUNDING = 1e-9


def contradictions(case: Case, answers: Mapping[str, Timing]) -> Iterator[str]:
    """What cannot all be true, as sentences."""
    proofs = {name: answer.values for name, answer in answers.items() if answer.proved}
    found = {name: answer.values[0] for name, answer in answers.items() if answer.values}
    if case.expected != "open":
        proofs["the key"] = case.expected
    if case.attainable:
        found["the key"] = case.attainable
    yield from (answer.status for answer in answers.values() if answer.status not in list(Status))
    for prover, values in proofs.items():
        for name, others in proofs.items():
            known = None if case.has_alternatives or "the key" not in (name, prover) else 1
            if name < prover and not _same(values[:known], others[:known]):
                yield f"{prover} proves {values or 'infeasibility'}, and {name} {others or 'infeasibility'}"
        for name, value in found.items():
            if name not in proofs and (not values or (value < values[0] and not _same([value], values[:1]))):
                yield f"{prover} proves {values or 'infeasibility'}, but {name} has {value}"
        for name, answer in answers.items():
            if values and name not in proofs and (answer.bound or 0) > values[0][-1] * (1 + _ROUNDING):
                yield f"{prover} proves {values}, but {name} has the bound {answer.bound}"


def _same(first: Sequence[Value], second: Sequence[Value]) -> bool:
    return len(first) == len(second) and all(
        one[:-1] == other[:-1] and math.isclose(one[-1], other[-1], rel_tol=_ROUNDING)
        for one, other in zip(first, second, strict=True)
    )
