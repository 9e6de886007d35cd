"""The web application: the page, and the routes by which it solves, stops, keeps and saves."""

from __future__ import annotations

import io
import json
import logging
import socket
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import closing
from dataclasses import dataclass
from functools import cache, partial
from itertools import count
from time import perf_counter
from typing import Any

import flask
from werkzeug.exceptions import BadRequest, Forbidden, HTTPException, UnsupportedMediaType
from werkzeug.serving import BaseWSGIServer, make_server

from viapath.drawing.page import page
from viapath.drawing.page.content import service_content
from viapath.drawing.tiles import Tiles
from viapath.instances import InputError, Network, Protection, Result, Status, ViapathError
from viapath.instances.formats import limits
from viapath.instances.formats.documents import parse_json
from viapath.instances.formats.text import Text
from viapath.instances.model.question import as_question
from viapath.serving.commands import command_line
from viapath.serving.jobs import answer
from viapath.serving.services import Services, newest_circuit, requests_of
from viapath.serving.worker import Worker

LOOPBACK = "127.0.0.1"


@dataclass(frozen=True)
class Settings:
    """What the command line has fixed, and no request can change."""

    network_name: str
    solving: Mapping[str, Any]
    """The keywords of `solve`: the method, the solver and the limits."""
    options: Sequence[str] = ()
    """The words that give `viapath solve` the same settings, and the same reading of the network."""
    tiles: Tiles | None = None


def create_app(network: Network, services: Services, settings: Settings, worker: Worker) -> flask.Flask:
    """It answers only its own page: another site can neither post to it, frame it, nor reach it under its own name."""
    app = flask.Flask(__name__, static_folder=None)
    app.config["MAX_CONTENT_LENGTH"] = limits.MAX_BYTES
    numbers = count(1)

    @cache
    def html() -> str:
        kept = [service.id for service in services.kept]
        form = {"protections": list(Protection), "attributes": network.attribute_names, "kept": kept}
        return page(network, services.all, settings.tiles, form)

    html()  # what cannot be drawn is refused before the server starts

    @app.before_request
    def refuse_other_sites() -> None:
        host = flask.request.host  # not by TRUSTED_HOSTS, which a Flask before 3.1 would pass over in silence
        is_own = host.partition(":")[0] in (LOOPBACK, "localhost") and flask.request.origin in (None, f"http://{host}")
        if not is_own:
            raise Forbidden("This server answers only its own page.")
        if flask.request.method == "POST" and not flask.request.is_json:
            raise UnsupportedMediaType("Send application/json.")

    @app.errorhandler(HTTPException)
    def refusal(error: HTTPException) -> tuple[dict[str, object], int]:
        return {"error": error.description}, error.code or 500

    @app.errorhandler(InputError)
    def bad_input(error: InputError) -> tuple[dict[str, object], int]:
        return {"error": str(error)}, 400

    @app.get("/")
    def show() -> flask.Response:
        return flask.Response(html(), headers={"X-Frame-Options": "DENY", "Cache-Control": "no-store"})

    @app.post("/solve")
    def solve() -> flask.Response:
        match body := _body():
            case {"request": dict(request), "certify": bool(certify)} if len(body) == 2:
                offer = partial(_offered, network, services, next(numbers))
                events = _events(request, certify, settings, worker, offer)
                return flask.Response((json.dumps(event) + "\n" for event in events), mimetype="application/x-ndjson")
        raise BadRequest('Send {"request": {...}, "certify": false}.')

    @app.post("/stop")
    def stop() -> dict[str, object]:
        worker.stop()
        return {}

    @app.post("/keep")
    def keep() -> dict[str, object]:
        match _body():
            case {"answer": int(number), "name": str(name)}:
                service = services.keep(number, name)
                html.cache_clear()
                return {"service": service_content(network, service, len(services.all))}
        raise BadRequest('Send {"answer": 1, "name": ""}.')

    @app.post("/remove")
    def remove() -> dict[str, object]:
        match _body():
            case {"name": str(name)}:
                services.remove(name)
                html.cache_clear()
                return {}
        raise BadRequest('Send {"name": "kept 1"}.')

    @app.get("/<any(kept, services):which>.<any(xlsx, csv, jsonl):form>")
    def save_services(which: str, form: str) -> flask.Response:
        return _download(services.file(services.kept if which == "kept" else services.all, form))

    @app.get("/requests.jsonl")
    def save_requests() -> flask.Response:
        return _download(requests_of(services.kept))

    @app.get("/answers/<int:number>/<any(request, result):which>.json")
    def save_answer(number: int, which: str) -> flask.Response:
        results = [services.answer(number)]
        return _download(requests_of(results) if which == "request" else services.file(results, "jsonl"))

    return app


def _body() -> Any:
    return parse_json(Text("the request", flask.request.get_data(as_text=True)))


def _download(content: bytes) -> flask.Response:
    """A file to save, under the name that its address ends in."""
    return flask.send_file(io.BytesIO(content), as_attachment=True, download_name=flask.request.path.split("/")[-1])


def listen(app: flask.Flask, port: int) -> BaseWSGIServer:
    """A server on the loopback address. Port 0 is any that is free."""
    logging.getLogger("werkzeug").setLevel(logging.ERROR)
    try:
        listening = socket.create_server((LOOPBACK, port))
    except OSError as error:
        raise InputError(f"port {port} cannot be used: {error.strerror}. Choose another with --port.") from None
    with listening:
        return make_server(LOOPBACK, port, app, threaded=True, fd=listening.fileno())


def _offered(network: Network, services: Services, number: int, result: Result) -> dict[str, object]:
    """What the page shows of an answer, and the number by which it can keep or save it."""
    services.offer(number, result)
    return {"service": service_content(network, newest_circuit(result), 1), "answer": number}


def _events(
    fields: Mapping[str, Any],
    certify: bool,
    settings: Settings,
    worker: Worker,
    offer: Callable[[Result], dict[str, object]],
) -> Iterator[dict[str, object]]:
    """First the request in writing, then the service each time that it changes, or an error.

    The time goes out several times a second, and a write that fails is what tells of a page that has gone.
    """
    began = perf_counter()
    try:
        request = as_question(fields)
        options = [*(["--certify"] if certify else []), *settings.options]
        command = command_line(settings.network_name, request, options)
        job = partial(answer, request=request, certify=certify, **settings.solving)
        latest = Result(status=Status.UNKNOWN, method=settings.solving["method"], request=request)
        with closing(worker.answers(job, latest)) as answers:
            yield {"command": command, "json": json.dumps(request.to_dict(), ensure_ascii=False)}
            for result in answers:
                yield (offer(result) if result else {}) | {"seconds": perf_counter() - began}
    except ViapathError as error:
        yield {"error": str(error)}
