"""Every subcommand: its arguments, its help, and where its code is."""

from typing import Any, NamedTuple

from editor.cli.values import count, paragraph_range, positive


class Argument(NamedTuple):
    flags: list[str]
    options: dict[str, Any]


class Subcommand(NamedTuple):
    code: str
    """`module:function` within this package."""
    summary: str
    arguments: list[Argument | list[Argument]]
    """Exactly one argument of an inner list must be given."""
    examples: list[str]
    details: str = ""


def _argument(spelling: str, meaning: str, **options: Any) -> Argument:
    """From the way that usage spells it: `FILE`, `--json`, `-p --stdout` or `--at REV`."""
    *flags, last = spelling.split()
    if last.startswith("-"):
        return Argument([*flags, last], {"help": meaning, "action": "store_true", **options})
    return Argument(flags or [last.lower()], {"help": meaning, "metavar": last, **options})


def _side(name: str, meaning: str) -> Argument:
    return _argument(f"--{name}", meaning, action="store_const", const=name, dest="favoured")


PATH_WORDS = {
    "FILE",
    "OTHER",
    "FOLDER",
    "BUNDLE",
    "REPO",
    "REMOTE",
    "OUT",
    "RETURNED",
    "OURS",
    "BASE",
    "THEIRS",
}
REV_HELP = """\
A REV is a fork, a version's name, an id or its unique prefix, REV~N (N versions
before REV), or a time ('2h ago', yesterday, 2025-03-01)."""

_FILE = _argument("FILE", "the document")
_FILE_OR_BOOK = _argument("FILE", "the document, or a book's folder")
_JSON = _argument("--json", "print one JSON array")
_AT = _argument("--at REV", "which version (default: the newest of the file's fork)")
_INTO = _argument("--into FORK", "the fork to change (default: the one that the file holds)")

EDITOR_ARGUMENTS = [
    _argument(
        "FILE", "files to edit, each in a tab; they need not exist yet; - is standard input", nargs="*"
    ),
    _argument("--no-history", "write no history"),
    _argument("--history", "keep a history even of a secret, such as .env, or of a commit message"),
    _argument("--encoding NAME", "read the files in this encoding instead of detecting it"),
    _argument("--final-newline", "end the last line on saving, as crontab needs"),
    _argument("--version", "print plait's version"),
]

# These have always won over a file of the same name. Any later command gives way to one: never add to them.
FIRST_COMMANDS = (
    *("demo", "snapshot", "log", "show", "name", "fork", "forks", "switch", "restore", "splice", "diff"),
    *("wordings", "search", "merge", "merge-file", "check", "forget", "export", "import", "git-import"),
    *("git-export", "completion", "help"),
)

