"""A request as the command that asks it."""

import shlex
from collections.abc import Iterator, Sequence

from viapath.instances import DiverseSet, Protection, Request
from viapath.instances.model.amounts import plain_number
from viapath.instances.model.question import Question

_LISTS = {
    "via": "--via",
    "via_links": "--via-link",
    "avoid": "--avoid",
    "avoid_links": "--avoid-link",
    "avoid_groups": "--avoid-group",
}
_AMOUNTS = {"limits": "--limit", "backup_limits": "--backup-limit", "at_least": "--at-least"}


def command_line(network_name: str, request: Question, options: Sequence[str]) -> str:
    """For a POSIX shell. `options` are further words, such as those that say how the network is read.

    >>> command_line("my links.csv", Request("a", "b", via_links=["7"], limits={"hops": 4}), ["--directed"])
    "viapath solve 'my links.csv' a b --via-link-id 7 --limit hops=4 --directed"
    """
    if isinstance(request, DiverseSet):
        return shlex.join(["viapath", "solve", network_name, "set.json", *options]) + "  # set.json holds the JSON"
    arguments, flags = [network_name, str(request.source), str(request.target)], [*_flags(request), *options]
    if any(argument.startswith("-") for argument in arguments):
        return shlex.join(["viapath", "solve", *flags, "--", *arguments])
    return shlex.join(["viapath", "solve", *arguments, *flags])


def _flags(request: Request) -> Iterator[str]:
    if request.protect != Protection.NODE:
        yield from ("--protect", request.protect)
    for field, flag in _LISTS.items():
        for name in getattr(request, field):
            if not field.endswith("_links"):
                yield from (flag, str(name))
            else:
                yield from (flag, *map(str, name)) if isinstance(name, tuple) else (f"{flag}-id", str(name))
    for field, flag in _AMOUNTS.items():
        for name, number in getattr(request, field).items():
            yield from (flag, f"{name}={plain_number(number)}")
    for field in request.operators:
        if field not in _LISTS | _AMOUNTS:
            value = getattr(request, field)
            yield from [f"--{field}"] if value is True else [f"--{field}", str(value)]
