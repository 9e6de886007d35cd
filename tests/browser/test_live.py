"""`viapath serve`, in a real browser."""

import json
import shlex
import signal
import subprocess
import sys
import threading
from contextlib import closing

import psutil
import pytest
from playwright.sync_api import expect

from stand_in_jobs import endless
from support import invoke, wait_until, write
from viapath.serving.app import Settings, create_app, listen
from viapath.serving.services import Services
from viapath.serving.worker import Worker


@pytest.fixture(scope="module")
def address():
    """At the end, Ctrl-C must leave neither a traceback nor a process."""
    command = [sys.executable, "-m", "viapath", "serve", "sndlib:polska", "--port", "0", "--time-limit", "600"]
    with psutil.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True) as server:
        try:
            yield server.stdout.readline().strip()
            children = server.children()
        finally:
            server.send_signal(signal.SIGINT)
        assert "Traceback" not in server.communicate()[1]
    wait_until(lambda: not any(child.is_running() and child.status() != psutil.STATUS_ZOMBIE for child in children))


@pytest.fixture
def live(page, address):
    page.tab.goto(address)
    return page


def test_clicks_make_a_request_and_its_command_gives_the_same_route(live):
    live.open_tab("Services")
    places = [live.place_of(name) for name in ("Gdansk", "Krakow", "Poznan", "link Lodz Wroclaw", "Rzeszow")]
    live.open_tab("Request")
    for place in places[:4]:
        live.tab.mouse.click(*place)
    expect(live.details).to_contain_text("1011.13 (length)")
    expect(live.legend).to_contain_text(["active path", "backup path", "mandatory link", "mandatory node"])
    command, request = (live.tab.locator(f"#{name}").text_content() for name in ("command", "json"))
    assert command.endswith("--time-limit 600.0") and "1011.13 (length)" in invoke(*shlex.split(command)[1:]).stdout
    assert json.loads(invoke("batch", "sndlib:polska", write("request.json", request)).stdout)["cost"] == 1011.13

    live.tab.mouse.click(*places[4])
    expect(live.details).to_contain_text("the rest can hold if any one is dropped")
    assert live.drawn("conflict")
    live.tab.get_by_role("button", name="Rzeszow").click()
    expect(live.details).to_contain_text("1011.13 (length)")


def test_the_other_fields_count_and_a_bad_one_is_named(live):
    live.find("Gdansk")
    live.find("Krakow")
    live.tab.get_by_label("Avoid").check()
    live.find("Warsaw")
    live.tab.get_by_label("Protection").select_option("none")
    expect(live.legend).to_have_text(["active path", "source", "target", "avoided node"])
    live.tab.get_by_label("Certificate").check()
    expect(live.details).to_contain_text("viapath verify checks it")
    live.tab.get_by_text("Backups, alternatives and limits").click()
    live.tab.get_by_label("hops: active path at most").fill("2")
    live.tab.keyboard.press("Tab")
    expect(live.details).to_contain_text("limit hops=2 + avoid Warsaw")
    live.tab.get_by_label("Backups").fill("2")
    live.tab.keyboard.press("Tab")
    expect(live.details).to_contain_text('needs the protection "node" or "link"')


def test_an_answer_becomes_a_service_from_which_the_next_is_diverse(live):
    live.find("Gdansk")
    live.find("Krakow")
    live.tab.get_by_role("button", name="Add to services").click()
    live.tab.get_by_label("To", exact=True).check()
    live.find("Lodz")
    live.tab.get_by_label("Diverse from").select_option(label="kept 1")
    expect(live.details).to_contain_text("route newGdansk → Kolobrzeg → Bydgoszcz → Poznan → Wroclaw → Lodz")
    live.open_tab("Services")
    live.find("Warsaw")
    assert (live.column("id"), live.column("effect")) == (["kept 1"], ["switched"])

    live.open_tab("Request")
    live.tab.get_by_label("Name of the service").fill("spur")
    live.tab.get_by_role("button", name="Add to services").click()
    expect(live.details).to_contain_text("spur: Gdansk → Lodz")
    assert (live.drawn("route-1"), live.drawn("route-2"), live.drawn("backup-1")) == (1, 1, 0)
    live.tab.reload()
    for link, name in (("a workbook", "kept.xlsx"), ("their requests", "requests.jsonl")):
        with live.tab.expect_download() as download:
            live.tab.get_by_role("link", name=link).click()
        download.value.save_as(name)
    assert "2 verified" in invoke("verify", "sndlib:polska", "requests.jsonl", "kept.xlsx").stdout
    live.open_tab("Services")
    assert (live.column("to"), live.column("length")) == (["Krakow", "Lodz"], ["532.57", "771.15"])
    live.find("Warsaw")
    assert live.column("id") == ["kept 1"]
    live.open_tab("Request")
    live.tab.on("dialog", lambda dialog: dialog.accept())
    live.tab.get_by_role("button", name="spur").click()
    expect(live.tab.locator("#tally")).to_have_text("1 service: 1 optimal")


def test_a_long_search_shows_its_bound_gives_way_to_the_next_and_can_be_stopped(page, polska, monkeypatch):
    monkeypatch.setattr("viapath.serving.app.answer", endless)
    with closing(Worker(polska)) as worker:
        server = listen(
            create_app(polska, Services(polska, []), Settings("sndlib:polska", {"method": "auto"}), worker), 0
        )
        threading.Thread(target=server.serve_forever, daemon=True).start()
        try:
            page.tab.goto(f"http://127.0.0.1:{server.port}/")
            page.find("Gdansk")
            page.find("Krakow")
            expect(page.details).to_contain_text("266.285, a gap of 50.00%")
            page.find("Lodz")
            expect(page.details).to_contain_text("Warsaw → Lodz")
            page.tab.get_by_role("button", name="Stop").click()
            expect(page.details).to_contain_text("stopped before a proof")
            expect(page.tab.get_by_role("button", name="Stop")).to_be_disabled()
            assert page.drawn("active-1") == 1
        finally:
            server.shutdown()
