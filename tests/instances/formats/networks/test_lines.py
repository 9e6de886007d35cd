import json
import zipfile

import pytest

from support import DATA, write
from viapath import InputError, read
from viapath.instances.formats import limits

DEGREE = 111.19508
"""In km, along the equator or a meridian."""
METRE = 1 / DEGREE / 1000
KML = (DATA / "files" / "routes.kml").read_text()


def feature(kind, coordinates, **properties):
    return {"type": "Feature", "geometry": {"type": kind, "coordinates": coordinates}, "properties": properties}


def line(*coordinates, **properties):
    return feature("LineString", coordinates, **properties)


def point(name, *coordinates, **properties):
    return feature("Point", coordinates, name=name, **properties)


def chart(*features, crs=None, **options):
    document = {"type": "FeatureCollection", "features": features, "crs": crs and {"properties": {"name": crs}}}
    return read(write("n.geojson", json.dumps(document)), **options)


def ends(network):
    return [link[1:3] for link in network.links]


def test_length_is_measured_along_the_line_and_properties_are_columns():
    network = chart(
        point("a", 0, 0, srlg="hall"),
        point("b", 1, 1),
        line([0, 0, 9], [1, 0], [1, 1], name="bend", SRLG="d1", delay=3),
    )
    (link,) = network.links
    assert link[:3] == ("bend", "a", "b") and link.cost == pytest.approx(2 * DEGREE) and link.srlg == {"d1"}
    assert link.attributes == {"delay": 3} and network.node_groups == {"a": {"hall"}}
    assert network.courses == {"bend": ((0, 0), (1, 0), (1, 1))}


@pytest.mark.parametrize(("gap", "snap", "nodes"), [(9, None, 3), (11, None, 4), (11, 12, 3), (1, 0, 4), (0, 0, 3)])
def test_ends_within_the_distance_are_one_node(gap, snap, nodes):
    assert len(chart(line([-1, 0], [0, 0]), line([gap * METRE, 0], [1, 0]), snap=snap).nodes) == nodes


def test_an_end_joins_the_nearest_point_or_the_node_of_an_end_beside_it():
    sites = point("a", 0, 0), point("b", 0, 8 * METRE), point("far", 1, 0)
    network = chart(*sites, *(line([0, north * METRE], [1, 0]) for north in (3, 5, -9, -17)))
    assert [source for source, _ in ends(network)] == ["a", "b", "a", "a"]


def test_the_antimeridian_parts_nothing():
    network = chart(feature("MultiLineString", [[[-180, 0], [-179, 0]], [[179, 0], [180, 0]]]))
    assert ends(network) == [("0N_179E", "0N_179W")] and network.links[0].cost == pytest.approx(2 * DEGREE)


def test_two_routes_drawn_in_opposite_directions_and_of_one_name_stay_two_links():
    network = chart(line([0, 0], [1, 1], [2, 0], name="Untitled"), line([2, 0], [1, -1], [0, 0], name="Untitled"))
    assert [link.id for link in network.links] == ["1", "2"]


def test_named_ends_outrank_the_drawing_and_a_line_drawn_backwards_is_turned():
    network = chart(
        line([1, 0], [0, 0], start="a", end="b"),
        line([1, 0], [2, 0], start="b", end="c"),
        line([2, 0], [3, 0], start="c"),
    )
    assert ends(network) == [("a", "b"), ("b", "c"), ("c", "0N_3E")] and "by snapping: feature 3." in network.notes[0]
    assert network.positions["a"] == (0, 0) and network.courses["1"] == ((0, 0), (1, 0))


def test_dates_are_no_ends():
    assert ends(chart(line([0, 0], [1, 0], start="2020-01-01", end="2030-01-01"))) == [("0N_0E", "0N_1E")]


@pytest.mark.parametrize(("north", "count"), [(5, 1), (15, 0)])
def test_a_line_that_ends_on_the_middle_of_another_is_a_doubt(north, count):
    network = chart(line([0, 60], [2, 60], name="trunk"), line([0.7, 60 + north * METRE], [1, 61], name="spur"))
    assert [doubt.links for doubt in network.doubts] == [{"trunk"}] * count and len(network.nodes) == 4


def test_where_keeps_each_line_with_its_course():
    network = chart(line([0, 0], [1, 0], status="old"), line([0, 0], [0, 2], status="up"), where={"status": "up"})
    assert list(network.courses) == ["2"] and network.links[0].cost == pytest.approx(2 * DEGREE)


@pytest.mark.parametrize(
    ("shape", "options", "cause"),
    [
        (line([500000, 5400000], [500100, 5400000]), {}, "not degrees .* feature 1 has 500000, 5400000.*WGS 84"),
        (line([35, 139], [36, 139]), {}, "longitude first"),
        (line([0, 0], [9, 9]), {"crs": "urn:ogc:def:crs:EPSG::27700"}, "not degrees, but in the system .*27700"),
        (line([0, 0]), {}, "fewer than two positions"),
        (line([0, 0], ["x", 1]), {}, "feature 1: its coordinates are not those of a LineString"),
        (line([0, 0], [1]), {}, "not those of a LineString"),
        (feature("MultiLineString", [[[0, 0], [1, 0]], [[2, 0], [3, 0]]]), {}, "do not join up, by 111,195 m"),
        (line([0, 0], [1, 0]), {"snap": -1}, "snap must be a finite number"),
    ],
)
def test_refusals(shape, options, cause):
    with pytest.raises(InputError, match=cause):
        chart(shape, **options)


