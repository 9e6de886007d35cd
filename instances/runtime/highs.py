"""HiGHS, as every caller here needs it: exact, silent, on one thread, and with its failures raised."""

import sys
from collections.abc import Mapping
from traceback import walk_stack
from typing import Any, TypeAlias

import highspy

from viapath.instances.model.status import Reason
from viapath.instances.runtime.budget import LimitReached

Options: TypeAlias = Mapping[str, bool | int | float | str]
ModelStatus: TypeAlias = highspy.HighsModelStatus

CONFIRM_FROM = 1e6
"""From this whole objective coefficient on, HiGHS may prune a solution that is one better than its own.

Such an optimum is confirmed by a second search.
"""
_ALWAYS: Options = {"output_flag": False, "mip_rel_gap": 0.0, "mip_abs_gap": 0.0}


class Highs:
    """A model, which is built and read through `api`, and solved by `run`.

    HiGHS keeps a scheduler for each thread that calls it. The first run sets its number of threads, and a later run
    that asks for another number is refused. So a model here asks for none. It uses the caller's scheduler if there is
    one, and else a scheduler of one thread that lasts only for the run.
    """

    def __init__(self, options: Options) -> None:
        self.api, self._probe = _model({**_ALWAYS, **options}), _model({"output_flag": False, "threads": 1})
        self._in_callback = any(
            frame.f_globals.get("__package__") == "highspy" for frame, _ in walk_stack(sys._getframe())
        )

    def configure(self, options: Options) -> None:
        """Set the options, or raise `RuntimeError`."""
        _configure(self.api, options)

    def run(self) -> ModelStatus:
        """Solve the model, afresh if that fails from the last basis. Raises `LimitReached` if it fails again."""
        for _ in range(2):
            failed, status = self._run() == highspy.HighsStatus.kError, ModelStatus(self.api.getModelStatus())
            if not failed:
                return status
            self.api.clearSolver()
        raise LimitReached(Reason.SOLVER, f'HiGHS failed, with the status "{self.api.modelStatusToString(status)}".')

    def _run(self) -> object:
        """The empty probe starts a scheduler of one thread, or is refused. One that is in use must not be ended."""
        has_one_thread = self._probe.run() != highspy.HighsStatus.kError
        try:
            return self.api.run()
        finally:
            if has_one_thread and not self._in_callback:
                self.api.resetGlobalScheduler(True)

    @property
    def iterations(self) -> int:
        """The simplex iterations of the last run."""
        return max(int(self.api.getInfoValue("simplex_iteration_count")[1]), 0)


def _model(options: Options) -> Any:
    model = highspy.Highs()  # type: ignore[no-untyped-call]
    _configure(model, options)
    return model


def _configure(model: Any, options: Options) -> None:
    for name, value in options.items():
        require(model.setOptionValue(name, value), f"option {name}")


def require(status: highspy.HighsStatus, what: str = "change") -> None:
    """HiGHS reports a refusal only by its return value, and would go on to solve another model than ours."""
    if status == highspy.HighsStatus.kError:
        raise RuntimeError(f"HiGHS refused the {what}")
