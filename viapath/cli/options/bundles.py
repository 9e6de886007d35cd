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
FOR_ALL_COMMANDS = "viapath.settings"
"""Where click's context keeps the options that a file of settings gives to all commands, each with its values."""


class NoEffect(InputError):
    """The `option` of this name was given in vain."""

    def __init__(self, message: str, option: str | None = None) -> None:
        super().__init__(message)
        self.option = option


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


def set_for_all(name: str) -> list[str]:
    """The values of an option that come from settings for all commands, and so need not fit this one."""
    context = click.get_current_context(silent=True)
    return [use[1] for use in (context.meta.get(FOR_ALL_COMMANDS, ()) if context else ()) if use[0] == name]


def refuse(names: Sequence[str], why: str) -> None:
    """Raise `NoEffect` if one of these options was given where it would have no effect."""
    for parameter in click.get_current_context().command.params:
        if parameter.name in names and given(str(parameter.name)):
            raise NoEffect(f"{parameter.opts[0]} has no effect {why}.", parameter.name)


def listed(choices: Sequence[str] | None = None) -> Callable[[click.Context, click.Parameter, str | None], list[str]]:
    """A callback that splits an option's value at its commas."""

    def split(_: click.Context, __: click.Parameter, value: str | None) -> list[str]:
        items = [] if value is None else list(dict.fromkeys(item.strip() for item in value.split(",")))
        for item in items:
            if choices and item not in choices:
                raise click.BadParameter(f'"{item}" is not one of {", ".join(choices)}.')
        return items

    return split
