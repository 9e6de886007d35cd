"""Linear and integer programmes. Nothing here shares a bound or a reduction with `viapath.combinatorial`."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from viapath.milp.reference.building import build_q2, build_q3
    from viapath.milp.reference.export import export
    from viapath.milp.reference.routing import routing_of

__all__ = ["build_q2", "build_q3", "export", "routing_of"]

_MODULES = {"build_q2": "building", "build_q3": "building", "export": "export", "routing_of": "routing"}


def __getattr__(name: str) -> Any:
    """These bring Pyomo with them, which the method `milp` mostly does without, so they are imported on first use."""
    if name in _MODULES:
        return getattr(import_module(f"viapath.milp.reference.{_MODULES[name]}"), name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})
