"""The reports' charts. Each method has a marker of its own, and a run that a limit cut off is marked as such."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable, Sequence
from statistics import fmean, geometric_mean
from typing import Any, TypeVar

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.ticker import FuncFormatter, NullFormatter

from viapath.validate.experiments.folder import Trial

K = TypeVar("K", bound=Hashable)

_COLOURS = ("#0072b2", "#d55e00", "#009e73", "#222222", "#cc79a7", "#e69f00", "#56b4e9", "#777777", "#7b3294")
_MARKERS = "osD^vP<>ph*"
_DASHES = ("-", "--", "-.", ":")
_CUT_OFF: dict[str, Any] = {
    "marker": "x",
    "color": "#c00000",
    "linestyle": "none",
    "markersize": 7,
    "markeredgewidth": 1.8,
}
_LEAST = {"seconds": 1e-5, "table_size": 1, "memory_mb": 0.1}
"""What a logarithmic axis shows in place of anything smaller."""
_TITLES = {"seconds": "time (s)", "table_size": "table size", "memory_mb": "memory added (MB)"}


def grouped(trials: Iterable[Trial], key: Callable[[Trial], K]) -> dict[K, list[Trial]]:
    """The trials under each key, in the order in which the keys first come."""
    groups = defaultdict(list)
    for trial in trials:
        groups[key(trial)].append(trial)
    return dict(groups)


def per_mix(trials: Sequence[Trial], methods: Sequence[str], title: str) -> Figure:
    """The dissertation's chart for one network: the mean for each mix, with a bar from the least to the most."""
    modes, mixes = grouped(trials, lambda t: t.mode), list(grouped(trials, lambda t: t.mix))
    figure = Figure(figsize=(max(2.9 * len(modes), 6), 5.4), layout="constrained")
    axes = figure.subplots(2, len(modes), sharex=True, sharey="row", squeeze=False)
    for column, (mode, of_mode) in enumerate(modes.items()):
        axes[0, column].set_title(mode, fontsize=10)
        axes[1, column].set_xticks(range(len(mixes)), mixes, rotation=45, fontsize=8)
        for ax, measure in zip(axes[:, column], ("seconds", "table_size"), strict=True):
            _logarithmic(ax, ylabel="" if column else f"mean {_TITLES[measure]}")
            for (method, mix), cell in grouped(of_mode, lambda t: (t.method, t.mix)).items():
                if values := _values(cell, measure):
                    x = mixes.index(mix) + 0.75 * ((methods.index(method) + 0.5) / len(methods) - 0.5)
                    ax.vlines(x, min(values), max(values), _look(methods, method)["color"], linewidth=0.8)
                    ax.plot(x, fmean(values), markersize=4, **_look(methods, method))
                    if any(trial.cut_off for trial in cell):
                        ax.plot(x, max(values), **_CUT_OFF)
    figure.suptitle(title, parse_math=False)
    return _with_legend(figure, trials, methods)


def profile(trials: Sequence[Trial], methods: Sequence[str]) -> Figure:
    """Dolan and Moré's performance profile. An instance that a method did not prove never counts for it."""
    instances, ratios = grouped(trials, lambda t: t.id), defaultdict(list)
    for rivals in instances.values():
        times = {trial.method: max(trial.seconds, _LEAST["seconds"]) for trial in rivals if trial.proved}
        for method, seconds in times.items():
            ratios[method].append(seconds / min(times.values()))
    figure = Figure(figsize=(7.5, 4.2), layout="constrained")
    ax, widest = figure.add_subplot(), 1.5 * max(map(max, ratios.values()), default=1)
    for i, method in enumerate(methods):
        shares = [100 * count / len(instances) for count in range(len(ratios[method]) + 1)]
        look = _look(methods, method) | {"linestyle": _DASHES[i % len(_DASHES)], "markevery": 0.12}
        ax.step([1, *sorted(ratios[method]), widest], [*shares, shares[-1]], where="post", label=method, **look)
    ax.set(xscale="log", xlim=(1, widest), ylim=(0, 102), ylabel="instances proved (%)")
    ax.set_xlabel("within this many times the fastest method's time")
    ax.xaxis.set_major_formatter(FuncFormatter(_plain))
    ax.grid(alpha=0.3)
    ax.legend(loc="lower right")
    return figure


