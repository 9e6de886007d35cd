"""What is known of a request while a method is still at work."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import replace
from time import perf_counter
from typing import TypeAlias

from viapath.answers.notes import annotated
from viapath.instances import Network, Reason, Result
from viapath.instances.model.outcome import Outcome
from viapath.instances.model.question import Question
from viapath.instances.runtime.budget import Budget
from viapath.validate.values import minimised
from viapath.validate.verifier.results import examine

Progress: TypeAlias = Callable[[Result], object]

_SECONDS_BETWEEN = 0.2
_MOST_SHARE = 0.05
"""Of the time, for reports that are slow to make or to take in."""


class Reporter:
    """Hands a callback the best that the searches under a budget have published, as a verified result."""

    def __init__(
        self, progress: Progress, network: Network, request: Question, name: Callable[[Outcome], Result], budget: Budget
    ) -> None:
        self._progress, self._network, self._request = progress, network, request
        self._name, self._budget, self._due = name, budget, 0.0
        self._latest = self._best_of([])

    def hold(self, proved: Result) -> None:
        """From now on report this result, for which a certificate is being sought."""
        self._latest = replace(proved, notes=("The answer has no certificate yet.",))

    def now_and_then(self) -> None:
        """Report, unless the last report was only a moment ago."""
        if (began := perf_counter()) >= self._due:
            self._update()
            self._report(None, None)
            self._due = began + max(_SECONDS_BETWEEN, (perf_counter() - began) / _MOST_SHARE)

    def interrupted(self) -> None:
        """Report for the last time. A search that was cut off in the middle of a step may have nothing new to say."""
        with suppress(Exception):
            self._update()
        self._report(Reason.INTERRUPTED, "The search was interrupted before a proof.")

    def _update(self) -> None:
        if not self._latest.status.proved:
            self._latest = self._best_of(self._budget.findings)

    def _report(self, reason: Reason | None, message: str | None) -> None:
        result = self._latest
        if not result.status.proved:
            result = replace(result, reason=reason, message=message)
        self._progress(annotated(self._network, self._request, result, self._budget.seconds_used))

    def _best_of(self, findings: Sequence[Outcome]) -> Result:
        """Each search's bound holds, so the highest does."""
        request = self._request
        bound = max((found.bound for found in findings if found.bound is not None), default=None)
        bare, *offers = (
            self._name(Outcome(Reason.TIME_LIMIT, solutions, bound))
            for solutions in ((), *(found.solutions for found in findings if found.solutions))
        )
        offers.sort(key=lambda offer: (minimised(request, offer), -len(offer.alternatives or ())))
        return next((offer for offer in offers if not examine(self._network, request, offer).faults), bare)
