"""The web application: the page, and two routes by which it solves and stops."""

from __future__ import annotations

import json
import logging
import socket
from collections.abc import Iterator, Mapping, Sequence
from contextlib import closing
from dataclasses import dataclass
from functools import partial
from time import perf_counter
from typing import Any

import flask
from werkzeug.exceptions import BadRequest, Forbidden, HTTPException, UnsupportedMediaType
from werkzeug.serving import BaseWSGIServer, make_server

from viapath.answers.progress import Progress
from viapath.drawing.page import page
from viapath.drawing.page.content import service_content
from viapath.explaining import explanation_of
from viapath.instances import InputError, Network, Protection, Result, Status, ViapathError
from viapath.instances.formats import limits
from viapath.instances.formats.documents import parse_json
from viapath.instances.formats.text import Text
from viapath.instances.model.question import Question, as_question
from viapath.instances.runtime.budget import Budget
from viapath.serving.commands import command_line
from viapath.serving.worker import Worker
from viapath.solving import solve

LOOPBACK = "127.0.0.1"


@dataclass(frozen=True)
class Settings:
    """What the command line has fixed, and no request can change."""

    network_name: str
    solving: Mapping[str, Any]
    """The keywords of `solve`: the method, the solver and the limits."""
    options: Sequence[str] = ()
    """The words that give `viapath solve` the same settings, and the same reading of the network."""
    tiles: str | None = None


def create_app(network: Network, results: Sequence[Result], settings: Settings, worker: Worker) -> flask.Flask:
    """It answers only its own page: another site can neither post to it, frame it, nor reach it under its own name."""
    app = flask.Flask(__name__, static_folder=None)
    app.config["MAX_CONTENT_LENGTH"] = limits.MAX_BYTES
    form = {"protections": list(Protection), "attributes": network.attribute_names}
    html = page(network, results, settings.tiles, form)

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

    @app.get("/")
    def show() -> flask.Response:
        return flask.Response(html, headers={"X-Frame-Options": "DENY", "Cache-Control": "no-store"})

    @app.post("/solve")
    def answer() -> flask.Response:
        try:
            body = parse_json(Text("the request", flask.request.get_data(as_text=True)))
        except InputError as error:
            raise BadRequest(str(error)) from None
        match body:
            case {"request": dict(request), "certify": bool(certify)} if len(body) == 2:
                events = _events(network, request, certify, settings, worker)
                return flask.Response((json.dumps(event) + "\n" for event in events), mimetype="application/x-ndjson")
        raise BadRequest('Send {"request": {...}, "certify": false}.')

    @app.post("/stop")
    def stop() -> dict[str, object]:
        worker.stop()
        return {}

    return app


def listen(app: flask.Flask, port: int) -> BaseWSGIServer:
    """A server on the loopback address. Port 0 is any that is free."""
    logging.getLogger("werkzeug").setLevel(logging.ERROR)
    try:
        listening = socket.create_server((LOOPBACK, port))
    except OSError as error:
        raise InputError(f"port {port} cannot be used: {error.strerror}. Choose another with --port.") from None
    with listening:
        return make_server(LOOPBACK, port, app, threaded=True, fd=listening.fileno())


def _events(
    network: Network, fields: Mapping[str, Any], certify: bool, settings: Settings, worker: Worker
) -> Iterator[dict[str, object]]:
    """First the request in writing, then the service each time that it changes, or an error.

    The time goes out several times a second, and a write that fails is what tells of a page that has gone.
    """
    began = perf_counter()
    try:
        request = as_question(fields)
        options = [*(["--certify"] if certify else []), *settings.options]
        command = command_line(settings.network_name, request, options)
        job = partial(_answer, request=request, certify=certify, **settings.solving)
        latest = Result(status=Status.UNKNOWN, method=settings.solving["method"], request=request)
        with closing(worker.answers(job, latest)) as answers:
            yield {"command": command, "json": json.dumps(request.to_dict(), ensure_ascii=False)}
            for result in answers:
                news = {"service": service_content(network, result, 1)} if result else {}
                yield news | {"seconds": perf_counter() - began}
    except ViapathError as error:
        yield {"error": str(error)}


def _answer(network: Network, request: Question, certify: bool, progress: Progress, **solving: Any) -> Result:
    """The result, and if it is infeasible its explanation, within the one time limit."""
    budget = Budget(solving["time_limit"], solving["memory_limit"])
    result = solve(network, request, **solving, progress=progress, certify=certify)
    if result.status != Status.INFEASIBLE:
        return result
    return explanation_of(network, request, result, partial(solve, network, **solving), budget).as_result()
