"""Lines on a map as links, and named points as nodes, whether they come from GeoJSON or from KML."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Sequence
from typing import NamedTuple

from viapath.instances.errors import errors_at, listed
from viapath.instances.formats.networks.attributed import AttributedGraph, draft_of
from viapath.instances.formats.networks.coordinates import Course, Position, great_circle, in_degrees
from viapath.instances.formats.networks.draft import Draft, LinkRow
from viapath.instances.formats.networks.records import Fields, end_titles, is_name, key_title, names_under
from viapath.instances.formats.networks.snapping import SNAP, chained, snapped
from viapath.instances.formats.tables.titles import ENDS, plain_name
from viapath.instances.formats.text import Text
from viapath.instances.names import normalize_name
from viapath.instances.wording import counted

_NAMING = ("name", "label", "site", "site_name", "node", "node_name", "city", "title", "id", "site_id", "node_id")
_REPROJECT = "Export it in WGS 84 (EPSG:4326), with the longitude first."


class Feature(NamedTuple):
    """A thing on a map, with its place in the file for messages."""

    place: str
    fields: Fields
    points: list[Position]
    lines: list[list[Position]]
    others: list[str]
    """The kinds of its other shapes, such as "Polygon"."""


def read_features(text: Text, features: Sequence[Feature], projection: str | None = None) -> Draft:
    """Ends that no property names are found by snapping. `projection` is the file's, if it says that it has one."""
    shapeless = [it for it in features if not (it.points or it.lines or it.others)]
    with errors_at(text.name):
        titles = end_titles([it.fields for it in (*(it for it in features if it.lines), *shapeless)], text.overrides)
    links = [it for it in features if it.lines or (titles and not it.points and is_name(it.fields.get(titles[0])))]
    if not links:
        raise text.error(None, "there is no line on this map, so there are no links.")
    rows = [link.fields for link in links]
    ends = [names_under(title, rows if titles else [{}] * len(rows)) for title in titles or ENDS]
    taken = set(map(id, links))
    chart = _Chart(text, [it for it in features if id(it) not in taken], ends)
    is_named = all(map(all, ends))
    if fault := _not_degrees(features, projection):
        if not is_named:
            raise text.error(None, f"{fault} {_REPROJECT}")
        chart.notes.append(f"{fault[0].upper()}{fault[1:]} So they were passed over. {_REPROJECT}")
        chart.positions.clear()
    courses = [() if fault else chart.course_of(link, bool(s and t)) for link, s, t in zip(links, *ends, strict=True)]
    chart.place_named_ends(courses)
    if titles and (unnamed := [link.place for link, *pair in zip(links, *ends, strict=True) if not all(pair)]):
        chart.notes.append(f"Lines that do not name both their ends are links too, by snapping: {listed(unnamed, 3)}.")
    if not is_named:
        chart.name_other_ends(links, courses)
    elif text.overrides.snap is not None:
        chart.notes.append("Every line names its ends, so --snap joined none.")
    draft = draft_of(text.name, AttributedGraph(chart.nodes(), list(map(LinkRow, *ends, rows)), False, {}))
    draft.roles = dict(zip(titles, ENDS, strict=True)) if titles else {}
    draft.courses, draft.measurable, draft.snap = courses, all(courses), None if is_named else chart.snap
    draft.parts |= {f"shapes of the kind {kind}": None for feature in features for kind in feature.others}
    draft.unnamed = chart.unnamed
    draft.notes += chart.notes
    return draft


def _not_degrees(features: Sequence[Feature], projection: str | None) -> str | None:
    if projection:
        return f"the coordinates are not degrees, but in the system {projection}."
    for feature in features:
        for x, y in (it for some in (feature.points, *feature.lines) for it in some if not in_degrees([it])):
            return f"the coordinates are not degrees of longitude and latitude: {feature.place} has {x:.10g}, {y:.10g}."
    return None