COMMANDS = {
    "demo": Subcommand(
        "demo:demo",
        "explore a scratch copy of the tour, with forks and splices",
        [_argument("FOLDER", "return to the demo that was left in this folder", nargs="?")],
        ["demo"],
        "The copy and its history are kept in a temporary folder,\napart from your own histories.",
    ),
    "snapshot": Subcommand(
        "write:snapshot",
        "record the file as it is, and print the version's id",
        [_FILE_OR_BOOK, _argument("--name NAME", "give the version a name")],
        ["snapshot novel.md", "snapshot novel.md --name 'sent to editor'"],
    ),
    "log": Subcommand(
        "read:log",
        "list the versions, newest first",
        [_FILE_OR_BOOK, _JSON, _argument("-n --limit N", "only the newest N", type=count)],
        ["log novel.md -n 20", "log novel.md --json"],
        "JSON keys: id, parents, time, kind, names, forks.",
    ),
    "show": Subcommand(
        "read:show",
        "print a version",
        [_FILE_OR_BOOK, _AT, _argument("--encoding NAME", "convert the text to this encoding")],
        ["show novel.md --at yesterday > old.md", "show letter.txt --encoding utf-8"],
        "Piped, it gives the version's exact bytes.",
    ),
    "count": Subcommand(
        "read:count",
        "count the words as they read, without markup or comments",
        [_FILE_OR_BOOK, _AT],
        ["count novel.md", "count novel.md --at yesterday"],
    ),
    "spell": Subcommand(
        "spell:spell",
        "list the misspelt words, with suggestions",
        [
            _FILE_OR_BOOK,
            _JSON,
            _argument("--language NAME", "a Hunspell dictionary, such as de_DE (default: the one chosen)"),
            _argument("--no-suggestions", "only find the words, which is much quicker"),
        ],
        ["spell novel.md", "spell brief.txt --language de_DE --json"],
        "It exits with 1 if there are any.\nJSON keys: file, line, column, word, suggestions.",
    ),
    "progress": Subcommand(
        "workdays:workdays",
        "chart the words that you added and removed each day, with streak and pace",
        [
            _FILE_OR_BOOK,
            _JSON,
            _argument("-n --limit N", "only the newest N days", type=count),
            _argument("--goal WORDS", "set the daily goal; 0 for none", dest="daily"),
            _argument("--target WORDS", "set the length to reach; 0 for none"),
            _argument("--by DATE", "set the day by which to reach it, or none"),
        ],
        ["progress novel.md -n 14", "progress novel.md --goal 500 --target 80k --by 2027-06-01"],
        "Moving, undoing, merging and other people's work are not writing.\n"
        "JSON keys: day, added, removed, total.",
    ),
    "name": Subcommand(
        "write:name",
        "give a version a name",
        [_FILE_OR_BOOK, _argument("NAME", "the new name"), _AT],
        ["name novel.md 'before the cuts' --at '2h ago'"],
    ),
    "fork": Subcommand(
        "write:fork",
        "start a fork, now or in the past",
        [_FILE_OR_BOOK, _argument("NAME", "the new fork's name"), _AT],
        ["fork novel.md bolder", "fork novel.md first-person --at 'first draft'"],
        "The file is left as it is; `plait switch` makes it hold the fork.",
    ),
    "forks": Subcommand(
        "forks:forks",
        "list, rename or archive forks",
        [
            _FILE_OR_BOOK,
            _JSON,
            _argument("--rename OLD", "rename a fork", nargs=2, metavar=("OLD", "NEW")),
            _argument("--archive FORK", "put a fork out of the way; its versions stay"),
            _argument("--unarchive FORK", "bring an archived fork back"),
        ],
        ["forks novel.md", "forks novel.md --rename bolder final", "forks novel.md --archive final"],
        "A star marks the fork that the file holds.\nJSON keys: name, version, archived, in_file.",
    ),
    "switch": Subcommand(
        "write:switch",
        "make the file hold another fork",
        [_FILE_OR_BOOK, _argument("FORK", "the fork to write to the file")],
        ["switch novel.md bolder"],
        "What the file held is recorded first.",
    ),
    "restore": Subcommand(
        "write:restore",
        "bring back an earlier text, as a new version",
        [_FILE_OR_BOOK, _argument("REV", "the version whose text you want")],
        ["restore novel.md 'first draft'", "restore novel.md main~1"],
    ),
    "splice": Subcommand(
        "write:splice",
        "bring a section or paragraphs in from another version",
        [
            _FILE_OR_BOOK,
            _argument("--from REV", "the version to take from", dest="rev", required=True),
            _argument("--from-file OTHER", "take from another document; REV is then one of its versions"),
            [
                _argument("--section TITLE", "a section, by its title or a part of it"),
                _argument("--paragraphs A-B", "paragraphs A to B, or just A, from 1", type=paragraph_range),
            ],
            [
                _argument("--after N", "insert after paragraph N; 0 is the top", type=count),
                _argument("--replace", "put it in place of its counterpart"),
            ],
            _INTO,
        ],
        [
            "splice novel.md --from bolder --section 'Chapter 3' --replace",
            "splice novel.md --from yesterday --paragraphs 4-6 --after 12",
            "splice novel.md --from main --from-file notes.md --paragraphs 2 --after 0",
        ],
    ),
    "diff": Subcommand(
        "diff:diff",
        "compare a version with the current text, or with another",
        [
            _FILE_OR_BOOK,
            _argument("REV", "the old side"),
            _argument("NEW", "the new side (default: the current text)", nargs="?", metavar="REV"),
            _argument("--words", "compare word by word, even when piped"),
            _argument("--side-by-side", "compare word by word, in two columns"),
            _argument("-u --unified", "print a unified diff, even on a terminal"),
        ],
        [
            "diff novel.md yesterday",
            "diff novel.md main bolder --side-by-side",
            "diff novel.md main~5 > a.patch",
        ],
        "On a terminal it compares word by word and shows moves.\nPiped, it is a unified diff for `patch`.",
    ),
    "wordings": Subcommand(
        "read:wordings",
        "list every wording that a paragraph has had",
        [
            _FILE_OR_BOOK,
            _argument("--line N", "any line of the paragraph, from 1", type=positive, required=True),
            _argument("--all", "include half-typed states"),
            _JSON,
        ],
        ["wordings novel.md --line 120"],
        "JSON keys: text, version, time, forks.",
    ),
    "search": Subcommand(
        "read:search",
        "search all that was ever written",
        [
            _FILE_OR_BOOK,
            _argument("TEXT", "the words to find"),
            _argument("--deleted", "only what is no longer in the text"),
            _JSON,
        ],
        ["search novel.md 'white whale'", "search novel.md lighthouse --deleted"],
        "Exits 1 if nothing matches. JSON keys: text, version.",
    ),
    "merge": Subcommand(
        "write:merge",
        "merge a fork, by paragraph and then by word",
        [_FILE_OR_BOOK, _argument("REV", "the fork or version to merge in"), _INTO],
        ["merge novel.md bolder", "merge novel.md main --into bolder"],
        "Conflicts are listed, with exit 1 and nothing changed;\nsettle them in the editor.",
    ),
    "merge-file": Subcommand(
        "merge_file:merge_file",
        "merge three plain files, as git merge-file does",
        [
            _argument("OURS", "your text; the result replaces it"),
            _argument("BASE", "the text that both began from"),
            _argument("THEIRS", "the other text"),
            _argument("-p --stdout", "print the result and leave OURS alone"),
            _argument("-q --quiet", "do not warn of conflicts"),
            _argument(
                "-L LABEL", "a label for OURS; again for BASE, then THEIRS", action="append", dest="labels"
            ),
            _argument("--marker-size N", "the length of conflict markers", type=positive, default=7),
            _argument("--path NAME", "the file's real name, which tells its format"),
            _argument("--diff3", "show BASE's text in each conflict too"),
            _side("ours", "settle conflicts with our words"),
            _side("theirs", "settle conflicts with their words"),
            _side("union", "settle conflicts with both, ours first"),
        ],
        ["merge-file mine.md base.md theirs.md", "merge-file -p mine.md base.md theirs.md > merged.md"],
        "Conflicts are written between git's markers, with exit 1.\nNo history is read or written.",
    ),
    "histories": Subcommand(
        "repair:histories",
        "list every history, with a file or without",
        [_JSON],
        ["histories", "histories --json"],
        "JSON keys: id, path, exists, versions, bytes.",
    ),
    "attach": Subcommand(
        "repair:attach",
        "give a file another history",
        [_FILE, _argument("ID", "the history's id in `plait histories`, or its unique prefix")],
        ["attach novel.md 3fa91c07"],
        "The file is left as it is, and the history that it had stays listed.",
    ),
    "check": Subcommand(
        "repair:check",
        "verify a history, and salvage a damaged one",
        [_FILE_OR_BOOK],
        ["check novel.md"],
        "A damaged original is kept. Exits 1 if there was damage.",
    ),
    "forget": Subcommand(
        "repair:forget",
        "erase a history, or one string from every version",
        [
            _FILE_OR_BOOK,
            _argument("--text TEXT", "erase just this string, from every version and from the file"),
            _argument("-y --yes", "do not ask first"),
        ],
        ["forget diary.md", "forget notes.md --text 'open sesame' --yes"],
        "This cannot be undone. FILE may be an id from `plait histories`.\n"
        "With --text, other histories that hold the string are named.",
    ),
    "send": Subcommand(
        "send:send",
        "write a draft for an editor: Word, a web page or a copy",
        [
            _FILE_OR_BOOK,
            _argument("OUT", "the file to write: a .docx, an .html, or else a plain copy"),
            _AT,
            _argument("--since REV", "mark what has changed since this version"),
            _argument("--no-comments", "leave the history's comments out of a .docx"),
        ],
        ["send novel.md draft.docx", "send novel.md changes.html --since 'sent draft.docx'"],
        "The version is given a name, and its id is printed.\nA plain copy includes the source's comments.",
    ),
    "receive": Subcommand(
        "send:receive",
        "take an editor's changes back, as a fork",
        [
            _FILE_OR_BOOK,
            _argument("RETURNED", "the edited .docx or plain copy"),
            _argument("--base REV", "the version that it began from (default: found by its mark or text)"),
            _argument("--as FORK", "the fork's name (default: that of RETURNED)", dest="fork"),
            _argument("--author NAME", "who edited a plain copy, or made a .docx's untracked edits"),
        ],
        ["receive novel.md draft-edited.docx", "receive paper.tex paper-v2.tex --author Anna"],
        "It prints the fork's name, and leaves your files alone.\nWhat could not be carried over is listed.",
    ),
    "comments": Subcommand(
        "comments:comments",
        "list the comments and their replies",
        [_FILE_OR_BOOK, _JSON, _AT],
        ["comments novel.md", "comments novel.md --json"],
        "JSON keys: file, line, column, quote, text, author, time, resolved,\nadrift, replies, id.",
    ),
    "export": Subcommand(
        "exchange:export_bundle",
        "write the whole history as one portable file",
        [_FILE_OR_BOOK, _argument("BUNDLE", "the file to write")],
        ["export novel.md novel.plait"],
    ),
    "import": Subcommand(
        "exchange:import_bundle",
        "unite an exported history with this one",
        [_FILE_OR_BOOK, _argument("BUNDLE", "a file that `plait export` wrote")],
        ["import novel.md novel.plait"],
        "FILE need not exist yet.\nWork done on both sides appears as two forks, ready to merge.",
    ),
    "sync": Subcommand(
        "sync:sync",
        "keep the history the same on several machines",
        [
            _argument("FILE", "the document, or a book's folder; on a new machine it need not exist"),
            _argument("REMOTE", "a folder, a git URL or a bare repository; it is remembered", nargs="?"),
            _argument("--name NAME", "what it is called at the remote (default: its own name)"),
            _argument("--off", "stop syncing on this machine; nothing is deleted"),
            _argument("--quiet", "print nothing, and keep any warnings for the next sync or the editor"),
        ],
        ["sync novel.md ~/Dropbox/history", "sync book git@example.com:me/book.git", "sync novel.md"],
        "Give REMOTE once on each machine. Then the editor syncs by itself.\nAll deleted text goes too.",
    ),
    "git-import": Subcommand(
        "exchange:git_import",
        "bring in the file's git history",
        [_FILE_OR_BOOK],
        ["git-import novel.md"],
        "Commits become versions and branches become forks.\nRun it again to add what is new.",
    ),
    "git-export": Subcommand(
        "exchange:git_export",
        "write forks as new git branches",
        [_FILE_OR_BOOK, _argument("REPO", "a git repository; one that does not exist is made, bare")],
        ["git-export novel.md .", "git-export novel.md ../novel-history"],
        "Names and saves become commits under plait/FORK.\nNo work tree or existing branch is touched.",
    ),
    "completion": Subcommand(
        "help:completion",
        "print a shell completion script",
        [_argument("SHELL", "bash or zsh", choices=["bash", "zsh"])],
        ["completion bash >> ~/.bash_completion", "completion zsh > ~/.zfunc/_plait"],
    ),
    "help": Subcommand(
        "help:show_help",
        "explain plait, or one command",
        [_argument("COMMAND", "the command to explain", nargs="?")],
        ["help splice"],
    ),
}

# Where a command's code is when FILE is a book's folder.
FOR_BOOKS = {
    name: f"books.{module}:{COMMANDS[name].code.partition(':')[2]}"
    for module, names in {
        "read": "count log search show",
        "write": "snapshot name fork forks switch restore merge",
        "diff": "diff",
        "places": "splice wordings",
        "exchange": "export import git-import git-export",
        "repair": "check forget",
    }.items()
    for name in names.split()
}
