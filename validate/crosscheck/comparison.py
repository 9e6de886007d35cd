"""Put one request to several methods, none of which sees another's answer, and judge whether they agree."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from enum import StrEnum
from itertools import permutations
from typing import Any, TypeAlias

from viapath.instances import Network, Reason, Result, Status, VerificationError
from viapath.instances.model.expectation import Expectation, expect_field
from viapath.instances.model.problem import Problem
from viapath.instances.model.question import Question, as_question
from viapath.instances.model.tolerances import cheaper
from viapath.instances.wording import abridged, as_text, format_cost
from viapath.validate.crosscheck.regression import unexpected
from viapath.validate.crosscheck.settling import Certifier, settle
from viapath.validate.values import Value, better, minimised, worded
from viapath.validate.verifier.results import examine

Solver: TypeAlias = Callable[[Network, Question], Result]


class Verdict(StrEnum):
    """Methods agree only if each has a proof, and all have proved the same. One that declines is not counted."""

    AGREE = "agree"
    DISAGREE = "disagree"
    INCONCLUSIVE = "inconclusive"


@dataclass(frozen=True)
class Comparison:
    """Each method's result for one request, and the verdict on them."""

    request: Question
    verdict: Verdict
    results: Mapping[str, Result] = field(hash=False)
    faults: tuple[str, ...] = ()
    """The contradictions found, as sentences."""
    proved: tuple[str, ...] = ()
    """The methods whose answers a certificate proves."""

    @property
    def methods_differ(self) -> bool:
        """Whether some fault remains without the request's `expect`, so that a smaller input may show it too."""
        return bool(set(self.faults).difference(*(unexpected(self.request, each) for each in self.results.values())))

    @classmethod
    def from_dict(cls, row: Mapping[str, Any]) -> Comparison:
        """Read what `to_dict` wrote."""
        request = as_question(row["request"])
        results = {name: replace(Result.from_dict(each), request=request) for name, each in row["results"].items()}
        return cls(request, Verdict(row["verdict"]), results, tuple(row["faults"]), tuple(row.get("proved") or ()))

    def to_dict(self) -> dict[str, Any]:
        """The comparison as one JSON object."""
        return {
            "id": self.request.id,
            "verdict": str(self.verdict),
            "faults": list(self.faults),
            "proved": list(self.proved),
            "request": self.request.to_dict(),
            **self._agreed(),
            "results": {name: result.to_dict() for name, result in self.results.items()},
        }

    def _agreed(self) -> dict[str, Any]:
        """What the methods agree on, as a request's `expect`."""
        if self.verdict != Verdict.AGREE:
            return {}
        answer = next(result for result in self.results.values() if result.status.proved)
        counts = {name: len(getattr(answer, name)) for name in self.request.protect.minimises(self.request.srlg)}
        return expect_field(Expectation(answer.cost, counts))

    def __str__(self) -> str:
        proved = [("proved", f"{', '.join(self.proved)}, by a certificate")] if self.proved else []
        verdict = as_text([("verdict", self.verdict), *(("fault", fault) for fault in self.faults), *proved])
        return "\n\n".join([*map(str, self.results.values()), verdict])


@dataclass(frozen=True)
class CrossCheck:
    """Some solvers by name; and, if their claims are to be settled, what makes certificates."""

    solvers: Mapping[str, Solver]
    certifier: Certifier | None = None

    def __call__(self, network: Network, request: Question) -> Comparison:
        """Run each solver and verify its answer. An unproved answer can still refute another method's proof.

        A solver declines a request by raising `NotImplementedError`.
        """
        results, valid, faults = {}, {}, []
        for name, solver in self.solvers.items():
            try:
                results[name] = solver(network, request)
            except VerificationError as error:
                results[name] = Result(status=Status.ERROR, method=name, id=request.id, reason=str(error))
                faults.append(str(error))
                continue
            except NotImplementedError as error:
                why = abridged(str(error)) or None
                results[name] = Result(
                    status=Status.UNKNOWN, method=name, id=request.id, reason=Reason.DECLINED, message=why
                )
                continue
            Problem.of(network, request)  # a user's own solver may have answered what must be refused
            if own := examine(network, request, results[name]).faults:
                faults += [f"{name}: {fault}" for fault in own]
            else:
                valid[name] = results[name]
        faults += _contradictions(network, request, valid)
        faults += [fault for result in valid.values() for fault in unexpected(request, result)]
        if self.certifier:
            claims = {name: result for name, result in valid.items() if result.status.proved}
            settled, refutations = settle(network, request, claims, self.certifier)
            results, valid, faults = results | settled, valid | settled, faults + refutations
        answers = [result for result in results.values() if result.reason != Reason.DECLINED]
        proved = len(answers) > 1 and all(result.status.proved for result in answers)
        verdict = Verdict.DISAGREE if faults else Verdict.AGREE if proved else Verdict.INCONCLUSIVE
        certified = tuple(name for name, result in valid.items() if result.certificate is not None)
        return Comparison(request, verdict, results, tuple(faults), certified)


def _contradictions(network: Network, request: Question, results: Mapping[str, Result]) -> Iterator[str]:
    for (claimant, claim), (finder, found) in permutations(results.items(), 2):
        claimed, value = minimised(request, claim), minimised(request, found)
        if value is None:
            continue
        witness = f"{finder} has paths {worded(value)}"
        if claim.status == Status.INFEASIBLE:
            yield f"{claimant} calls the request infeasible, but {witness}"
        elif claim.status == Status.OPTIMAL and claimed:
            if better(value, claimed):
                yield f"{claimant} calls paths {worded(claimed)} optimal, but {witness}"
            elif missed := _missed(network, request, claim, found):
                yield f"{claimant} leaves out an alternative: {finder} has paths {worded(missed)}"
        elif found.status == Status.OPTIMAL and claim.bound is not None and cheaper(value[-1], claim.bound):
            yield f"{claimant} has the bound {format_cost(claim.bound)}, but {witness}"


def _missed(network: Network, request: Question, claim: Result, found: Result) -> Value | None:
    """The best route found that a proved list lacks, though the list has room for it, or has a worse one."""
    if not (wanted := request.services[0].alternatives):
        return None
    listed, others = _routes(network, request, claim), _routes(network, request, found)
    *_, last = listed.values()
    has_room = len(listed) <= wanted
    return next((v for links, v in others.items() if links not in listed and (has_room or better(v, last))), None)


def _routes(network: Network, request: Question, result: Result) -> dict[tuple[int, ...], Value]:
    return {
        tuple(network.link_index[link] for link in routing.active.links): value
        for routing in result.routings
        if routing.active and (value := minimised(request, routing))
    }
