"""`--settings FILE`: options in TOML, which are put before those on the command line unless these overrule them."""

from __future__ import annotations

import tomllib
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any, NamedTuple

import click

from viapath.cli.options.bundles import FILE, FOR_ALL_COMMANDS, NoEffect
from viapath.cli.options.reading import as_typed
from viapath.cli.output import notice
from viapath.instances import InputError
from viapath.instances.errors import errors_at, suggestion, together
from viapath.instances.formats.text import load
from viapath.instances.names import words

FLAG = "--settings"
_KEYED = {"ROLE=TITLE", "TITLE=VALUE", "NAME=NUMBER"}
"""The options whose values are overruled one key at a time."""


class _Setting(NamedTuple):
    """One use of an option, with its values as they would be typed."""

    option: click.Option
    flag: str
    values: tuple[str, ...]
    is_for_all: bool


def offer_settings(group: click.Group) -> None:
    """Give each command that has options this one too."""
    for command in _commands(group).values():
        if any(isinstance(parameter, click.Option) for parameter in command.params):
            help = "A TOML file of options, as in time-limit = 60. The command line overrules it."
            command.params.append(click.Option([FLAG], type=FILE, expose_value=False, help=help))


def run_with_settings(root: click.Context, arguments: Sequence[str]) -> object:
    """Run the command that the arguments begin with. A setting for all commands is dropped where it has no effect."""
    assert isinstance(root.command, click.Group)
    commands = _commands(root.command)
    path = next((it for it in commands if tuple(arguments[: len(it)]) == it), None)
    if path is None:
        raise click.UsageError(f"{FLAG} goes after the command's whole name.", root)
    command, name = commands[path], " ".join(path)
    typed, negated = _without_negations(command, arguments[len(path) :])
    given = command.make_parser(click.Context(command, root, name)).parse_args(list(typed))[0]
    settings = [] if "settings" not in given else _read(Path(given["settings"]), commands, path)
    settings = [it for it in settings if it.option not in negated and not _is_overruled(it, given)]
    while True:
        root.meta[FOR_ALL_COMMANDS] = {(it.option.name, *it.values) for it in settings if it.is_for_all}
        try:
            with command.make_context(
                name, [word for it in settings for word in (it.flag, *it.values)] + typed, root
            ) as own:
                return command.invoke(own)
        except NoEffect as error:
            rest = [it for it in settings if not (it.is_for_all and it.option.name == error.option)]
            if len(rest) == len(settings):
                raise
            notice(f"note on {given['settings']}: {error}")
            settings = rest


def _commands(group: click.Group) -> dict[tuple[str, ...], click.Command]:
    """Those that can be run, each by the words that name it."""
    found: dict[tuple[str, ...], click.Command] = {}
    for name, command in group.commands.items():
        inner = _commands(command) if isinstance(command, click.Group) else {(): command}
        found |= {(name, *path): each for path, each in inner.items()}
    return found


def _options(command: click.Command) -> dict[str, click.Option]:
    """By their keys in the file."""
    options = (parameter for parameter in command.params if isinstance(parameter, click.Option))
    return {
        flag[2:]: it for it in options for flag in (*it.opts, *it.secondary_opts) if flag[:2] == "--" and flag != FLAG
    }


def _without_negations(command: click.Command, typed: Sequence[str]) -> tuple[list[str], list[click.Option]]:
    """Beside settings, each flag has an opposite such as --no-srlg. Returns the other words, and those flags."""
    opposites = {f"--no-{key}": it for key, it in _options(command).items() if it.is_flag and not it.secondary_opts}
    return [word for word in typed if word not in opposites], [opposites[word] for word in typed if word in opposites]


def _is_overruled(setting: _Setting, given: Mapping[str, Any]) -> bool:
    """A typed --column overrules the setting for its role, unless that can repeat, and the one for its title."""
    typed = given.get(str(setting.option.name))
    if typed is None or setting.option.metavar not in _KEYED:
        return typed is not None
    key, value = _sides(setting.values[0])
    if setting.option.name == "roles":
        return any(
            title == value or (role == key and key not in (["srlg"], ["unused"])) for role, title in map(_sides, typed)
        )
    return any(other == key for other, _ in map(_sides, typed))


