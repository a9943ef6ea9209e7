"""What plait says about itself: its version, help and shell completion."""

from argparse import ArgumentParser, Namespace

from editor.cli import output
from editor.cli.parser import add_arguments, command_parser, editor_parser
from editor.cli.table import COMMANDS, EDITOR_ARGUMENTS, PATH_WORDS
from editor.errors import BadRequest

# shtab offers either commands or files for a word, and plait's first word may be both.
_FILES_TOO = {
    "bash": """
_plait() {
  _shtab_plait "$@"
  local IFS=' ' word="${COMP_WORDS[COMP_CWORD]}" name
  [[ $word == -* ]] && return
  [[ $COMP_CWORD != 1 && " ${_shtab_plait_subparsers[*]} " == *" ${COMP_WORDS[1]} "* ]] && return
  while IFS= read -r name; do COMPREPLY+=("$name"); done < <(compgen -f -- "$word")
}
complete -o filenames -F _plait plait
""",
    "zsh": """
_plait_commands_or_files() { _shtab_plait_commands; _files }
""",
}


def version(arguments: Namespace) -> None:
    from importlib import metadata

    try:
        output.say(f"plait {metadata.version('plait-editor')}")
    except metadata.PackageNotFoundError:
        output.say("plait (not installed; running from its source)")


def show_help(arguments: Namespace) -> None:
    if arguments.command is not None and arguments.command not in COMMANDS:
        raise BadRequest(f"there is no command '{arguments.command}'; they are {', '.join(COMMANDS)}")
    parser = editor_parser() if arguments.command is None else command_parser(arguments.command)
    output.write_text(parser.format_help())


def completion(arguments: Namespace) -> None:
    import shtab

    whole = ArgumentParser("plait")
    add_arguments(whole, [argument for argument in EDITOR_ARGUMENTS if argument.flags != ["file"]])
    subparsers = whole.add_subparsers()
    for name, command in COMMANDS.items():
        parser = subparsers.add_parser(name, help=command.summary, description=command.summary)
        add_arguments(parser, command.arguments)
        for action in parser._actions:
            if action.metavar in PATH_WORDS:
                vars(action)["complete"] = shtab.FILE
    if arguments.shell == "bash":
        script = shtab.complete(whole, "bash") + _FILES_TOO["bash"]
    else:
        script = shtab.complete(whole, "zsh", preamble=_FILES_TOO["zsh"])
        script = script.replace("': :_shtab_plait_commands'", "': :_plait_commands_or_files'")
    output.write_text(script)
