"""The one table of commands. The keymap, the config file, the footer, F1 and the palette all read it."""

from collections.abc import Callable
from functools import cache
from importlib import import_module
from typing import TYPE_CHECKING, NamedTuple

from editor.ui.kit.modes import Outcome

if TYPE_CHECKING:
    from editor.ui.app import PlaitApp


class Command(NamedTuple):
    id: str
    """Its name in the config file."""
    title: str
    keys: str
    """The default keys, with spaces between. The first is the one shown."""
    handler: str
    """"module:function", imported on first use and called with the app. It may be a coroutine function."""
    label: str = ""
    """Its word in the editor's footer, if it has a place there."""


def _group(package: str, *rows: tuple[str, ...]) -> list[Command]:
    return [
        Command(name, title, keys, f"editor.ui.{package}{handler}", *label)
        for name, title, keys, handler, *label in rows
    ]


_MOTIONS = (
    ("left", "left", "left"),
    ("right", "right", "right"),
    ("up", "up a row", "up"),
    ("down", "down a row", "down"),
    ("word-left", "a word left", "ctrl+left alt+left"),
    ("word-right", "a word right", "ctrl+right alt+right"),
    ("line-start", "to the start of the line", "home"),
    ("line-end", "to the end of the line", "end"),
    ("paragraph-up", "up a paragraph", "ctrl+up"),
    ("paragraph-down", "down a paragraph", "ctrl+down"),
    ("page-up", "up a page", "pageup"),
    ("page-down", "down a page", "pagedown"),
    ("top", "to the top", "ctrl+home"),
    ("bottom", "to the bottom", "ctrl+end"),
)


def _shifted(keys: str) -> str:
    return " ".join(
        "".join(key.rpartition("+")[:2]) + "shift+" + key.rpartition("+")[2] for key in keys.split()
    )


