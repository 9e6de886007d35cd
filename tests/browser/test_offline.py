"""The file that `plot` writes, in a real browser."""

import csv
import math
from dataclasses import replace
from pathlib import Path

import pytest
from playwright.sync_api import expect

import viapath
from support import grid, invoke, network_of, write
from viapath import Network, Request
from viapath.drawing.page import page as html_of
from viapath.failures import impact

REQUESTS = """id,source,target,via,protect,alternatives,diverse_from,Customer,Gbps
safe,Gdansk,Krakow,,,2,,Acme,100
bare,Gdansk,Lodz,,none,,,Żabka,2.5
hard,Gdansk,Krakow,Poznan;Rzeszow,,,,Acme,10
east,Szczecin,Rzeszow,,,,west,Bank,2.25
west,Szczecin,Katowice,,,,,Bank,
typo,Gdansk,Krakov,,,,,Acme,1
"""


def show(page, html):
    page.tab.goto(write("page.html", html).resolve().as_uri())


@pytest.fixture
def batch(page):
    invoke("batch", "sndlib:polska", write("requests.csv", REQUESTS), "--explain", "-o", "results.csv")
    invoke("plot", "sndlib:polska", "results.csv", "--requests", "requests.csv", "-o", "page.html")
    page.tab.goto(Path("page.html").resolve().as_uri())
    return page


def test_a_service_is_drawn_with_its_backup_and_its_alternatives(batch):
    batch.choose("safe")
    expect(batch.details).to_contain_text("Gdansk → Warsaw → Krakow  (532.57)")
    expect(batch.legend).to_have_text(["other choices", "active path", "backup path", "source", "target"])
    best = batch.tab.locator("#map .active-1").get_attribute("d")
    batch.tab.get_by_label("Which paths are shown").select_option(index=1)
    assert batch.tab.locator("#map .active-1").get_attribute("d") != best
    expect(batch.details).to_contain_text("Gdansk → Warsaw → Lodz → Katowice → Krakow")
    assert batch.fetched == [batch.tab.url]


def test_a_set_a_conflict_and_a_bad_row_each_say_what_they_are(batch):
    batch.choose("west")
    expect(batch.legend).to_have_text(["route east", "route west", "source", "target"])
    batch.choose("hard")
    expect(batch.details).to_contain_text("protect node + via Poznan + via Rzeszow")
    expect(batch.details).to_contain_text("does not meet the request")
    assert (batch.drawn("conflict"), batch.drawn("mandatory"), batch.drawn("shared")) == (2, 2, 1)
    batch.choose("typo")
    expect(batch.details).to_contain_text('Did you mean "Krakow"?')
    assert batch.drawn("line") == 0


def test_the_table_sorts_and_filters_by_carried_columns(batch):
    for order in (["1", "2.25", "2.5", "10", "100", ""], ["100", "10", "2.5", "2.25", "1", ""]):
        batch.tab.get_by_role("button", name="Gbps").click()
        assert batch.column("Gbps") == order
    batch.tab.get_by_label("Filter the services").fill("zabka lodz")
    assert batch.column("id") == ["bare"]


def test_a_click_on_the_map_fails_a_node_or_a_link(batch):
    node, link = batch.place_of("Warsaw"), batch.place_of("link Warsaw Lodz")
    batch.tab.mouse.click(*node)
    expect(batch.details).to_contain_text("If node Warsaw fails")
    effects = dict(zip(batch.column("id"), batch.column("effect"), strict=True))
    assert effects == {"bare": "down", "safe": "switched", "east": "down"}
    expect(batch.details).to_contain_text("west, beside east (between other ends)")
    batch.tab.mouse.click(*link)
    expect(batch.details).to_contain_text("(Lodz – Warsaw) fails")
    batch.details.get_by_role("button", name="bare").click()
    expect(batch.legend).to_contain_text(["active path", "failed link", "source", "target"])


def test_the_failures_are_those_of_impact(batch, polska):
    batch.open_tab("Failures")
    rows = zip(*(batch.column(title, "failures") for title in ("kind", "name", "down", "switched")), strict=True)
    expected = impact(polska, viapath.read_results("results.csv"))
    assert [(kind, name.split(" (")[0], int(down), int(switched)) for kind, name, down, switched in rows] == [
        (failure.kind, failure.name, len(failure.down), len(failure.switched)) for failure in expected
    ]


def test_it_works_by_keyboard_in_a_narrow_window(batch):
    batch.tab.set_viewport_size({"width": 360, "height": 700})
    while batch.tab.evaluate("document.activeElement.tagName") != "TR":
        batch.tab.keyboard.press("Tab")
    batch.tab.keyboard.press("ArrowDown")
    expect(batch.details).to_contain_text("bare: Gdansk → Lodz")
    expect(batch.tab.locator("#map .source")).to_be_in_viewport()
    assert batch.tab.evaluate("document.documentElement.scrollWidth") == 360
    batch.tab.keyboard.press("Escape")
    assert batch.drawn("line") == 0
    batch.tab.keyboard.type("/poznan\n")
    expect(batch.details).to_contain_text("If node Poznan fails")
    batch.tab.keyboard.press("Escape")
    assert batch.drawn("failed") == 0


