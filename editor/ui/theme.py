"""The colours and styles of everything on screen, by role."""

import os
from typing import NamedTuple

from rich.style import Style

THEMES = ("auto", "dark", "light")


class _Colours(NamedTuple):
    paper: str
    ink: str
    faint: str
    rule: str
    bar: str
    raised: str
    accent: str
    warm: str
    green: str
    red: str
    violet: str
    selection: str
    added: str
    added_word: str
    removed: str
    removed_word: str
    match: str


_COLOURS = {
    "dark": _Colours(
        *("#1c1c1e", "#d8d4ca", "#8f8c85", "#444446", "#28282b", "#323236"),
        *("#87afd7", "#dfb779", "#9cc487", "#e58c85", "#c0a3e0"),
        *("#34506e", "#213324", "#2f5c38", "#3b2424", "#6e3434", "#5f5026"),
    ),
    "light": _Colours(
        *("#fbf9f4", "#2e2c29", "#736f67", "#cfcabf", "#efebe2", "#e6e1d5"),
        *("#235f9c", "#94570a", "#31702b", "#b03a30", "#76479f"),
        *("#bcd7f2", "#e3f2dc", "#b5e0ac", "#fae5e1", "#f3bcb4", "#f7e08e"),
    ),
}


class Palette:
    """Rich styles by role. Add a tint to a ground: `palette.panel + palette.faint`.

    Grounds: `text`, `bar`, `panel`, `dialog`, `field`, `chosen` (the current row of a list).
    Tints: `faint`, `rule`, `accent`, `key`, `title`, `warning`, `good`, `bad`, and `lanes` for a graph.
    `roles` styles parts of a text: its markup, and the marks that `TextView.mark` takes.
    The palette named "mono", for NO_COLOR, has bold, italic, underline, strike and reverse alone.
    """

    def __init__(self, name: str) -> None:
        self.name = name
        mono = name == "mono"
        colours = _COLOURS["dark" if mono else name]

        def style(ink: str | None = None, paper: str | None = None, both: str = "", bare: str = "") -> Style:
            attributes = Style.parse(f"{both} {bare if mono else ''}".strip() or "none")
            return attributes if mono else Style(color=ink, bgcolor=paper) + attributes

        # "not blink" keeps a mono ground from being the null style, which Textual mishandles.
        self.text = style(colours.ink, colours.paper, bare="not blink")
        self.bar = style(colours.ink, colours.bar, bare="not blink")
        self.panel = self.dialog = self.bar
        self.status = style(colours.ink, colours.bar, bare="reverse")
        self.field = style(colours.ink, colours.paper, bare="underline")
        self.chosen = style(colours.ink, colours.selection, bare="reverse")
        self.notice = style(colours.ink, colours.raised, bare="bold")
        self.faint = style(colours.faint)
        self.rule = style(colours.rule)
        self.accent = style(colours.accent)
        self.key = style(colours.accent, bare="bold")
        self.title = style(both="bold")
        self.warning = style(colours.warm, bare="bold")
        self.good = style(colours.green)
        self.bad = style(colours.red, bare="bold")
        self.lanes = [
            style(ink) for ink in (colours.accent, colours.warm, colours.green, colours.violet, colours.red)
        ]
        self.roles = {
            "heading": style(colours.warm, both="bold"),
            "strong": style(both="bold"),
            "emphasis": style(both="italic"),
            "code": style(colours.green),
            "link": self.accent,
            "quote": style(colours.faint, both="italic"),
            "marker": self.faint,
            "control": style(colours.red, bare="bold"),
            "added": style(paper=colours.added),
            "removed": style(paper=colours.removed),
            "moved": style(paper=colours.raised),
            "selected": style(paper=colours.selection, bare="bold"),
            "added-word": style(colours.ink, colours.added_word, bare="bold underline"),
            "removed-word": style(colours.ink, colours.removed_word, bare="strike"),
            "match": style(colours.ink, colours.match, bare="bold underline"),
            "selection": style(colours.ink, colours.selection, bare="reverse"),
            "cursor": style(colours.paper, colours.accent, bare="reverse"),
            "selecting-cursor": style(colours.paper, colours.accent, bare="not reverse underline"),
        }


def choose_palette(theme: str) -> Palette:
    """The palette for a configured theme. NO_COLOR wins; "auto" asks COLORFGBG, and is otherwise dark."""
    if os.environ.get("NO_COLOR"):
        return Palette("mono")
    if theme == "auto":
        theme = "light" if os.environ.get("COLORFGBG", "").rpartition(";")[2] in ("7", "15") else "dark"
    return Palette(theme)
