import socket
from contextlib import closing
from pathlib import Path

import pytest

import viapath
from support import invoke, json_lines, write
from viapath import InputError
from viapath.serving.app import Settings, create_app, listen
from viapath.serving.services import Services
from viapath.serving.worker import Worker

ASKED = {"request": {"source": "Gdansk", "target": "Krakow"}, "certify": False}


@pytest.fixture(scope="module")
def app_with(polska):
    def app_with(earlier=(), out=None, **solving):
        solving = {"method": "auto", "time_limit": 600, "memory_limit": 2048, "solver": None} | solving
        return create_app(polska, Services(polska, earlier, out), Settings("sndlib:polska", solving), worker)

    with closing(Worker(polska)) as worker:
        yield app_with


def last_event(app, **fields):
    events = json_lines(app.test_client().post("/solve", json=ASKED | {"request": ASKED["request"] | fields}).text)
    return [event for event in events if list(event) != ["seconds"]][-1]


@pytest.mark.parametrize(
    ("headers", "code"),
    [
        ({"Host": "localhost:8800", "Origin": "http://localhost:8800"}, 200),
        ({"Host": "127.0.0.1:8800"}, 200),
        ({"Host": "other.example:8800", "Origin": "http://other.example:8800"}, 403),
        ({"Host": "localhost:8800", "Origin": "http://localhost:8801"}, 403),
        ({"Host": "localhost:8800", "Origin": "null"}, 403),
    ],
)
def test_only_its_own_page_is_answered(app_with, headers, code):
    client = app_with().test_client()
    assert client.get("/", headers=headers).status_code == code
    assert client.post("/stop", json={}, headers=headers).status_code == code


@pytest.mark.parametrize(
    ("body", "kind", "code", "complaint"),
    [
        ("{}", "text/plain", 415, "application/json"),
        ("{", "application/json", 400, "not valid JSON"),
        ("[" * 100, "application/json", 400, "nested more deeply"),
        ('{"request": "requests.csv", "certify": false}', "application/json", 400, "Send"),
        ('{"request": {}, "certify": false, "time_limit": 1e9}', "application/json", 400, "Send"),
        (" " * 200, "application/json", 413, "limit"),
    ],
)
def test_a_bad_body_is_refused(app_with, monkeypatch, body, kind, code, complaint):
    monkeypatch.setattr("viapath.instances.formats.limits.MAX_BYTES", 150)
    response = app_with().test_client().post("/solve", data=body, content_type=kind)
    assert response.status_code == code and complaint in response.json["error"]


def test_a_request_can_name_neither_a_file_nor_a_limit(app_with):
    for field in ("network", "time_limit"):
        assert f'unknown field "{field}"' in last_event(app_with(), **{field: "1"})["error"]


def test_the_limits_of_the_command_line_hold(app_with):
    service = last_event(app_with(method="q3", time_limit=1e-9), via=["Poznan"])["service"]
    assert service["cells"]["status"] == "unknown" and "time" in dict(service["facts"])["reason"]


def answered(client, request):
    events = json_lines(client.post("/solve", json={"request": request, "certify": True}).text)
    return [event for event in events if "answer" in event][-1]["answer"]


def kept(client, request, name=""):
    return client.post("/keep", json={"answer": answered(client, request), "name": name}).json


def saved(client, *addresses):
    return [write(Path(address).name, client.get(address).data) for address in addresses]


OLD = {"id": "old", "route": ["Gdansk", "Warsaw", "Krakow"]}
DIVERSE = {"members": [OLD, {"id": "new", "source": "Gdansk", "target": "Lodz"}], "protect": "node"}


@pytest.mark.parametrize("form", ["xlsx", "csv", "jsonl"])
def test_kept_services_are_handed_back_with_their_requests_and_certificates(app_with, polska, form):
    client = app_with(out=(Path(f"out.{form}"), form)).test_client()
    kept(client, ASKED["request"], "old"), kept(client, DIVERSE)
    requests, results = saved(client, "/requests.jsonl", f"/kept.{form}")
    for path in (results, f"out.{form}"):
        assert "2 proved by certificate" in invoke("verify", "sndlib:polska", requests, path).stdout
    _, new = services = viapath.read_results(results)
    assert (new.id, new.cost, new.backup, new.target) == ("kept 1", new.active.cost, None, "Lodz")
    (warsaw,) = (failure for failure in viapath.impact(polska, services) if failure.name == "Warsaw")
    assert (warsaw.switched, warsaw.down) == (("old",), ())


@pytest.mark.parametrize("asked", [DIVERSE, ASKED["request"] | {"via": ["Poznan", "Rzeszow"]}])
def test_any_answer_can_be_saved_with_its_certificate(app_with, asked):
    number = answered(client := app_with().test_client(), asked)
    files = saved(client, f"/answers/{number}/request.json", f"/answers/{number}/result.json")
    assert "1 proved by certificate" in invoke("verify", "sndlib:polska", *files).stdout


def test_what_cannot_be_kept_is_refused_and_changes_nothing(app_with, polska):
    client = app_with([viapath.solve(polska, viapath.Request("Gdansk", "Lodz", id="first"))]).test_client()
    assert '"first" already' in kept(client, ASKED["request"], "first")["error"]
    assert "without paths" in kept(client, ASKED["request"] | {"via": ["Poznan", "Rzeszow"]})["error"]
    assert "no longer holds" in client.post("/keep", json={"answer": 99, "name": ""}).json["error"]
    assert [row["id"] for row in json_lines(client.get("/services.jsonl").text)] == ["first"]
    client = app_with(out=(Path("gone/out.csv"), "csv")).test_client()
    assert "cannot be written" in kept(client, ASKED["request"])["error"] and not client.get("/kept.jsonl").text


def test_it_listens_on_the_loopback_address_and_says_if_the_port_is_taken(app_with):
    with listen(app_with(), 0) as server:
        assert server.socket.getsockname()[0] == "127.0.0.1"
    with socket.create_server(("127.0.0.1", 0)) as taken, pytest.raises(InputError, match="another with --port"):
        listen(app_with(), taken.getsockname()[1])


def test_a_write_that_fails_midway_leaves_the_services_in_their_file(app_with, monkeypatch):
    def fill_the_disk(path, content):
        path.write_text("half")
        raise OSError(0, "No space left on device")

    client = app_with(out=(Path("out.csv"), "csv")).test_client()
    kept(client, ASKED["request"], "old")
    monkeypatch.setattr(Path, "write_bytes", fill_the_disk)
    assert "No space left" in kept(client, ASKED["request"], "new")["error"]
    assert [result.id for result in viapath.read_results("out.csv")] == ["old"]


def test_the_file_of_earlier_and_kept_services_verifies_with_both_files_of_requests(app_with):
    Path("old.csv").write_text("id,source,target,demand,Customer\nold,Gdansk,Lodz,10,Acme\n")
    invoke("batch", "sndlib:polska", "old.csv", "-o", "old.xlsx")
    client = app_with(viapath.read_results("old.xlsx"), (Path("all.xlsx"), "xlsx")).test_client()
    kept(client, ASKED["request"], "new")
    done = invoke("verify", "sndlib:polska", "old.csv", *saved(client, "/requests.jsonl"), "all.xlsx")
    assert done.code == 0 and "not checked" not in done.stdout
