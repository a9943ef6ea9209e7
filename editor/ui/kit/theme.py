"""The colours and styles of everything on screen, by role."""

import os
from types import SimpleNamespace

from rich.style import Style

THEMES = ("auto", "dark", "light")


# Each colour as (dark, light).
_COLOURS = {
    "paper": ("#1c1c1e", "#fbf9f4"),
    "ink": ("#d8d4ca", "#2e2c29"),
    "faint": ("#8f8c85", "#736f67"),
    "behind": ("#5e5c59", "#b3aea3"),
    "rule": ("#444446", "#cfcabf"),
    "bar": ("#28282b", "#efebe2"),
    "raised": ("#323236", "#e6e1d5"),
    "accent": ("#87afd7", "#235f9c"),
    "warm": ("#dfb779", "#94570a"),
    "green": ("#9cc487", "#31702b"),
    "red": ("#e58c85", "#b03a30"),
    "violet": ("#c0a3e0", "#76479f"),
    "selection": ("#34506e", "#bcd7f2"),
    "added": ("#213324", "#e3f2dc"),
    "added_word": ("#2f5c38", "#b5e0ac"),
    "removed": ("#3b2424", "#fae5e1"),
    "removed_word": ("#6e3434", "#f3bcb4"),
    "newest": ("#6b4a1c", "#f6cf85"),
    "newer": ("#4a3a22", "#f8e3b8"),
    "new": ("#312b22", "#f4eedb"),
    "commented": ("#41345a", "#e9dcf7"),
    "match": ("#5f5026", "#f7e08e"),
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
        colours = SimpleNamespace(**{role: pair[name == "light"] for role, pair in _COLOURS.items()})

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
        self.behind = style(colours.behind, colours.paper, bare="not blink")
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
            "comment": style(colours.faint, both="italic"),
            "marker": self.faint,
            "control": style(colours.red, bare="bold"),
            "misspelt": style(colours.red, both="underline"),
            "guide": style(paper=colours.rule, bare="underline"),
            "too-long": style(colours.ink, colours.removed_word, bare="bold underline"),
            "added": style(paper=colours.added),
            "removed": style(paper=colours.removed),
            "moved": style(paper=colours.raised),
            "selected": style(paper=colours.selection, bare="bold"),
            "added-word": style(colours.ink, colours.added_word, bare="bold underline"),
            "removed-word": style(colours.ink, colours.removed_word, both="strike"),
            "added-passage": style(paper=colours.added, bare="underline"),
            "removed-passage": style(colours.red, colours.removed, both="strike"),
            "newest": style(colours.ink, colours.newest, bare="bold underline"),
            "newer": style(colours.ink, colours.newer, bare="bold"),
            "new": style(paper=colours.new, bare="italic"),
            "chosen-sentence": style(both="underline", bare="reverse"),
            "commented": style(paper=colours.commented, bare="underline"),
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