class _Chart:
    """The nodes with their attributes and positions. It fills in the `ends` of the lines that name none."""

    def __init__(self, text: Text, sites: Sequence[Feature], ends: list[list[str | None]]) -> None:
        self.text, self.ends, self.notes = text, ends, list[str]()
        self.snap = SNAP if text.overrides.snap is None else text.overrides.snap
        self.attributes: dict[str, Fields] = {}
        self.positions: dict[str, Position] = {}
        self.unnamed: list[str] = []
        sites = [site for site in sites if not site.others or site.points]
        _, key = key_title([site.fields for site in sites], {name for some in ends for name in some if name})
        names = [_name_of(site.fields, key) for site in sites]
        uses = Counter[str]()
        for site, name in zip(sites, names, strict=True):
            if name:
                uses[name] += 1
                self._add(f"{name}#{uses[name]}" if uses[name] > 1 else name, site)
        if repeated := [name for name, count in uses.items() if count > 1]:
            self.notes.append(f'Points that share a name were numbered, as "{repeated[0]}#2", and are different nodes.')
        if unnamed := [site.place for site, name in zip(sites, names, strict=True) if not name]:
            self.notes.append(f"What is neither a line nor a named point was passed over: {listed(unnamed, 3)}.")

    def _add(self, name: str, site: Feature) -> None:
        if len(set(site.points)) > 1:
            raise self.text.error(None, f"{site.place} has several points, but a node has one place. Split it.")
        self.attributes[name] = site.fields
        self.positions |= dict.fromkeys([name], site.points[0]) if site.points else {}

    def course_of(self, link: Feature, is_named: bool) -> Course:
        """A line's parts, joined end to end. Gaps between them are bridged only if it names its own ends."""
        if any(len(line) < 2 for line in link.lines):
            raise self.text.error(None, f"{link.place} has a line of fewer than two positions.")
        course, gap = chained(link.lines)
        if gap > self.snap and not is_named:
            cause = f"{link.place} has parts that do not join up, by {gap:,.0f} m"
            raise self.text.error(None, f"{cause}. Make each part a line of its own, or widen --snap.")
        if gap > self.snap:
            self.notes.append(f"The parts of {link.place} do not join up, and were joined by straight lines.")
        return course

    def place_named_ends(self, courses: list[Course]) -> None:
        """A node without a point lies where its lines meet. A line that was drawn backwards is turned round."""
        tips: dict[str | None, list[tuple[Position, Position]]] = defaultdict(list)
        for source, target, course in zip(*self.ends, courses, strict=True):
            if course:
                tips[source].append((course[0], course[-1]))
                tips[target].append((course[-1], course[0]))
        for name, (first, *others) in tips.items():
            if name and others and name not in self.positions:
                misses = {tip: sum(min(great_circle(tip, it) for it in other) for other in others) for tip in first}
                self.positions[name] = min(misses, key=misses.__getitem__)
        for row, (*names, course) in enumerate(zip(*self.ends, courses, strict=True)):
            if course and self._miss(names, course[::-1]) < self._miss(names, course) and all(names):
                courses[row] = course = course[::-1]
            for name, tip in zip(names, (course[0], course[-1]), strict=True) if course else ():
                self.positions |= {name: tip} if name and name not in self.positions else {}

    def _miss(self, names: Sequence[str | None], course: Course) -> float:
        tips = zip(names, (course[0], course[-1]), strict=True)
        return sum(great_circle(self.positions[name], tip) for name, tip in tips if name in self.positions)

    def name_other_ends(self, links: Sequence[Feature], courses: Sequence[Course]) -> None:
        """Each gets the name of the point that it snaps to, or else one that says where it is."""
        loose = [(row, side) for row in range(len(links)) for side in (0, 1) if not self.ends[side][row]]
        for row in (row for row, _ in loose if not courses[row]):
            raise self.text.error(None, f"{links[row].place} has no line, and does not name both its ends.")
        known = len(self.positions)
        with errors_at(self.text.name):
            names = snapped([courses[row][-side] for row, side in loose], self.positions, self.snap)
        for (row, side), name in zip(loose, names, strict=True):
            self.ends[side][row] = name
            self.positions.setdefault(name, courses[row][-side])
        self.unnamed = list(self.positions)[known:]
        if made := self.unnamed:
            self.notes.append(
                f"Lines end at {counted(len(made), 'place')} with no named point within {self.snap:g} m. "
                f'Each is a node named by its coordinates, as "{made[0]}". --snap sets that distance.'
            )

    def nodes(self) -> list[tuple[str, Fields]]:
        """All of them, with their coordinates among their attributes."""
        names = dict.fromkeys(
            [*self.attributes, *(name for pair in zip(*self.ends, strict=True) for name in pair if name)]
        )
        degrees = {name: {"longitude": x, "latitude": y} for name, (x, y) in self.positions.items()}
        return [(name, self.attributes.get(name, {}) | degrees.get(name, {})) for name in names]


def _name_of(fields: Fields, key: str) -> str | None:
    """What the lines call a point, or else its name."""
    plain = {plain_name(title): value for title, value in fields.items()}
    return next(map(normalize_name, filter(is_name, (fields.get(key), *map(plain.get, _NAMING)))), None)
