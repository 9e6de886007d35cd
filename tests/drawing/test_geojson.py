from dataclasses import replace

import pytest

import viapath
from support import DATA, network_of
from viapath import InputError, Link, Network, Path, Request, Result
from viapath.drawing.antimeridian import cut
from viapath.drawing.geometry import Geometry


def test_each_path_link_and_node_is_a_feature(polska):
    features = viapath.to_geojson(polska, viapath.solve(polska, Request("Gdansk", "Krakow", ["Poznan"])))["features"]
    assert len(features) == 2 + 18 + 12
    assert features[0]["geometry"]["coordinates"][0] == [18.6, 54.2]
    assert {"kind": "node", "role": "active mandatory", "name": "Poznan"} in [f["properties"] for f in features]


def test_pixels_are_not_passed_off_as_degrees():
    network = viapath.read("sndlib:norway")
    with pytest.raises(InputError, match="no longitudes"):
        viapath.to_geojson(network, viapath.solve(network, Request("N1", "N5")))


def test_lines_are_cut_at_the_antimeridian():
    network = Network([Link("1", "a", "b", 1)], positions={"a": (-150, 40), "b": (170, 20)}, geographic=True)
    path, link, *_ = viapath.to_geojson(network, viapath.solve(network, Request("a", "b", protect="none")))["features"]
    parts = [[[-150, 40], [-180, 25]], [[180, 25], [170, 20]]]
    assert path["geometry"] == link["geometry"] == {"type": "MultiLineString", "coordinates": parts}


@pytest.mark.parametrize(
    ("line", "parts"),
    [
        ([(180, 0), (-170, 5)], [[(-180, 0), (-170, 5)]]),
        ([(170, 0), (-180, 5)], [[(170, 0), (180, 5)]]),
        ([(180, 0), (-180, 5)], [[(-180, 0), (-180, 5)]]),
        ([(-90, 0), (90, 0)], [[(-90, 0), (90, 0)]]),
        ([(3, 4), (3, 4)], [[(3, 4), (3, 4)]]),
    ],
)
def test_a_node_on_the_antimeridian_leaves_no_empty_part(line, parts):
    assert cut(line) == parts


def test_directions_backups_alternatives_and_bans_are_properties():
    links = [
        Link("1", "s", "t", 1, reverse_cost=7),
        Link("2", "s", "t", 2, oneway=True),
        Link("3", "s", "t", 3),
        Link("4", "s", "t", 0, frozenset({"duct"})),
    ]
    network = Network(links, positions={"s": (0, 0), "t": (1, 1)}, geographic=True)
    request = Request("s", "t", backups=2, alternatives=1, avoid_groups=["duct"], limits={"hops": 1})
    rows = [f["properties"] for f in viapath.to_geojson(network, viapath.solve(network, request))["features"]]
    assert [(row["role"], row.get("alternative"), row.get("number"), row["cost"]) for row in rows[:6]] == [
        ("active", None, None, 1),
        ("backup", None, 1, 2),
        ("backup", None, 2, 3),
        ("alternative-active", 1, None, 2),
        ("alternative-backup", 1, 1, 1),
        ("alternative-backup", 1, 2, 3),
    ]
    assert rows[0]["totals"] == {"hops": 1}
    assert [(row["role"], row["reverse_cost"], row["oneway"]) for row in rows[6:10]] == [
        ("active", 7, False),
        ("backup alternative", None, True),
        ("backup", 3, False),
        ("banned", 0, False),
    ]


def test_a_diverse_set_and_each_of_its_rows_have_all_its_routes():
    places = {"a": (0, 0), "b": (1, 0), "c": (0, 1)}
    network = replace(network_of("a b 1 duct, a c 2 duct"), positions=places, geographic=True)
    routes = Path(("a", "b"), ("L0",), 1), Path(("a", "c"), ("L1",), 2)
    result = Result(status="optimal", method="dp", members=(0, "y"), routes=routes, shared_groups=("duct",))
    rows = [feature["properties"] for feature in viapath.to_geojson(network, result)["features"]]
    assert [(row["role"], row["member"], row["cost"]) for row in rows[:2]] == [("route", 0, 1), ("route", "y", 2)]
    assert [row["role"] for row in rows[2:]] == [*["shared-group route"] * 2, "source route", *["target route"] * 2]
    assert viapath.to_geojson(network, result.of_member(1)) == viapath.to_geojson(network, result)


def test_maps_follow_a_links_real_course():
    network = viapath.read(DATA / "files" / "drawn-lines.geojson")
    result = viapath.solve(network, Request("Elm", "Ash", via_links=["winding"], protect="none"))
    course = [[8.1, 50.05], [8, 50.3], [8, 50]]
    assert viapath.to_geojson(network, result)["features"][0]["geometry"]["coordinates"] == course
    assert [line.tolist() for line in Geometry(network).lines(0)] == [course[::-1]]
    assert viapath.plot(network, result).get_ylim()[1] > 50.3