def test_with_named_ends_other_coordinates_are_passed_over_with_a_note():
    network = chart(line([500000, 0], [500100, 0], source="a", target="b", km=4))
    assert network.links[0].cost == 4 and "not degrees" in network.notes[0] and not network.positions


def test_snap_is_refused_where_there_is_no_map():
    with pytest.raises(InputError, match="--snap was given"):
        read("sndlib:polska", snap=5)


def kmz(content):
    with zipfile.ZipFile("n.kmz", "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("files/legend.kml", "<kml/>")
        archive.writestr("doc.kml", content)
    return "n.kmz"


def test_kml_has_extended_data_and_folders_and_may_be_zipped():
    data = '<ExtendedData><Data name="SRLG"><value>d1</value></Data><SchemaData><SimpleData name="delay">7</SimpleData>'
    network = read(
        kmz(KML.replace("one</name>", f"one</name>{data}</SchemaData></ExtendedData>")), where={"folder": "Routes"}
    )
    link = network.links[0]
    assert (link[:3], link.srlg, link.attributes) == (("one", "Ash", "Elm"), {"d1"}, {"delay": 7})


def test_kml_is_under_the_limits(monkeypatch):
    with pytest.raises(InputError, match="nested more deeply"):
        read(kmz(f"<kml>{'<Folder>' * 70}{'</Folder>' * 70}</kml>"))
    with pytest.raises(InputError, match="entities"):
        read(kmz('<!DOCTYPE kml [<!ENTITY a "b">]><kml>&a;</kml>'))
    with pytest.raises(InputError, match=r'placemark 1 \("Ash"\): "8;50" is not'):
        read(kmz(KML.replace("8,50,0", "8;50")))
    monkeypatch.setattr(limits, "MAX_BYTES", 5000)
    with pytest.raises(InputError, match="unpacked: larger than the limit"):
        read(kmz(KML + " " * 9000))


def test_the_groups_in_a_list_of_objects_are_a_lines_but_not_a_points():
    network = chart(point("a", 0, 0, ports=[{"srlg": 1}]), line([0, 0], [1, 0], spans=[{"srlg": 2}, {"srlg": 3}]))
    assert network.links[0].srlg == {"2", "3"} and not network.node_groups


@pytest.mark.parametrize(("gap", "count"), [(14, 1), (60, 0)])
def test_an_end_that_just_misses_a_node_is_doubted(gap, count):
    network = chart(point("b", 1, 0), line([0, 0], [1, 0]), line([1 + gap * METRE, 0], [2, 0]))
    assert ['14 m from "b"' in doubt.sentence for doubt in network.doubts] == [True] * count


def test_two_routers_side_by_side_are_on_the_middle_of_no_line():
    x = 1 + 4 * METRE
    lines = line([0, 0], [1, 0]), line([0, 0], [0.5, 1], [x, 0])
    (doubt,) = chart(point("a", 0, 0), point("r1", 1, 0), point("r2", x, 0), *lines).doubts
    assert doubt.nodes == {"r1", "r2"} and not doubt.links


@pytest.mark.parametrize(("shown", "doubted"), [(1, [{"old"}]), (0, [])])
def test_a_line_in_a_hidden_folder_is_doubted_unless_all_is_hidden(shown, doubted):
    mark = "<Placemark><name>{}</name><LineString><coordinates>0,0 1,0</coordinates></LineString></Placemark>"
    folder = "<Folder><visibility>{}</visibility>{}</Folder>"
    both = folder.format(shown, mark.format("new")) + folder.format(0, mark.format("old"))
    assert [doubt.links for doubt in read(write("n.kml", f"<kml>{both}</kml>")).doubts] == doubted


@pytest.mark.parametrize(("gap", "patched", "count"), [(4, False, 1), (4, True, 0), (30, False, 0)])
def test_points_side_by_side_that_each_take_a_line_are_doubted_unless_one_joins_them(gap, patched, count):
    site, manhole = [0, 0], [0, gap * METRE]
    lines = line(site, [1, 0]), line(manhole, [-1, 0]), *[line(site, manhole)] * patched
    network = chart(point("site", *site), point("manhole", *manhole), *lines)
    assert [doubt.nodes for doubt in network.doubts] == [{"site", "manhole"}] * count


@pytest.mark.parametrize(("tip", "count"), [([1, 0], 1), ([2, 0], 0), ([1.9, 0], 0)])
def test_a_line_that_is_drawn_to_another_point_than_it_names_is_doubted(tip, count):
    sites = point("a", 0, 0), point("b", 1, 0), point("c", 2, 0)
    assert len(chart(*sites, line([0, 0], tip, source="a", target="c")).doubts) == count
