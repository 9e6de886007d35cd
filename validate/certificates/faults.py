"""How the checker says no."""

from collections.abc import Iterator
from contextlib import contextmanager


class Fault(ValueError):
    """Why a certificate does not prove a result."""


def require(holds: object, otherwise: str) -> None:
    """Raise a `Fault` unless something holds."""
    if not holds:
        raise Fault(otherwise)


@contextmanager
def at(place: str) -> Iterator[None]:
    """Say where in the certificate a fault lies. A name that the network lacks is a fault too."""
    try:
        yield
    except ValueError as fault:
        raise Fault(f"{place}: {fault}") from None