GROUPS: dict[str, list[Command]] = {
    "Files": _group(
        "actions.",
        ("save", "Save", "ctrl+s", "save:save", "save"),
        ("save-as", "Save as", "alt+s f12", "save:save_as"),
        ("open", "Open a file", "ctrl+o", "files:open_file"),
        ("new", "New unnamed buffer", "ctrl+n", "files:new_buffer"),
        ("next-tab", "Next tab", "f6 ctrl+pagedown", "files:next_tab", "next tab"),
        ("previous-tab", "Previous tab", "f5 ctrl+pageup", "files:previous_tab"),
        ("go-to-tab", "Go to a tab", "", "files:go_to_tab"),
        ("close-tab", "Close the tab", "alt+w", "quit:close_tab"),
        ("reopen-encoding", "Reopen in another encoding", "", "files:reopen_in_encoding"),
        ("save-encoding", "Save in another encoding", "", "save:save_in_encoding"),
        ("suspend", "Suspend: go back to the shell until fg", "alt+z", "suspend:suspend"),
        ("quit", "Quit", "ctrl+q", "quit:quit_editor", "quit"),
        ("abort", "Abort: quit with a failing status", "", "quit:abort"),
    ),
    "History": _group(
        "",
        ("undo", "Undo", "ctrl+z", "actions.edit:undo"),
        ("redo", "Redo", "ctrl+y", "actions.edit:redo"),
        (
            "history",
            "History: travel through every version",
            "ctrl+t",
            "screens.timeline.panel:toggle_history",
            "history",
        ),
        ("fork", "Fork into a new tab", "ctrl+k", "actions.files:fork", "fork"),
        ("fork-sitting", "Make a fork of what was just written", "", "actions.files:fork_sitting"),
        ("ages", "Shade sentences by their age", "alt+t", "screens.ages:show_ages"),
        ("progress", "Progress: words by day, streak and pace", "alt+p", "screens.workdays:show_workdays"),
        ("daily-goal", "Set the daily goal of words", "", "screens.workdays:set_daily_goal"),
        ("target", "Set the target length, and its date", "", "screens.workdays:set_target"),
        (
            "wordings",
            "Every wording of this paragraph",
            "ctrl+l",
            "screens.wordings:show_wordings",
            "wordings",
        ),
        (
            "search-history",
            "Search all that was ever written",
            "ctrl+r",
            "screens.search.results:search_history",
        ),
        ("compare", "Compare with another version", "ctrl+d", "screens.compare:start_compare"),
        ("splice", "Splice text in from another version", "", "screens.splice.screen:start_splice"),
        ("merge", "Merge a fork into this one", "", "screens.merge.screen:start_merge"),
        ("name-version", "Name this version", "", "screens.timeline.panel:name_version"),
        ("attach", "Attach: give this file another history", "", "actions.attach:attach_history"),
        ("sync", "Sync with the other machines now", "", "syncing:sync_now"),
        ("forks", "Forks: open, rename or archive", "", "screens.forks:manage_forks"),
    ),
    "Editors": _group(
        "",
        ("send", "Send a draft", "", "actions.send:send"),
        ("receive", "Receive an edited draft", "", "actions.send:receive"),
        ("review", "Review a fork's changes", "", "screens.review.screen:start_review"),
        ("add-comment", "Add a comment, or open the one here", "f8", "screens.comments:comment_here"),
        ("comments", "Comments: read, answer or resolve", "shift+f8", "screens.comments:show_comments"),
    ),
    "Book": _group(
        "",
        (
            "chapters",
            "Chapters: list, add, rename, move or remove",
            "f4",
            "book.panel:toggle_chapters",
            "chapters",
        ),
        ("go-to-chapter", "Go to a chapter", "", "book.go_to:go_to_chapter"),
        ("next-chapter", "Next chapter", "shift+f6", "book.go_to:next_chapter"),
        ("previous-chapter", "Previous chapter", "shift+f5", "book.go_to:previous_chapter"),
        ("find-in-book", "Find and replace in the whole book", "f9", "actions.find:find_in_book"),
        ("add-chapter", "Add a chapter after this one", "", "book.reshape:add"),
        ("rename-chapter", "Rename this chapter", "", "book.reshape:rename"),
        ("move-chapter", "Move this chapter", "", "book.reshape:move"),
        ("split-chapter", "Split this chapter at the cursor", "", "book.reshape:split"),
        ("join-chapters", "Join the next chapter to this one", "", "book.reshape:join"),
        ("remove-chapter", "Remove this chapter", "", "book.reshape:remove"),
    ),
    "Finding": _group(
        "actions.",
        ("find", "Find", "ctrl+f", "find:find", "find"),
        ("find-next", "Find the next match", "f3", "find:find_next"),
        ("find-previous", "Find the previous match", "f2", "find:find_previous"),
        ("replace", "Find and replace", "ctrl+e alt+r", "find:replace"),
        ("go-to", "Go to a line or section", "ctrl+g", "go_to:go_to"),
        ("outline", "Outline: go to a section", "ctrl+b alt+o", "go_to:outline"),
    ),
    "Spelling": _group(
        "spelling.commands:",
        ("next-misspelling", "Spelling: go to the next misspelt word", "f7", "go_to_next"),
        ("correct-spelling", "Spelling: correct or accept the word", "ctrl+u shift+f7", "correct"),
        ("language", "Spelling: language", "", "choose_language"),
        ("spelling", "Spelling: show or hide the underlines", "", "toggle"),
    ),
    "Editing": _group(
        "actions.",
        ("cut", "Cut the selection or the line", "ctrl+x", "edit:cut"),
        ("cut-more", "Cut the line, adding it to those just cut", "", "edit:cut_more"),
        ("copy", "Copy the selection or the line", "ctrl+c", "edit:copy"),
        ("paste", "Paste", "ctrl+v", "edit:paste"),
        ("select-all", "Select all", "ctrl+a", "move:select_all"),
        ("deselect", "Drop the selection and any notice", "escape", "move:deselect"),
        ("new-line", "New line, continuing a list or an indent", "enter", "edit:new_line"),
        ("plain-new-line", "New line, continuing nothing", "ctrl+j shift+enter", "edit:plain_new_line"),
        ("delete-left", "Delete to the left", "backspace shift+backspace", "edit:delete_left"),
        ("delete-right", "Delete to the right", "delete", "edit:delete_right"),
        (
            "delete-word-left",
            "Delete the word to the left",
            "ctrl+w ctrl+backspace alt+backspace",
            "edit:delete_word_left",
        ),
        (
            "delete-word-right",
            "Delete the word to the right",
            "ctrl+delete alt+d",
            "edit:delete_word_right",
        ),
        ("indent", "Indent", "tab", "structure:indent"),
        ("outdent", "Outdent", "shift+tab", "structure:outdent"),
        ("rewrap", "Rewrap the paragraph", "alt+q", "rewrap:rewrap_paragraph"),
        ("comment", "Comment the lines out, or back in", "ctrl+underscore", "comment:toggle_comment"),
        ("raise-paragraph", "Move the paragraph or list item up", "alt+up", "structure:raise_paragraph"),
        ("lower-paragraph", "Move the paragraph or list item down", "alt+down", "structure:lower_paragraph"),
        ("raise-section", "Move the section up", "alt+shift+up", "structure:raise_section"),
        ("lower-section", "Move the section down", "alt+shift+down", "structure:lower_section"),
    ),
    "View": _group(
        "actions.",
        ("palette", "Command palette", "ctrl+p f10", "help:palette", "commands"),
        ("help", "Help: every command and its keys", "f1", "help:show_help", "help"),
        ("line-numbers", "Show or hide line numbers", "alt+n", "help:toggle_line_numbers"),
        ("centre", "Centre the text or use the full width", "", "help:toggle_centre"),
        ("theme", "Switch between light and dark", "", "help:toggle_theme"),
    ),
    "Moving": _group(
        "actions.move:",
        *((name, f"Go {words}", keys, name.replace("-", "_")) for name, words, keys in _MOTIONS),
    ),
    "Selecting": _group(
        "actions.move:select_",
        *(
            (f"select-{name}", f"Select {words}", _shifted(keys), name.replace("-", "_"))
            for name, words, keys in _MOTIONS
        ),
    ),
}
COMMANDS = {command.id: command for group in GROUPS.values() for command in group}


