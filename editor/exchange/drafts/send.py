"""Writing a version for someone else: as a .docx, a web page or a plain copy."""

import hashlib
import os
import time
from collections.abc import Sequence
from pathlib import Path

from editor.disk import files
from editor.errors import BadRequest, CannotSave
from editor.exchange.drafts import DraftComment, Sent
from editor.exchange.drafts.chapters import joined, plain_copy
from editor.exchange.drafts.comments import outgoing
from editor.exchange.drafts.history import (
    FILES_MARK,
    SENT,
    TRACKED_MARK,
    VERSION_MARK,
    DraftFile,
    DraftHistory,
)
from editor.exchange.drafts.page import page_of
from editor.exchange.word.comments import with_anchors
from editor.exchange.word.manuscript import Manuscript
from editor.exchange.word.reader import UNKNOWN_AUTHOR, author_name
from editor.exchange.word.redline import redline
from editor.exchange.word.story import Tracking
from editor.exchange.word.writer import docx_of
from editor.store.records import id_of
from editor.text.encodings import Encoding, encode
from editor.text.plurals import counted
from editor.text.visible import visible

_DIGESTS, _MOST_DIGESTS = "sent", 100
_OTHER_FORMATS = ".doc", ".docm", ".odt", ".rtf", ".pdf", ".epub", ".pages"


def require_manuscripts(sources: Sequence[DraftFile]) -> None:
    for source in sources:
        if source.markup.name not in ("markdown", "plain") or not source.markup.is_known:
            which = visible(source.file) or "this file"
            raise BadRequest(
                f"only Markdown and plain text go as .docx, and {which} is neither; use a plain copy"
            )


def send(history: DraftHistory, key: int, since: int | None, out: Path, with_comments: bool) -> Sent:
    suffix = out.suffix.lower()
    sources = history.sources(key)
    remarks: list[str] = []
    old = None if since is None else history.sources(since)
    _require_spare(history, out)
    if suffix == ".docx":
        comments = outgoing(history, key, sources) if with_comments else []
        data, remarks = _docx(sources, old, id_of(key), history.forks.versions.author, comments)
    elif suffix in (".html", ".htm") and (old is not None or not _is_html(history)):
        data, remarks = _page(sources, old, out.stem)
    elif suffix in _OTHER_FORMATS:
        raise BadRequest(f"plait cannot write {suffix}; send a .docx, which other programs can convert")
    elif old is not None:
        raise BadRequest("a plain copy cannot show changes; send a .docx or an .html")
    else:
        encodings = {each.encoding for each in sources}
        encoding = encodings.pop() if len(encodings) == 1 else Encoding("utf-8", False)
        data = b"".join(encode([plain_copy(sources)], encoding))
    files.write_file(out, [data])
    labels = history.forks.labels
    labels.set_note(_DIGESTS, [*_digests(history), _digest(data)][-_MOST_DIGESTS:])
    name = next((each for each, at in labels.names.items() if at == key and each.startswith(SENT)), None)
    if name is None:
        labels.set_name(name := history.label_like(SENT + out.name), key)
    return Sent(id_of(key), name, remarks)


def _digest(data: bytes) -> str:
    return hashlib.sha256(data).hexdigest()[:16]


def _digests(history: DraftHistory) -> list[object]:
    """Of the files that were sent last, which may be written over while they are unchanged."""
    stored = history.forks.labels.note(_DIGESTS)
    return stored if isinstance(stored, list) else []


def _is_html(history: DraftHistory) -> bool:
    return history.path is not None and history.path.suffix.lower() in (".html", ".htm")


def _require_spare(history: DraftHistory, out: Path) -> None:
    """A file that an editor has worked on may be the only copy of that work."""
    if not out.exists():
        return
    if any(each.exists() and os.path.samefile(each, out) for each in history.own_files()):
        raise BadRequest(f"'{visible(str(out))}' is the text itself; send it under another name")
    found = files.read_file(out)
    if found and found[0] and _digest(found[0]) not in _digests(history):
        raise CannotSave(
            f"'{visible(str(out))}' exists, and may hold someone's work; remove it, or use another name"
        )


def _docx(
    sources: list[DraftFile],
    old: list[DraftFile] | None,
    version: str,
    author: str,
    comments: Sequence[DraftComment],
) -> tuple[bytes, list[str]]:
    require_manuscripts([*sources, *(old or ())])
    keyed = {str(number): comment for number, comment in enumerate(comments)}
    news = [Manuscript(each.text, each.markup) for each in sources]
    story = joined(
        [
            with_anchors(manuscript, {key: each for key, each in keyed.items() if each.file == source.file})
            for source, manuscript in zip(sources, news, strict=True)
        ]
    )
    marks = {VERSION_MARK: version, FILES_MARK: str(len(sources))}
    if old is not None:
        by = Tracking(author_name(author) or UNKNOWN_AUTHOR, time.strftime("%Y-%m-%dT%H:%M"))
        story = redline(joined([Manuscript(each.text, each.markup).paragraphs for each in old]), story, by)
        marks[TRACKED_MARK] = f"{by.minute} {by.author}"
    remarks = [f"It has {counted(len(comments), 'comment')}."] * bool(comments)
    return docx_of(story, keyed, marks), remarks + _doubts(sources, news)


def _doubts(sources: list[DraftFile], manuscripts: list[Manuscript]) -> list[str]:
    return [
        f"Lines {first} to {last}{source.file and ' of ' + visible(source.file)} "
        "read as one comment, and stayed out."
        for source, manuscript in zip(sources, manuscripts, strict=True)
        for first, last in manuscript.doubtful_comments()
    ]


def _page(sources: list[DraftFile], old: list[DraftFile] | None, title: str) -> tuple[bytes, list[str]]:
    news = [Manuscript(each.text, each.markup) for each in sources]
    story, remarks = joined([each.paragraphs for each in news]), []
    if old is not None:
        olds = [Manuscript(each.text, each.markup) for each in old]
        story = redline(joined([each.paragraphs for each in olds]), story, Tracking("", ""))
        if "".join(each.unread() for each in olds) != "".join(each.unread() for each in news):
            remarks.append("Some markup that this page does not show has changed too.")
    page = page_of(story, title, is_redline=old is not None, remarks=remarks)
    return page.encode(), remarks + _doubts(sources, news)
