"""A story with its tracked changes as one web page, which loads nothing and runs nothing."""

from collections.abc import Sequence
from html import escape
from itertools import groupby

from editor.exchange.word.redline import cells_of
from editor.exchange.word.story import BOXES, StoryParagraph, StoryRun, legible

_STYLE = """
:root { color-scheme: light dark; --in: #0a6b2d; --in-back: #dcf5e3; --out: #a3161b; --out-back: #fde4e4; }
@media (prefers-color-scheme: dark) {
  :root { --in: #8fe3a8; --in-back: #12361f; --out: #ffa5a5; --out-back: #451717; }
}
body { font: 1.1rem/1.6 Georgia, serif; max-width: 40rem; margin: 2rem auto; padding: 0 1.5rem; }
body { overflow-wrap: break-word; }
header, .remark { font: 0.9rem/1.5 system-ui, sans-serif; border-bottom: 1px solid #8886; }
ins { color: var(--in); background: var(--in-back); }
del { color: var(--out); background: var(--out-back); }
.restyled { border-bottom: 2px dotted var(--in); }
.changed { box-shadow: -0.6rem 0 0 Canvas, -0.8rem 0 0 #888; }
.bullet.changed, .number.changed, li .changed { box-shadow: -1.8rem 0 0 Canvas, -2rem 0 0 #888; }
h1, h2, h3, h4, h5, h6 { line-height: 1.25; }
blockquote { margin: 1rem 2rem; }
pre { white-space: pre-wrap; font-size: 0.85rem; }
table { border-collapse: collapse; margin: 1rem 0; }
td, th { border: 1px solid #8888; padding: 0.2rem 0.6rem; }
.rule { text-align: center; }
.bullet, .number, .continued { margin: 0.3rem 0; }
.bullet, .number { display: list-item; }
footer { font-size: 0.9rem; border-top: 1px solid #8886; }
@media print { .page { break-before: page; } }
"""
_POLICY = "default-src 'none'; style-src 'unsafe-inline'"
_TAGS = {"quote": "blockquote", "code": "pre"}


def page_of(story: Sequence[StoryParagraph], title: str, *, is_redline: bool, remarks: Sequence[str]) -> str:
    page = _Page()
    body = page.blocks(story)
    key = "<ins>Added text</ins> is underlined, and <del>removed text</del> is struck through."
    lines = [key if page.has_changes else "No words have changed."] * is_redline + [
        escape(each) for each in remarks
    ]
    header = f"<header>{''.join(f'<p>{each}</p>' for each in lines)}</header>\n" if lines else ""
    notes = "".join(f'<li id="note{number}">{note}</li>\n' for number, note in enumerate(page.notes, 1))
    return (
        '<!DOCTYPE html>\n<html><head><meta charset="utf-8">\n'
        f'<meta http-equiv="Content-Security-Policy" content="{_POLICY}">\n'
        '<meta name="viewport" content="width=device-width, initial-scale=1">\n'
        f"<title>{escape(legible(title))}</title>\n<style>{_STYLE}</style></head>\n"
        f"<body>\n{header}<main>\n{body}</main>\n"
        f"{notes and f'<footer><ol>{notes}</ol></footer>'}</body></html>\n"
    )


class _Page:
    def __init__(self) -> None:
        self.notes: list[str] = []
        self.has_changes = False
        self._numbers: dict[int, int] = {}

    def blocks(self, story: Sequence[StoryParagraph]) -> str:
        parts = []
        for is_table, paragraphs in groupby(story, lambda each: each.shape.kind == "row"):
            if is_table:
                parts.append(f"<table>\n{''.join(map(self._row, paragraphs))}</table>\n")
            else:
                parts += map(self._paragraph, paragraphs)
        return "".join(parts)

    def _row(self, row: StoryParagraph) -> str:
        tag = "th" if row.ordinal else "td"
        return f"<tr>{''.join(f'<{tag}>{self._runs(cell)}</{tag}>' for cell in cells_of(row))}</tr>\n"

    def _paragraph(self, paragraph: StoryParagraph) -> str:
        kind, level = paragraph.shape
        tag = f"h{level}" if kind == "heading" else _TAGS.get(kind, "p")
        content = self._runs(paragraph.runs)
        moved_end = paragraph.inserted or paragraph.deleted
        if moved_end and not all(run.inserted or run.deleted for run in paragraph.runs):
            content += "<ins>¶</ins>" if paragraph.inserted else "<del>¶</del>"
        is_changed = moved_end or paragraph.reshaped or any(any(run[-3:]) for run in paragraph.runs)
        self.has_changes |= bool(is_changed)
        classes = kind + " changed" * bool(is_changed) + " page" * paragraph.opens_page
        style = f"margin-inline-start: {2 * level}rem" if level and kind != "heading" else ""
        if kind == "number":
            last = self._numbers.get(level)
            number = self._numbers[level] = paragraph.ordinal if last is None else last + 1
            self._numbers[level] -= bool(paragraph.deleted)
            style += f"; list-style-type: '{number}. '"
        elif kind == "bullet" and paragraph.ordinal:
            style += f"; list-style-type: '{BOXES[paragraph.ordinal]} '"
        if kind not in ("code", "quote"):
            deepest = level - (kind == "bullet") if kind != "heading" else 0
            self._numbers = {at: each for at, each in self._numbers.items() if at <= deepest}
        style = style and f' style="{style}"'
        return f'<{tag} dir="auto" class="{classes}"{style}>{content}</{tag}>\n'

    def _runs(self, runs: Sequence[StoryRun]) -> str:
        return "".join(map(self._run, runs))

    def _run(self, run: StoryRun) -> str:
        text = escape(run.text).replace("\n", "<br>")
        if run.note:
            self.notes.append(self.blocks(run.note.paragraphs))
            text = f'<sup><a href="#note{len(self.notes)}">{len(self.notes)}</a></sup>'
        for tag, is_on in zip(("strong", "em", "s", "code"), run.look, strict=False):
            text = f"<{tag}>{text}</{tag}>" if is_on else text
        if run.look.link and not run.look.link.startswith("#"):
            text = f'<a href="{escape(run.look.link)}" rel="noreferrer">{text}</a>'
        if run.restyled:
            text = f'<span class="restyled" title="Its emphasis has changed">{text}</span>'
        self.has_changes |= any(run[-3:])
        return f"<del>{text}</del>" if run.deleted else f"<ins>{text}</ins>" if run.inserted else text
