"""HiGHS, as every caller here needs it: exact, silent, on one thread, and with its failures raised."""

import weakref
from collections.abc import Callable, Mapping
from queue import SimpleQueue
from threading import Thread
from typing import Any, TypeAlias

import highspy

from viapath.instances.budget import LimitReached
from viapath.instances.result import Reason

Options: TypeAlias = Mapping[str, bool | int | float | str]
ModelStatus: TypeAlias = highspy.HighsModelStatus
_Call: TypeAlias = tuple[Callable[[], object], "SimpleQueue[object]"]

_ALWAYS: Options = {"output_flag": False, "threads": 1, "mip_rel_gap": 0.0, "mip_abs_gap": 0.0}


class Highs:
    """A model, which is built and read through `api`, and solved by `run`.

    HiGHS keeps one scheduler for each thread that calls it, and refuses to run a model that asks for another number
    of threads than that has. So each model here runs on a thread of its own, and the caller's is left to the caller.
    """

    def __init__(self, options: Options) -> None:
        self.api: Any = highspy.Highs()  # type: ignore[no-untyped-call]
        self.configure({**_ALWAYS, **options})
        self._calls: SimpleQueue[_Call | None] = SimpleQueue()
        Thread(target=_serve, args=(self._calls,), daemon=True).start()
        weakref.finalize(self, self._calls.put, None)

    def configure(self, options: Options) -> None:
        """Set the options, or raise `RuntimeError`."""
        for name, value in options.items():
            require(self.api.setOptionValue(name, value), f"option {name}")

    def run(self) -> ModelStatus:
        """Solve the model, afresh if that fails from the last basis. Raises `LimitReached` if it fails again."""
        for _ in range(2):
            answers: SimpleQueue[object] = SimpleQueue()
            self._calls.put((self.api.run, answers))
            answer = answers.get()
            if isinstance(answer, BaseException):
                raise answer
            status: ModelStatus = self.api.getModelStatus()
            if answer != highspy.HighsStatus.kError:
                return status
            self.api.clearSolver()
        raise LimitReached(Reason.SOLVER, f'HiGHS failed, with the status "{self.api.modelStatusToString(status)}".')

    @property
    def iterations(self) -> int:
        """The simplex iterations of the last run."""
        return max(int(self.api.getInfoValue("simplex_iteration_count")[1]), 0)


def _serve(calls: "SimpleQueue[_Call | None]") -> None:
    for function, answers in iter(calls.get, None):
        try:
            answers.put(function())
        except Exception as error:
            answers.put(error)


def require(status: highspy.HighsStatus, what: str = "change") -> None:
    """HiGHS reports a refusal only by its return value, and would go on to solve another model than ours."""
    if status == highspy.HighsStatus.kError:
        raise RuntimeError(f"HiGHS refused the {what}")
