"""Numbers by name, as links and requests hold them."""

from typing import NoReturn, Self

HOPS = "hops"
"""The attribute that every link has, and that is 1 on each."""


class Amounts(dict[str, float]):
    """A dictionary that cannot be changed, and so can be hashed. Being a `dict`, it is read as quickly as one."""

    __slots__ = ()

    def _refuse(self, *_: object, **__: object) -> NoReturn:
        raise TypeError("the numbers of a link or a request cannot be changed.")

    __setitem__ = __delitem__ = __ior__ = clear = pop = popitem = setdefault = update = _refuse

    def __hash__(self) -> int:  # type: ignore[override]
        return hash(frozenset(self.items()))

    def __reduce__(self) -> tuple[type[Self], tuple[dict[str, float]]]:
        return type(self), (dict(self),)


NO_AMOUNTS = Amounts({})


def plain_number(value: float | None) -> float | None:
    """18.0 as 18, so that whole numbers are written as they were read."""
    return int(value) if value is not None and abs(value) < 2**53 and value == int(value) else value
