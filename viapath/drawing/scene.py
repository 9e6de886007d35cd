"""What a picture of a network, a result or an explanation shows, and what it says of it."""

from __future__ import annotations

import textwrap
from dataclasses import replace
from typing import NamedTuple

from viapath.drawing import styles
from viapath.drawing.roles import Roles, legend_name, with_its_set
from viapath.drawing.styles import Style
from viapath.explaining import Explanation
from viapath.instances import Network, Path, Result
from viapath.instances.model.routing import RoutedPath
from viapath.instances.wording import format_cost

_TITLE_WIDTH = 100


class Trace(NamedTuple):
    """A path, with its line and its entry in the legend."""

    path: Path
    name: str
    style: Style
    lane: float = 0.0

    @property
    def legend(self) -> str:
        """Its name, its cost, and its sum of whatever is limited."""
        totals = (f"{name} {format_cost(total)}" for name, total in self.path.totals.items())
        return ", ".join([self.name, format_cost(self.path.cost), *totals])


class Scene(NamedTuple):
    """All that is to be drawn but the network itself."""

    title: str
    roles: Roles
    traces: list[Trace]

    @classmethod
    def of(cls, network: Network, subject: Result | Explanation | None) -> Scene:
        """An explanation of a request without paths shows those of the strongest protection in their place."""
        if subject is None:
            size = f"{len(network.nodes):,} nodes, {len(network.links):,} links"
            return cls(_title([f"{network.name}: {size}"]), Roles(network, None), [])
        result = subject.result if isinstance(subject, Explanation) else with_its_set(subject)
        explanation = subject if isinstance(subject, Explanation) else Explanation.of(result)
        strongest = explanation.strongest if explanation else None
        shown = replace(strongest, request=result.request) if strongest and not result.paths else result
        roles, lines = Roles(network, replace(shown, alternatives=None)), [_headline(network, result)]
        traces = list(map(_trace, shown.routed))
        others = enumerate(shown.alternatives or (), 1)
        beside = [(path, f"alternative {rank}") for rank, other in others for path in other.working]
        if explanation:
            roles.add_conflict(explanation.conflict or ())
            lines += [f"{label}: {text}" for label, text in explanation.summary(paths=False)]
        if strongest and strongest.paths != shown.paths:
            beside[:0] = [(each.path, f"strongest: {legend_name(each)}") for each in strongest.routed]
        if shown is not result:
            lines.append("The grey paths are those of the strongest protection, and do not meet the request.")
            traces = [it._replace(name=f"no answer: {it.name}", style=it.style | styles.UNMET) for it in traces]
            for played in roles.nodes.values():
                played[:] = ["alternative" if role in styles.ON_A_PATH else role for role in played]
        for (path, name), (lane, style) in zip(beside, styles.BESIDE, strict=False):
            traces.append(Trace(path, name, style, lane))
            roles.add("alternative", path.nodes, path.links)
        if (more := len(beside) - len(styles.BESIDE)) > 0:
            lines.append(f"{more} more {'path is' if more == 1 else 'paths are'} not drawn.")
        return cls(_title(lines), roles, traces)


def _trace(route: RoutedPath) -> Trace:
    lines = styles.PATHS[route.role]
    return Trace(route.path, legend_name(route), lines[((route.number or 1) - 1) % len(lines)])


def _headline(network: Network, result: Result) -> str:
    cost = f", {result.cost_name or network.cost_name} {format_cost(result.cost)}" if result.cost is not None else ""
    protection = f", protection {result.request.protect}" if result.request else ""
    return f"{network.name}: {result.status}{cost}{protection}"


def _title(lines: list[str]) -> str:
    return "\n".join(textwrap.fill(line, _TITLE_WIDTH, max_lines=3) for line in lines)