def _sides(pair: str) -> tuple[list[str], list[str]]:
    """The words before a comparison, and after it."""
    key, _, value = pair.replace("<", "=").replace(">", "=").partition("=")
    return words(key), words(value)


def _read(file: Path, commands: Mapping[tuple[str, ...], click.Command], path: tuple[str, ...]) -> list[_Setting]:
    """The settings at the top of the file that the command has, and those in the table with the command's name."""
    content = load(file).content
    with errors_at(str(file)):
        try:
            tables = dict(_tables(tomllib.loads(content), (), commands))
        except (tomllib.TOMLDecodeError, RecursionError) as error:
            raise InputError(f'not valid TOML ({error}). Write lines such as cost = "Route km".') from None
        if faults := [fault for place, table in tables.items() for fault in _unknown(place, table, commands)]:
            raise InputError(together(faults))
        options, chosen = _options(commands[path]), {}
        for depth in range(len(path) + 1):
            for key, value in tables.get(path[:depth], {}).items():
                if option := options.get(key):
                    chosen[option] = [
                        _Setting(option, *use, not depth) for use in _uses(option, key, value, file.parent)
                    ]
    return [setting for some in chosen.values() for setting in some]


def _tables(
    table: Mapping[str, Any], place: tuple[str, ...], commands: Mapping[tuple[str, ...], click.Command]
) -> Iterator[tuple[tuple[str, ...], dict[str, Any]]]:
    """The options for all commands, and then for each that has a table."""
    names = {path[len(place)] for path in commands if path[: len(place)] == place != path}
    inner = {key: value for key, value in table.items() if key in names and isinstance(value, dict)}
    yield place, {key.lstrip("-").replace("_", "-").lower(): value for key, value in table.items() if key not in inner}
    for key, value in inner.items():
        yield from _tables(value, (*place, key), commands)


def _unknown(
    place: tuple[str, ...], table: Mapping[str, Any], commands: Mapping[tuple[str, ...], click.Command]
) -> Iterator[str]:
    known = [key for path, command in commands.items() if path[: len(place)] == place for key in _options(command)]
    subject = f"{' '.join(place)} has no" if place else "no command has the"
    return (f'{subject} option "{key}".{suggestion(key, known)}' for key in table if key not in known)


def _uses(option: click.Option, key: str, value: object, folder: Path) -> Iterator[tuple[str, tuple[str, ...]]]:
    """Each flag to type, with its values. A file's name is taken from the folder of the settings."""
    flag = f"--{key}"
    if option.is_flag:
        if not isinstance(value, bool):
            raise InputError(f"{key} must be true or false, not {value!r:.40}.")
        opposites = option.secondary_opts if flag in option.opts else option.opts
        yield from ((each, ()) for each in ([flag] if value else opposites))
        return
    if option.count and isinstance(value, int):
        yield from [(flag, ())] * min(value, 9)
        return
    if isinstance(value, dict) and option.metavar in _KEYED:
        value = [
            as_typed(name, _text(key, it))
            for name, some in value.items()
            for it in (some if isinstance(some, list) else [some])
        ]
    if isinstance(value, list) and not option.multiple and "," in (option.metavar or ""):
        value = ",".join(_text(key, item) for item in value)
    for use in value if option.multiple and isinstance(value, list) else [value]:
        values = [_text(key, item) for item in (use if option.nargs > 1 and isinstance(use, list) else [use])]
        if len(values) != option.nargs:
            raise InputError(f'{key} takes lists of {option.nargs} names, as in {key} = [["a", "b"]].')
        try:
            option.type.convert(values if option.nargs > 1 and option.type.is_composite else values[0], option, None)
        except click.BadParameter as error:
            raise InputError(f"{key}: {error.message}") from None
        yield flag, tuple(str(folder / it) if isinstance(option.type, click.Path) else it for it in values)


def _text(key: str, value: object) -> str:
    if isinstance(value, list | dict):
        raise InputError(
            f"{key} takes a text or a number here, not {value!r:.40}. In TOML, a [table] runs to the next."
        )
    return str(value).lower() if isinstance(value, bool) else str(value)
