"""Groups of options that reach a command as one object, and checks on single options."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import fields
from functools import wraps
from pathlib import Path
from typing import Any, TypeAlias

import click
from click.core import ParameterSource

from viapath.instances import InputError

Command: TypeAlias = Callable[..., Any]
Decorator: TypeAlias = Callable[[Command], Command]

FILE = click.Path(dir_okay=False, path_type=Path)
FOLDER = click.Path(file_okay=False, path_type=Path)


def bundle(name: str, kind: type, *options: Decorator) -> Decorator:
    """Add the options to a command, and hand it their values as one object."""

    def decorate(command: Command) -> Command:
        @wraps(command)
        def bundled(**values: Any) -> Any:
            return command(**{name: kind(**{f.name: values.pop(f.name) for f in fields(kind)})}, **values)

        decorated: Command = bundled
        for option in reversed(options):
            decorated = option(decorated)
        return decorated

    return decorate


def given(name: str) -> bool:
    """Whether an option was typed, and not left at its default."""
    return click.get_current_context().get_parameter_source(name) == ParameterSource.COMMANDLINE


def refuse(names: Sequence[str], why: str) -> None:
    """Raise `InputError` if one of these options was given where it would have no effect."""
    for parameter in click.get_current_context().command.params:
        if parameter.name in names and given(str(parameter.name)):
            raise InputError(f"{parameter.opts[0]} has no effect {why}.")


def listed(choices: Sequence[str] | None = None) -> Callable[[click.Context, click.Parameter, str | None], list[str]]:
    """A callback that splits an option's value at its commas."""

    def split(_: click.Context, __: click.Parameter, value: str | None) -> list[str]:
        items = [] if value is None else list(dict.fromkeys(item.strip() for item in value.split(",")))
        for item in items:
            if choices and item not in choices:
                raise click.BadParameter(f'"{item}" is not one of {", ".join(choices)}.')
        return items

    return split
