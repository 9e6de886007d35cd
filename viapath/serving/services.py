"""The services of a live page: those that it began with, and the answers that its user has kept."""

from __future__ import annotations

import threading
from collections.abc import Sequence
from dataclasses import replace
from itertools import count
from pathlib import Path
from tempfile import TemporaryDirectory

from viapath.failures import service_id
from viapath.instances import InputError, Network, Result
from viapath.instances.formats.results.files import JsonLines
from viapath.instances.formats.results.summary import COSTED_BY
from viapath.instances.formats.results.table import results_csv
from viapath.instances.formats.results.workbook import workbook
from viapath.instances.model.display import Display
from viapath.instances.model.request import changed
from viapath.instances.names import id_key

_MOST_ANSWERS = 16
"""Each open tab can keep or save its latest."""


class Services:
    """The server holds them, so they outlast a reload. Any thread may call these methods."""

    def __init__(self, network: Network, earlier: Sequence[Result], out: tuple[Path, str] | None = None) -> None:
        """`out` is a file and its format. All the services are written to it at each change."""
        self._network, self._out, self._lock = network, out, threading.Lock()
        self.earlier, self.kept = tuple(earlier), tuple[Result, ...]()
        self._answers: dict[int, Result] = {}

    @property
    def all(self) -> tuple[Result, ...]:
        """In the order of the page's table."""
        return *self.earlier, *self.kept

    def offer(self, number: int, answer: Result) -> None:
        """Hold the latest answer to a request, which has this number, in case it is to be kept or saved."""
        with self._lock:
            self._answers[number] = answer
            if len(self._answers) > _MOST_ANSWERS:
                del self._answers[min(self._answers)]

    def answer(self, number: int) -> Result:
        """Raises `InputError` if it is no longer held."""
        if (found := self._answers.get(number)) is None:
            raise InputError("The server no longer holds this answer. Change the request, to have it solved again.")
        return found

    def keep(self, number: int, name: str) -> Result:
        """Make a service of an answer, under this name or else a fresh one. Raises `InputError`."""
        with self._lock:
            if not (answer := self.answer(number)).paths:
                raise InputError("An answer without paths is no service.")
            taken = {id_key(service_id(result, place)) for place, result in enumerate(self.all, 1)}
            name = name.strip() or next(f"kept {n}" for n in count(1) if f"kept {n}" not in taken)
            if id_key(name) in taken:
                raise InputError(f'There is a service "{name}" already. Give this one another name.')
            self._change((*self.kept, service := newest_circuit(_renamed(answer, name))))
            return service

    def remove(self, name: str) -> None:
        """Drop a kept service. Raises `InputError`."""
        with self._lock:
            self._change(tuple(service for service in self.kept if service.id != name))

    def file(self, results: Sequence[Result], form: str) -> bytes:
        """Some results as `batch` writes them: as "xlsx", "csv" or "jsonl"."""
        network = self._network
        display = Display.of(network, filter(None, (result.request for result in results)))
        if form == "xlsx":
            return workbook(results, display, [("Network", network.name), (COSTED_BY, network.cost_name)])
        if form == "csv":
            return results_csv(results, display).encode(errors="backslashreplace")
        return "".join(JsonLines().encode(result.to_dict()) for result in results).encode()

    def _change(self, kept: tuple[Result, ...]) -> None:
        if self._out:
            path, form = self._out
            try:
                _write_whole(path, self.file((*self.earlier, *kept), form))
            except OSError as error:
                raise InputError(f"{path} cannot be written: {error.strerror}. Nothing was changed.") from None
        self.kept = kept


def _write_whole(path: Path, content: bytes) -> None:
    """The file is replaced only once its successor is complete, so a full disk loses nothing."""
    path = path.resolve()
    with TemporaryDirectory(dir=path.parent) as folder:
        (new := Path(folder, path.name)).write_bytes(content)
        new.replace(path)


def requests_of(results: Sequence[Result]) -> bytes:
    """What the results answer, as JSON Lines for `verify` and `batch`."""
    return "".join(JsonLines().encode(result.request.to_dict()) for result in results if result.request).encode()


def newest_circuit(answer: Result) -> Result:
    """Of a diverse set, the row of its last member: the others exist already. Any other answer as it is."""
    if not (answer.members and answer.request):
        return answer
    own = answer.request.services[-1]
    return replace(answer.of_member(len(answer.members) - 1), source=own.source, target=own.target)


def _renamed(answer: Result, name: str) -> Result:
    """The request, and of a set also the last member, take the name."""
    assert answer.request
    *others, own = answer.request.services
    request = replace(answer.request.with_services([*others, changed(own, id=name)]), id=name)
    return replace(answer, id=name, request=request, members=(*answer.members[:-1], name) if answer.members else ())
