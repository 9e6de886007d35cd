"""Users' own solvers in a cross-check: functions of a network and a request that return a `Result`."""

from __future__ import annotations

import inspect
import json
import sys
import traceback
from collections.abc import Callable
from dataclasses import dataclass, replace
from importlib import import_module
from pathlib import Path as FilePath
from time import perf_counter

from viapath.instances import InputError, Network, Path, Result, VerificationError
from viapath.instances.errors import suggestion
from viapath.instances.model.question import Question
from viapath.instances.model.result import MalformedResult


def is_reference(name: str) -> bool:
    """Whether a method's name has the form `package.module:function`."""
    return ":" in name


@dataclass(frozen=True)
class OwnSolver:
    """A function, timed as the methods are. Whatever goes wrong in it becomes an `InputError` that names it.

    It may decline a request, by raising `NotImplementedError`.
    """

    name: str
    function: Callable[..., object] | str
    """Or a reference to it, which any process can import. Only such a one is told the `time_limit`, if it takes it."""
    time_limit: float | None = None

    def load(self) -> Callable[..., object]:
        """The function itself."""
        return _imported(self.function) if isinstance(self.function, str) else self.function

    def __call__(self, network: Network, request: Question) -> Result:
        function = self.load()
        is_told = isinstance(self.function, str) and "time_limit" in inspect.signature(function).parameters
        began = perf_counter()
        try:
            answer = function(network, request, **({"time_limit": self.time_limit} if is_told else {}))
        except (VerificationError, NotImplementedError):
            raise
        except (Exception, SystemExit) as error:
            raise InputError(f"the solver {self.name} raised {_described(error)}.") from error
        seconds = perf_counter() - began
        return replace(self._checked(answer), id=request.id, method=self.name, request=request, seconds=seconds)

    def _checked(self, answer: object) -> Result:
        """The way through JSON gives each field its proper type, and shows that the result can be stored."""
        if not isinstance(answer, Result):
            raise InputError(f"the solver {self.name} returned {answer!r:.60}, where a viapath.Result is needed.")
        try:
            for path in (answer.active, answer.backup, *answer.backups, *answer.routes):
                if not isinstance(path, Path | None):
                    raise InputError(f"{path!r:.60} is no viapath.Path(nodes, links, cost).")
            json.dumps([answer.stats, answer.extra, answer.reason, answer.message, answer.certificate], default=float)
            return replace(Result.from_dict(answer.to_dict()), parallel_links=answer.parallel_links)
        except (AttributeError, TypeError, ValueError) as error:
            cause = str(error.args[0] if isinstance(error, MalformedResult) else error).rstrip(".")
            raise InputError(f"the solver {self.name} returned a Result that is malformed: {cause}.") from None


def _imported(reference: str) -> Callable[..., object]:
    """A module in the current folder is found too, as it is by `python -m`, but hides no installed one."""
    module_name, _, name = reference.rpartition(":")
    if not all(part.isidentifier() for part in (*module_name.split("."), name)) or module_name.endswith(".py"):
        raise InputError(f'"{reference}" is not of the form package.module:function, with no folder and no ".py".')
    if (here := str(FilePath.cwd())) not in sys.path:
        sys.path.append(here)
    try:
        module = import_module(module_name)
    except (Exception, SystemExit) as error:
        raise InputError(f"the solver {reference} cannot be imported: {_described(error)}.") from error
    function: Callable[..., object] | None = getattr(module, name, None)
    if not callable(function):
        raise InputError(f'the module {module_name} has no function "{name}".{suggestion(name, vars(module))}')
    return function


def _described(error: BaseException) -> str:
    """An exception, with the last place outside viapath through which it came."""
    frames = traceback.walk_tb(error.__traceback__)
    places = [
        f" ({FilePath(frame.f_code.co_filename).name}, line {line})"
        for frame, line in frames
        if str(frame.f_globals.get("__name__")).partition(".")[0] not in ("viapath", "importlib")
    ]
    return f"{type(error).__name__}: {str(error).rstrip('.'):.300}{places[-1] if places else ''}"
