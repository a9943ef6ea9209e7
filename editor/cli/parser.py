"""From words to a function and its arguments. Only the parser that is needed gets built."""

import os
import re
from argparse import ArgumentParser, Namespace, RawDescriptionHelpFormatter
from collections.abc import Callable, Iterable
from functools import partial
from importlib import import_module
from typing import NoReturn

from editor.cli import output
from editor.cli.table import COMMANDS, EDITOR_ARGUMENTS, FIRST_COMMANDS, FOR_BOOKS, REV_HELP, Argument
from editor.errors import BadRequest

CommandHandler = Callable[[Namespace], int | None]

_MAX_HELP_COLUMNS = 100
_OVERVIEW = """\
A terminal editor for writers that forgets nothing: fork, travel, splice, merge.
+LINE opens the first file at that line. In the editor, F1 lists every key."""
_EDITOR_EXAMPLES = """\
examples:
  plait demo                 learn by trying
  plait +120 novel.md        edit, starting at line 120
  plait novel.md:120:8       the same, at column 8
  git log | plait            edit text from a pipe
  plait -- log               edit a file that is named like a command
  plait splice --help        explain a command"""


class _Parser(ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise BadRequest(f"{message}; see {self.prog} --help")


def parse(words: list[str]) -> tuple[CommandHandler, Namespace]:
    """Raises BadRequest for wrong arguments, and SystemExit after printing help."""
    if words and words[0] in COMMANDS and not _is_lone_file(words):
        code, arguments = COMMANDS[words[0]].code, command_parser(words[0]).parse_args(words[1:])
        if words[0] in FOR_BOOKS and os.path.isdir(arguments.file):
            code = FOR_BOOKS[words[0]]
    else:
        arguments = _parse_for_editor(words)
        code = "help:version" if arguments.version else "edit:edit"
    module, function = code.split(":")
    return getattr(import_module(f"editor.cli.commands.{module}"), function), arguments


def _is_lone_file(words: list[str]) -> bool:
    """Adding a command must not change what `plait NAME` did for a file of that name."""
    return len(words) == 1 and words[0] not in FIRST_COMMANDS and os.path.isfile(words[0])


def command_parser(name: str) -> ArgumentParser:
    command = COMMANDS[name]
    examples = "\n".join(["examples:", *(f"  plait {example}" for example in command.examples)])
    parser = _parser(f"plait {name}", command.summary[0].upper() + command.summary[1:] + ".")
    add_arguments(parser, command.arguments)
    takes_rev = any(
        isinstance(each, Argument) and each.options.get("metavar") == "REV" for each in command.arguments
    )
    parser.epilog = "\n\n".join(filter(None, (command.details, REV_HELP * takes_rev, examples)))
    return parser


def editor_parser() -> ArgumentParser:
    parser = _parser("plait", _OVERVIEW)
    parser.usage = "plait [OPTION...] [+LINE] [FILE[:LINE[:COLUMN]]...] [-]\n       plait COMMAND ..."
    commands = "\n".join(f"  {name:<12}{command.summary}" for name, command in COMMANDS.items())
    parser.epilog = f"commands:\n{commands}\n\n{REV_HELP}\n\n{_EDITOR_EXAMPLES}"
    add_arguments(parser, EDITOR_ARGUMENTS)
    return parser


def add_arguments(parser: ArgumentParser, arguments: Iterable[Argument | list[Argument]]) -> None:
    for argument in arguments:
        if isinstance(argument, Argument):
            parser.add_argument(*argument.flags, **argument.options)
        else:
            group = parser.add_mutually_exclusive_group(required=True)
            for choice in argument:
                group.add_argument(*choice.flags, **choice.options)


def _parser(name: str, description: str) -> ArgumentParser:
    # Told the width, argparse does not import shutil to find it.
    formatter = partial(RawDescriptionHelpFormatter, width=min(output.columns(), _MAX_HELP_COLUMNS) - 2)
    return _Parser(name, description=description, formatter_class=formatter, allow_abbrev=False)


def _parse_for_editor(words: list[str]) -> Namespace:
    """After `--`, every word is a file's name as it stands."""
    stop = words.index("--") if "--" in words else len(words)
    lines = [word for word in words[:stop] if re.fullmatch(r"\+[0-9]{1,15}", word)]
    arguments = editor_parser().parse_intermixed_args([word for word in words[:stop] if word not in lines])
    arguments.literal_files = words[stop + 1 :]
    arguments.line = max(1, int(lines[-1])) if lines else None
    return arguments
