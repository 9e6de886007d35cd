import socket
from contextlib import closing

import pytest

from support import json_lines
from viapath import InputError
from viapath.serving.app import Settings, create_app, listen
from viapath.serving.worker import Worker

ASKED = {"request": {"source": "Gdansk", "target": "Krakow"}, "certify": False}


@pytest.fixture(scope="module")
def app_with(polska):
    def app_with(**solving):
        solving = {"method": "auto", "time_limit": 600, "memory_limit": 2048, "solver": None} | solving
        return create_app(polska, [], Settings("sndlib:polska", solving), worker)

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


def test_it_listens_on_the_loopback_address_and_says_if_the_port_is_taken(app_with):
    with listen(app_with(), 0) as server:
        assert server.socket.getsockname()[0] == "127.0.0.1"
    with socket.create_server(("127.0.0.1", 0)) as taken, pytest.raises(InputError, match="another with --port"):
        listen(app_with(), taken.getsockname()[1])
