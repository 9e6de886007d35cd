"""The dissertation's findings, put to the test of an experiment's trials."""

from collections.abc import Iterator, Sequence
from statistics import fmean
from typing import NamedTuple

from viapath.validate.experiments.folder import Trial


class _Claim(NamedTuple):
    """That one (method, mode) needs less than another. A mode of None stands for each mode in turn."""

    text: str
    less: tuple[str, str | None]
    more: tuple[str, str | None]
    measures: tuple[str, ...] = ("seconds", "table_size")


_CLAIMS = [
    _Claim("IbPS-1 stores less than IbPS", ("ibps-1", None), ("ibps", None), ("table_size",)),
    *(
        _Claim(f"With IbPS-1, {less} protection is cheaper than {more}", ("ibps-1", less), ("ibps-1", more))
        for less, more in [("node", "link"), *((a, b) for a in ("node", "link") for b in ("max-node", "max-link"))]
    ),
    _Claim("Q3 is faster than Q2 (Andrade)", ("q3", None), ("q2", None), ("seconds",)),
]
_MARGIN = 0.05
"""Means that differ by less than this share count as level."""

TITLES = ("finding", "measure", "means", "ratio", "networks where it holds", "verdict")


def findings(trials: Sequence[Trial]) -> Iterator[list[str]]:
    """A table row for each claim and measure that the trials can test. Means are over the same requests."""
    for claim in _CLAIMS:
        less, more = (_by_request(trials, *side) for side in (claim.less, claim.more))
        if not (pairs := [(less[key], more[key]) for key in less if key in more]):
            continue
        networks = dict.fromkeys(first.network for first, _ in pairs)
        cut_off = sum(trial.cut_off for pair in pairs for trial in pair)
        for measure in claim.measures:
            low, high = _means(pairs, measure)
            by_network = (_means([pair for pair in pairs if pair[0].network == name], measure) for name in networks)
            holding = sum(first < second for first, second in by_network)
            verdict = "holds" if low < high * (1 - _MARGIN) else "fails" if high < low * (1 - _MARGIN) else "level"
            yield [
                claim.text,
                "time (s)" if measure == "seconds" else "table size",
                " against ".join(f"{mean:,.0f}" if mean >= 100 else f"{mean:.3g}" for mean in (low, high)),
                f"{low / high:.2f}" if high else "–",
                f"{holding} of {len(networks)}",
                verdict + f" ({cut_off} runs cut off)" * bool(cut_off),
            ]


def _by_request(trials: Sequence[Trial], method: str, mode: str | None) -> dict[object, Trial]:
    chosen = (trial for trial in trials if trial.method == method and mode in (None, trial.mode))
    return {(trial.network, trial.mix, trial.number, mode is None and trial.mode): trial for trial in chosen}


def _means(pairs: Sequence[tuple[Trial, Trial]], measure: str) -> tuple[float, float]:
    first, second = (fmean(getattr(trial, measure) or 0 for trial in side) for side in zip(*pairs, strict=True))
    return first, second
