"""A hook of MkDocs that writes the reference of the command line, from the text that `--help` prints."""

import html
import inspect
from collections.abc import Iterator
from typing import Any

import click

from viapath.cli import cli

_PLACE = "<!-- commands -->"
_VERBATIM = "\b\n"
"""click's mark before a paragraph whose lines stay as they are."""


def on_page_markdown(markdown: str, **_: Any) -> str:
    if _PLACE not in markdown:
        return markdown
    return markdown.replace(_PLACE, "\n\n".join(_blocks(click.Context(cli, info_name="viapath", show_default=True))))


def _blocks(context: click.Context) -> Iterator[str]:
    """A command's section, and then those of its subcommands."""
    command = context.command
    yield f"## {context.command_path}"
    yield f"```text\n{context.command_path} {' '.join(command.collect_usage_pieces(context))}\n```"
    for paragraph in inspect.cleandoc(command.help or "").split("\n\n"):
        yield f"```text\n{paragraph.removeprefix(_VERBATIM)}\n```" if paragraph.startswith(_VERBATIM) else paragraph
    options = (parameter for parameter in command.params if isinstance(parameter, click.Option))
    for flags, text in filter(None, (option.get_help_record(context) for option in options)):
        if text.startswith(_VERBATIM):
            yield f"`{flags}`\n:   <pre><code>{html.escape(text.removeprefix(_VERBATIM))}</code></pre>"
        else:
            yield f"`{flags}`\n:   {html.escape(text, quote=False)}"
    for name, subcommand in getattr(command, "commands", {}).items():
        yield from _blocks(click.Context(subcommand, context, name))