def test_an_infeasible_request_says_so_on_a_narrow_map_and_its_paths_are_grey(batch):
    batch.tab.set_viewport_size({"width": 400, "height": 800})
    batch.choose("hard")
    expect(batch.tab.get_by_text("infeasible: the grey paths do not meet the request")).to_be_in_viewport(ratio=1)
    expect(batch.tab.locator("#services .infeasible")).to_be_in_viewport(ratio=1)
    assert batch.drawn("unmet") == 2
    batch.choose("safe")
    expect(batch.tab.locator("#verdict")).to_be_hidden()
    assert batch.drawn("unmet") == 0


def test_a_protected_service_that_one_duct_takes_down_has_no_tick(page):
    network = viapath.read(write("links.csv", "id,source,target,cost,srlg\n1,a,b,1,duct\n2,a,b,2,duct\n3,a,b,3,\n"))
    asked = {"exposed": {}, "safe": {"srlg": True}, "bare": {"protect": "none"}}
    show(page, html_of(network, [viapath.solve(network, Request("a", "b", id=it, **asked[it])) for it in asked]))
    assert page.column("status") == ["optimal, at risk", "optimal", "optimal"]
    page.choose("exposed")
    expect(page.details).to_contain_text("one failure takes it down: group duct")


@pytest.mark.parametrize("carried", [1, 8])
def test_every_column_is_on_a_wide_screen_and_no_empty_pane_takes_its_room(page, polska, carried):
    page.tab.set_viewport_size({"width": 1440, "height": 900})
    result = viapath.solve(polska, Request("Gdansk", "Krakow"))
    extra = {f"Title {n}": "Some customer" for n in range(carried)}
    show(page, html_of(polska, [replace(result, id=name, extra=extra) for name in "ab"]))
    assert page.details.bounding_box()["height"] < 90
    page.choose("b")
    for element in (page.tab.locator("#services th").last, page.tab.locator("#map .source"), page.details):
        expect(element).to_be_in_viewport(ratio=0.99)


def test_no_name_stands_nearer_to_another_dot_than_to_its_own_without_a_line(page):
    places = {"West": (0, 0), "East": (100, 0), "Left": (50, 20), "Right": (52, 20)}
    links = network_of("Left West 1, Right East 1, West East 1").links
    page.tab.add_init_script("""
        window.written = {};
        const { fillText, stroke } = CanvasRenderingContext2D.prototype;
        let led = false;
        CanvasRenderingContext2D.prototype.stroke = function (...path) {
          led = path.length > 0;
          stroke.apply(this, path);
        };
        CanvasRenderingContext2D.prototype.fillText = function (name, x, y) {
          [written[name], led] = [{ x, y, half: this.measureText(name).width / 2, led }, false];
          fillText.call(this, name, x, y);
        };""")
    show(page, html_of(Network(links, positions=places), []))
    corner, dots = page.tab.locator("#map").bounding_box(), {name: page.place_of(name) for name in places}
    page.tab.evaluate("new Promise((done) => requestAnimationFrame(() => requestAnimationFrame(done)))")
    written = page.tab.evaluate("written")
    assert written.keys() == places.keys()
    for name, at in written.items():
        x, y = corner["x"] + at["x"], corner["y"] + at["y"]
        away = {it: math.hypot(max(abs(u - x) - at["half"], 0), max(abs(v - y) - 6, 0)) for it, (u, v) in dots.items()}
        assert at["led"] or min(away, key=away.get) == name


def test_the_costs_are_titled_as_the_results_were_costed(page, polska):
    result = viapath.solve(viapath.read("sndlib:polska", cost="hops"), Request("Gdansk", "Krakow"))
    show(page, html_of(polska, [result]))
    assert page.column("hops") == ["2"]


def test_users_names_stay_text(page):
    source, target, other = "</script><b id=x>", "=1+1 $script <!--", "<img src=x onerror=alert(1)>"
    with Path("<b id=x>&amp;.csv").open("w", newline="") as file:
        rows = [[source, source, target, 1, f'["{other}"]'], ["__proto__", source, target, 2, f'["{other}"]']]
        csv.writer(file).writerows([["id", "source", "target", "cost", "srlg"], *rows])
    network = viapath.read(file.name)
    result = viapath.solve(network, Request(source, target, id=other))
    show(page, html_of(network, [replace(result, extra={"__proto__": source, "status": other})]))
    expect(page.tab.locator("h1")).to_have_text(file.name)
    assert (page.column("id"), page.column("to"), page.column("__proto__")) == ([other], [target], [source])
    page.tab.mouse.move(*page.middle_of(".source"))
    expect(page.tab.locator(".leaflet-tooltip")).to_have_text(f"node {source}")
    page.find("group img")
    expect(page.details).to_contain_text(f"If group {other} fails")
    assert page.column("effect") == ["down"] and page.tab.locator("#x, img").count() == 0