def scaling(trials: Sequence[Trial], methods: Sequence[str], against: str, xlabel: str) -> Figure:
    """Time, memory and share proved, for feasible and infeasible requests. Lines join each size's geometric mean."""
    answers = [answer for answer in ("feasible", "infeasible", "open") if any(t.answer == answer for t in trials)]
    figure = Figure(figsize=(max(4.6 * len(answers), 6), 8), layout="constrained")
    axes = figure.subplots(3, len(answers), sharex=True, sharey="row", squeeze=False)

    def size(trial: Trial) -> int:
        return max(int(getattr(trial, against)), 1)

    for column, answer in enumerate(answers):
        chosen = [trial for trial in trials if trial.answer == answer]
        axes[0, column].set_title(f"{answer} ({len(grouped(chosen, lambda t: t.id))} requests)", fontsize=10)
        for method, own in grouped(chosen, lambda t: t.method).items():
            cells = sorted(grouped(own, size).items())
            centres, bins, look = [at for at, _ in cells], [cell for _, cell in cells], _look(methods, method)
            for ax, measure in zip(axes[:2, column], ("seconds", "memory_mb"), strict=True):
                _logarithmic(ax, ylabel="" if column else _TITLES[measure])
                if len(values := _values(own, measure)) == len(own):
                    ax.plot(list(map(size, own)), values, linestyle="none", markersize=2.5, alpha=0.3, **look)
                    ax.plot(centres, [geometric_mean(_values(cell, measure)) for cell in bins], **look)
            cut_off = [trial for trial in own if trial.cut_off]
            axes[0, column].plot(list(map(size, cut_off)), _values(cut_off, "seconds"), **_CUT_OFF)
            axes[2, column].plot(centres, [100 * fmean(t.proved for t in cell) for cell in bins], **look)
        bottom = axes[2, column]
        bottom.set(xscale="log", xlabel=xlabel, ylim=(-4, 104), ylabel="" if column else "proved (%)")
        if len(sizes := sorted(set(map(size, trials)))) <= 6:
            bottom.set_xticks(sizes)
        bottom.xaxis.set(major_formatter=FuncFormatter(_plain), minor_formatter=NullFormatter())
        bottom.grid(alpha=0.3)
    return _with_legend(figure, trials, methods)


def _values(trials: Iterable[Trial], measure: str) -> list[float]:
    return [max(value, _LEAST[measure]) for trial in trials if (value := getattr(trial, measure)) is not None]


def _look(methods: Sequence[str], method: str) -> dict[str, Any]:
    i = methods.index(method)
    return {"color": _COLOURS[i % len(_COLOURS)], "marker": _MARKERS[i % len(_MARKERS)]}


def _plain(value: float, _: object) -> str:
    return f"{value:,.0f}" if value >= 1 else f"{value:g}"


def _logarithmic(ax: Axes, ylabel: str) -> None:
    ax.set(yscale="log", ylabel=ylabel)
    ax.yaxis.set(major_formatter=FuncFormatter(_plain), minor_formatter=NullFormatter())
    ax.grid(True, alpha=0.3)


def _with_legend(figure: Figure, trials: Sequence[Trial], methods: Sequence[str]) -> Figure:
    handles = [Line2D([], [], label=method, **_look(methods, method)) for method in methods]
    handles += [Line2D([], [], label="cut off by a limit", **_CUT_OFF)] * any(trial.cut_off for trial in trials)
    figure.legend(handles=handles, loc="outside lower center", ncols=len(handles), frameon=False)
    return figure