@cache
def handler_of(command_id: str) -> Callable[["PlaitApp"], Outcome]:
    module, _, function = COMMANDS[command_id].handler.partition(":")
    handler: Callable[[PlaitApp], Outcome] = getattr(import_module(module), function)
    return handler


class Keymap:
    """The default keys, changed by the user's: a key given to one command is taken from any other."""

    def __init__(self, chosen: dict[str, list[str]]) -> None:
        self.command_for = {
            key: command.id
            for command in COMMANDS.values()
            if command.id not in chosen
            for key in command.keys.split()
        }
        for command_id, keys in chosen.items():
            for key in keys:
                self.command_for.pop(key, None)  # A command's keys stay in the order given.
                self.command_for[key] = command_id

    def keys_for(self, command_id: str) -> list[str]:
        return [key for key, bound in self.command_for.items() if bound == command_id]


_KEY_NAMES = {
    "escape": "esc",
    "up": "↑",
    "down": "↓",
    "left": "←",
    "right": "→",
    "pageup": "pgup",
    "pagedown": "pgdn",
    "backslash": "\\",
    "underscore": "/",  # Terminals send ctrl+/ and ctrl+_ alike.
}


def key_label(key: str, *, short: bool = False) -> str:
    """A key as the screen spells it: "ctrl+↑", "F1", or when short "^S"."""
    modifiers, plus, name = key.rpartition("+") if len(key) > 1 else ("", "", key)
    if short and modifiers == "ctrl" and len(name) == 1:
        return f"^{name.upper()}"
    return modifiers + plus + (name.upper() if name[1:].isdigit() else _KEY_NAMES.get(name, name))
