import json
from pathlib import Path

import pandas as pd
import pytest

from support import invoke, write, write_requests
from viapath import InputError, Request


@pytest.fixture
def batch():
    requests = [Request("Gdansk", "Krakow", id="r1"), Request("Gdansk", "Krakow", ["Poznan"], id=2)]
    invoke("batch", "sndlib:polska", write_requests(requests), "-o", "results.csv")


def roles(path):
    rows = [feature["properties"] for feature in json.loads(Path(path).read_text())["features"]]
    return {row["name"]: row["role"] for row in rows if row["kind"] == "node"}


def test_a_bare_network():
    assert invoke("plot", "sndlib:polska").code == invoke("plot", "sndlib:polska", "-o", "bare.geojson").code == 0
    assert "12 nodes, 18 links" in Path("map.svg").read_text() and set(roles("bare.geojson").values()) == {""}


def test_one_stored_answer_with_or_without_its_request(batch):
    invoke("plot", "sndlib:polska", "results.csv", 2, "-o", "alone.geojson")
    invoke("plot", "sndlib:polska", "results.csv", 2, "--requests", "requests.jsonl", "-o", "asked.geojson")
    assert (roles("alone.geojson")["Poznan"], roles("asked.geojson")["Poznan"]) == ("active", "active mandatory")
    invoke("plot", "sndlib:polska", "results.csv", "r1")
    assert "active path, 532.57" in Path("map.svg").read_text()


@pytest.mark.parametrize(
    ("arguments", "complaint"),
    [
        ("sndlib:polska results.csv", "has 2 results. Name one by its id"),
        ("sndlib:polska results.csv r11", 'no result with the id "r11". Did you mean "r1"'),
        ("sndlib:abilene results.csv r1", "belongs to another network"),
        ("sndlib:polska results.csv r1 --requests other.jsonl", "does not answer its request"),
        ("sndlib:polska results.csv 2 --requests other.jsonl", 'no requests with the id "2"'),
        ("sndlib:polska --requests other.jsonl", "without a file of results"),
        ("sndlib:polska results.csv r1 --avoid Lodz", "--avoid has no effect without --requests"),
        ("sndlib:abilene results.csv -o map.html", "belongs to another network"),
        ("sndlib:polska --tiles https://t.example/{z}/{x}/{y}", "no effect except on a page"),
        ("sndlib:polska -o map.html --tiles https://t.example/{z}/{x}", "takes a URL such as"),
        ("sndlib:polska -o map.html --tiles https://t.example;x/{z}/{x}/{y}", "takes a URL such as"),
        ("sndlib:norway -o map.html --tiles https://{s}.t.example/{z}/{x}/{y}", "cannot be put on tiles"),
        ("sndlib:polska -o map.gif", "must end in"),
        ("sndlib:norway -o map.geojson", "no longitudes"),
        ("net.json -o net.json", "would replace the input"),
    ],
)
def test_what_cannot_be_drawn_is_refused_and_nothing_is_written(batch, arguments, complaint):
    write_requests([Request("Gdansk", "Krakow", ["Lodz"], id="r1")], "other.jsonl")
    write("net.json", "{}")
    with pytest.raises(InputError, match=complaint):
        invoke("plot", *arguments.split())
    assert not list(Path().glob("map.*"))


def test_missing_glyphs_give_one_note(shipped_fonts):
    write("links.csv", "source,target,cost\n東京,大阪,1\n")
    assert invoke("plot", "links.csv", "-o", "map.png").stderr.count("font has") == 1


def test_an_explanation_is_drawn():
    command = "solve sndlib:polska Gdansk Krakow --via Poznan --via Rzeszow --explain --plot why.svg"
    assert invoke(*command.split()).code == 1
    assert "node in the conflict" in Path("why.svg").read_text()


def test_solve_writes_a_page_with_its_explanation():
    command = "solve sndlib:polska Gdansk Krakow --via Poznan --via Rzeszow --explain --plot why.html"
    assert invoke(*command.split()).code == 1
    assert "node in the conflict" in Path("why.html").read_text(encoding="utf-8")


def test_options_of_the_batch_are_marked_and_a_stored_explanation_is_drawn(batch):
    options = "--avoid", "Warsaw", "--avoid", "Bialystok"
    invoke("batch", "sndlib:polska", "requests.jsonl", *options, "--explain", "-o", "cut.jsonl")
    invoke("plot", "sndlib:polska", "cut.jsonl", "r1", "--requests", "requests.jsonl", *options)
    assert all(words in Path("map.svg").read_text() for words in ("avoided node", "node in the conflict"))


def test_the_requests_may_be_a_workbook(batch):
    pd.DataFrame([{"id": 2, "source": "Gdansk", "target": "Krakow", "via": "Poznan"}]).to_excel("r.xlsx", index=False)
    invoke("plot", "sndlib:polska", "results.csv", 2, "--requests", "r.xlsx", "-o", "asked.geojson")
    assert roles("asked.geojson")["Poznan"] == "active mandatory"