def test_rows_appear_as_the_table_is_scrolled(page):
    network = grid(4, 4)
    result = viapath.solve(network, Request((0, 0), (3, 3)))
    show(page, html_of(network, [replace(result, id=number, certificate=number or None) for number in range(100)]))
    assert page.column("certificate")[:2] == ["", "yes"] and len(page.column("id")) < 100
    while len(page.column("id")) < 100:
        page.tab.locator("#services tr").last.scroll_into_view_if_needed()
    assert page.column("id") == list(map(str, range(100)))


@pytest.mark.parametrize("network", [Network([]), Network([], nodes="a"), network_of("a a 1, a b 1, c d 1")], ids=repr)
def test_a_bare_network_opens_however_small(page, network):
    show(page, html_of(network, []))
    page.tab.mouse.click(300, 300)
    expect(page.details).to_contain_text("on the map")


def test_tiles_come_from_the_url_that_is_given_with_their_credit_as_text(page):
    tile = '<svg xmlns="http://www.w3.org/2000/svg"/>'
    page.tab.route("http://127.0.0.1/**", lambda route: route.fulfill(body=tile, content_type="image/svg+xml"))
    credit = "© <b id=x>Us</b> & them"
    tiles = "--tiles", "http://127.0.0.1/{z}/{x}/{y}.png", "--tiles-credit", credit
    assert "no Referer" in invoke("plot", "sndlib:polska", "-o", "page.html", *tiles).stderr
    page.tab.goto(Path("page.html").resolve().as_uri())
    expect(page.tab.get_by_text(credit)).to_be_in_viewport(ratio=1)
    expect(page.tab.locator(".leaflet-tile-loaded").first).to_be_attached()
    assert all(url.startswith("http://127.0.0.1/") for url in page.fetched[1:])


def test_a_plans_links_are_coloured_by_their_use_and_list_their_services(page):
    write("links.csv", "id,source,target,cost,capacity\nshort,a,b,1,100\nac,a,c,1,200\ncb,c,b,1,200\n")
    write("asked.csv", "id,source,target,protect,demand\none,a,b,none,96\ntwo,a,b,none,80\n")
    invoke("plan", "links.csv", "asked.csv", "--plot", "plan.html")
    page.tab.goto(Path("plan.html").resolve().as_uri())
    expect(page.legend).to_have_text(["under 50% used", "95% or more"])
    page.open_tab("Loads")
    assert page.column("use (%)", "loads") == ["96", "40", "40"]
    page.tab.locator("#loads").get_by_role("gridcell", name="short", exact=True).click()
    expect(page.details).to_contain_text("96 of 100 (96%)")
    expect(page.details.get_by_role("button", name="one")).to_be_visible()
    assert page.column("id") == ["one"]


def test_a_service_between_two_close_sites_is_zoomed_to(page):
    places = {"a": (0, 51.5), "b": (0.003, 51.5), "c": (-2, 53), "d": (-3, 51)}
    network = Network(network_of("a b 1, a c 9, c d 9, d b 9").links, positions=places)
    show(page, html_of(network, [viapath.solve(network, Request("a", "b", id="near", protect="none"))]))
    page.choose("near")
    assert math.dist(page.middle_of(".source"), page.middle_of(".target")) > 100


@pytest.mark.parametrize("width", [400, 1440])
def test_the_paths_nodes_are_named_and_the_legend_covers_neither_a_name_nor_the_scale(page, width):
    network = viapath.read("sndlib:germany50")
    result = viapath.solve(network, Request("Kiel", "Muenchen", id="long"))
    page.tab.set_viewport_size({"width": width, "height": 900})
    page.tab.add_init_script("""
        const { fillText } = CanvasRenderingContext2D.prototype;
        CanvasRenderingContext2D.prototype.fillText = function (name, x, y) {
          if (name === "Kiel") window.written = {};
          (window.written ?? {})[name] = { x, y };
          fillText.call(this, name, x, y);
        };""")
    show(page, html_of(network, [result]))
    page.choose("long")
    page.tab.evaluate("new Promise((done) => requestAnimationFrame(() => requestAnimationFrame(done)))")
    written, boxes = page.tab.evaluate("written"), ("#map", "#legend", ".leaflet-control-scale")
    corner, legend, scale = (page.tab.locator(it).bounding_box() for it in boxes)
    assert scale["y"] + scale["height"] < legend["y"]
    beside = legend["x"] + legend["width"] - corner["x"]
    assert all(corner["y"] + at["y"] < legend["y"] or at["x"] > beside for at in written.values())
    assert width == 400 or {*result.active.nodes, *result.backup.nodes} <= written.keys()
