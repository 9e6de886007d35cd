"""The same work on the workers of a Dask scheduler."""

from __future__ import annotations

import hashlib
import logging
import pickle
import sys
from collections import defaultdict, deque
from collections.abc import Callable, Generator, Iterable, Iterator, Sequence
from concurrent.futures import CancelledError
from contextlib import contextmanager, suppress
from functools import cache
from importlib import import_module
from importlib.util import find_spec
from itertools import islice
from pathlib import Path
from typing import Any

from viapath.batches.tasks import Answer, AnyTask, Work
from viapath.instances import InputError, Network, ViapathError
from viapath.version import __version__

_CONNECT_SECONDS = 10
_POLL_SECONDS = 1
_SUBMITTED = 1000
"""The most tasks that the scheduler holds at a time."""
_PARTS = ("instances", "combinatorial", "milp", "validate")
"""The subpackages, which may lie outside the package's folder."""


def run_on_cluster(
    work: Work[AnyTask, Answer],
    networks: Sequence[Network],
    tasks: Iterable[AnyTask],
    address: str,
    say: Callable[[str], None],
) -> Generator[Answer, None, None]:
    """The tasks' answers, in their order. The scheduler runs a dead worker's tasks again on another.

    Raises `InputError` if the cluster does not have this viapath. `say` is told when there is no worker to wait for.
    """
    try:
        import distributed
    except ImportError:
        raise InputError('--scheduler needs Dask. In the folder of viapath, run: pip install ".[dask]"') from None
    try:
        client = distributed.Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(f"no Dask scheduler answers at {address} ({error}).") from None

    cluster = _Cluster(client, address, networks, say)
    with _without_tracebacks(), client:
        try:
            cluster.check()
            submitted = map(lambda task: (task, cluster.submit(work, task)), tasks)  # noqa: C417 (it may resume)
            running = deque(islice(submitted, _SUBMITTED))
            while running:
                task, future = running.popleft()
                try:
                    yield cluster.result(future)
                except distributed.KilledWorker:
                    yield work.failed(task, ViapathError("every worker process that tried it died."))
                running.extend(islice(submitted, _SUBMITTED - len(running)))
        except (CancelledError, OSError) as error:
            raise InputError(f"the scheduler at {address} was lost ({error!r}). --resume finishes the rest.") from None


@contextmanager
def _without_tracebacks() -> Iterator[None]:
    """A client that has lost its scheduler says so, and then logs a traceback for each of its own steps."""

    def is_plain(record: logging.LogRecord) -> bool:
        return not record.exc_info

    logger = logging.getLogger("distributed.client")
    logger.addFilter(is_plain)
    try:
        yield
    finally:
        logger.removeFilter(is_plain)


@cache
def release() -> str:
    """This viapath's version, with a digest of its source, since not every change brings a new version."""
    digest = hashlib.sha256()
    for package in ("viapath", *(f"viapath.{name}" for name in _PARTS)):
        spec = find_spec(package)
        folder = Path(str(spec and spec.origin)).parent
        for name in sorted(path.relative_to(folder).parts for path in folder.rglob("*.py")):
            if name[0] not in _PARTS:
                digest.update(folder.joinpath(*name).read_text(encoding="utf-8").encode())
    return f"{__version__} ({digest.hexdigest()[:8]})"


class _Cluster:
    """A connection to a scheduler.

    Dask sends a nested function as its code. Those below can therefore run where viapath is missing, and report that:
    a worker dies of a task that it cannot unpickle.
    """

    def __init__(self, client: Any, address: str, networks: Sequence[Network], say: Callable[[str], None]) -> None:
        self.client, self.address, self.networks, self.say = client, address, networks, say
        self.held: dict[int, Any] = {}
        """Each network is the result of a task of its own. A worker fetches it once, and it outlives any worker."""

    def check(self) -> None:
        """Raise `InputError` unless the scheduler and each worker have the Python and the viapath that run here."""

        def installed() -> str:
            try:
                import_module("viapath")
                there = import_module("viapath.batches.cluster")
            except Exception as error:
                absent = isinstance(error, ModuleNotFoundError) and error.name == "viapath"
                return "no viapath" if absent else f"another or a broken viapath ({error})"
            return f"viapath {there.release()}" if hasattr(there, "release") else "an earlier viapath"

        def python(versions: Any) -> str:
            return "Python " + ".".join(versions["packages"]["python"].split(".")[:2])

        versions = self.client.get_versions()
        pythons = {name: python(found) for name, found in versions["workers"].items() if found}
        self._require("Python {}.{}".format(*sys.version_info), python(versions["scheduler"]), pythons)
        on_workers = self.client.run(installed, on_error="ignore")
        self._require(installed(), self.client.run_on_scheduler(installed), on_workers)

    def _require(self, here: str, on_scheduler: str, on_workers: dict[str, str]) -> None:
        workers = defaultdict(list)
        for name, found in sorted(on_workers.items()):
            if found != here:
                workers[found].append(name)
        faults = [f"the scheduler has {on_scheduler}"] * (on_scheduler != here) + [
            f"the worker {first}{f' and {len(others)} more have' if others else ' has'} {found}"
            for found, (first, *others) in workers.items()
        ]
        if faults:
            raise InputError(
                f"the cluster at {self.address} cannot be used: {'; '.join(faults)}. "
                f"This is {here}. Install the same there, and restart them."
            )

    def submit(self, work: Work[AnyTask, Answer], task: AnyTask) -> Any:
        """The future of a task's answer."""

        def run(sealed: bytes, *network: Network) -> Any:
            function, *arguments = pickle.loads(sealed)
            return function(*arguments, *network)

        if task.network not in self.held:
            sealed = pickle.dumps((_as_it_is, self.networks[task.network]))
            self.held[task.network] = self.client.submit(run, sealed, pure=False)
        return self.client.submit(
            run, pickle.dumps((_answer, release(), work, task)), self.held[task.network], pure=False
        )

    def result(self, future: Any) -> Any:
        """Wait for a task's answer."""
        said = False
        while True:
            try:
                return future.result(_POLL_SECONDS)
            except TimeoutError:
                idle = not self.client.nthreads()
                if idle and not said:
                    self.say(f"waiting: the scheduler at {self.address} has no workers. `dask worker` starts one.")
                said = idle
            except Exception:
                with suppress(OSError):
                    self.check()  # a worker that has joined meanwhile may be to blame
                raise


def _as_it_is(network: Network) -> Network:
    return network


def _answer(wanted: str, work: Work[AnyTask, Answer], task: AnyTask, network: Network) -> Answer:
    if release() != wanted:
        raise InputError(f"a worker has viapath {release()}, and this is {wanted}. Install the same there.")
    return work(network, task)
