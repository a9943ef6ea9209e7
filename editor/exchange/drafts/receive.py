"""Taking in a returned .docx or plain copy, as a fork from the version that it began from."""

import re
from collections.abc import Callable, Sequence
from itertools import chain, islice, takewhile
from pathlib import Path
from typing import Literal, NamedTuple

from editor.disk import files
from editor.errors import CannotOpen
from editor.exchange.drafts import DraftComment, Loss, Received
from editor.exchange.drafts.base import likeness, nearest_version, pairs_in
from editor.exchange.drafts.chapters import parted, plain_copy, texts_in_copy
from editor.exchange.drafts.comments import take_in
from editor.exchange.drafts.history import (
    FILES_MARK,
    RECEIVED,
    TRACKED_MARK,
    VERSION_MARK,
    DraftFile,
    DraftHistory,
)
from editor.exchange.drafts.losses import losses_in, unwritable
from editor.exchange.drafts.send import require_manuscripts
from editor.exchange.drafts.sequel import find_sequel
from editor.exchange.word.comments import anchored_ranges
from editor.exchange.word.manuscript import Manuscript
from editor.exchange.word.package import Refused, is_package
from editor.exchange.word.patch import patched
from editor.exchange.word.reader import UNKNOWN_AUTHOR, Docx, author_name, read_docx
from editor.exchange.word.story import StoryParagraph, Tracking, revisions_of, settled, with_notes
from editor.store.labels import ForkState
from editor.store.records import id_of, key_of, random_number
from editor.text.encodings import decode, detect
from editor.text.visible import visible

MOST_AUTHORS = 20
"""Any more share one version."""
_LEAST_MARKED_LIKENESS = 0.1
_SHORT_PAIRS = 100
_SHORT_CHARS = 500
_USUAL_GROWTH = 1.25
_OR_NAME_BASE = "if it did begin from a version here, name that with --base"

FoundBy = Literal["mark", "text", "request"]


class _Stage(NamedTuple):
    """The draft with one more author's changes in it."""

    author: str
    texts: list[str]
    ranges: dict[str, tuple[int, int, int]]
    """Of each comment: the file's index, and the characters."""


def receive(history: DraftHistory, path: Path, base: int | None, fork: str | None, author: str) -> Received:
    """`author` is whoever made the edits that were not tracked, or "" to go by the file."""
    name = f"'{visible(str(path))}'"
    if (found := files.read_file(path)) is None:
        raise CannotOpen(f"there is no file {name}")
    try:
        returned = (
            _Word(found[0]) if is_package(found[0]) or path.suffix.lower() == ".docx" else _Copy(found[0])
        )
        found_by: FoundBy = "request"
        if base is None:
            base, found_by = _find_base(history, returned)
            if _is_page(returned.original) and not _is_page(plain_copy(history.sources(base))):
                raise Refused("is a web page or XML, and this text is not; ask for a .docx or a plain copy")
    except Refused as refusal:
        raise CannotOpen(f"{name} {refusal}") from None
    sources = history.sources(base)
    stages, losses = returned.stages(sources, author_name(author))
    losses += unwritable(sources, stages[-1].texts)
    parent, as_sent = base, [(base, each) for each in stages[:1] if each.texts == [s.text for s in sources]]
    if sequel := find_sequel(history, base, [each[:2] for each in stages]):
        parent = sequel.parent
        stages = [stages[sequel.first]._replace(author=sequel.author), *stages[sequel.first + 1 :]]
    fork, keys, is_new = _record(history, parent, stages, fork, path.stem)
    recorded = [*as_sent, *zip(keys, stages, strict=True)]
    comments = [_placed(history, each, key, recorded) for key, each in returned.comments.items()]
    take_in(history, base, keys[-1], comments)
    added = [key for key in dict.fromkeys(keys) if key != parent]
    authors = [history.forks.versions[key].author for key in added]
    ids, remarks = list(map(id_of, added)), _on_length(sources, stages[-1].texts)
    return Received(fork, id_of(base), found_by, ids, authors, is_new, comments, losses, remarks)


def _on_length(sources: list[DraftFile], texts: list[str]) -> list[str]:
    """A part of the text, or a whole of which this text is a part, looks just like a bold edit."""
    old, new = sum(len(each.text) for each in sources), sum(map(len, texts))
    if old > max(_SHORT_CHARS, new * _USUAL_GROWTH):
        return [f"It is {1 - new / old:.0%} shorter than what it began from, and a merge cuts the rest."]
    if old > _SHORT_CHARS and new > old * _USUAL_GROWTH:
        return [f"It is {new / old:.1f} times as long as what it began from."]
    return []


class _Copy:
    mark = files = ""

    def __init__(self, data: bytes) -> None:
        self.comments: dict[str, DraftComment] = {}
        try:
            self.original = decode(data, detect(data))
        except CannotOpen:
            raise Refused("is neither a .docx nor text") from None

    def read(self, sources: list[DraftFile]) -> str:
        return plain_copy(sources)

    def stages(self, sources: list[DraftFile], author: str) -> tuple[list[_Stage], list[Loss]]:
        return [_Stage(author or UNKNOWN_AUTHOR, texts_in_copy(sources, self.original), {})], []


class _Word:
    def __init__(self, data: bytes) -> None:
        self._docx: Docx = read_docx(data)
        self.mark, self.comments = self._docx.marks.get(VERSION_MARK, ""), self._docx.comments
        self.files = self._docx.marks.get(FILES_MARK, "")
        """How many files it was made of."""
        minute, _, author = self._docx.marks.get(TRACKED_MARK, "").partition(" ")
        self._own = Tracking(author, minute)
        """The changes that went out with the draft. They are in the base already."""
        self._untracked = self._settled(set())
        self._manuscripts: dict[str, Manuscript] = {}
        self.original = _words(self._untracked)

    def read(self, sources: list[DraftFile]) -> str:
        return _words([each for manuscript in self._read(sources) for each in manuscript.paragraphs])

    def stages(self, sources: list[DraftFile], author: str) -> tuple[list[_Stage], list[Loss]]:
        """Each is patched from the base, so that the last does not depend on who changed what."""
        sent = self._read(sources)
        revisions = sorted(revisions_of(self._docx.story) - {self._own}, key=lambda each: each[::-1])
        authors = list(dict.fromkeys(each.author for each in revisions))
        turns = [[each] for each in authors[: MOST_AUTHORS - 1]] + [authors[MOST_AUTHORS - 1 :]]
        saver = author or self._docx.saved_by or (authors[0] if len(authors) == 1 else UNKNOWN_AUTHOR)
        stages, losses, accepted = [], list[Loss](), set[str]()
        for turn in [[], *filter(None, turns)]:
            accepted.update(turn)
            story = self._settled(accepted) if turn else self._untracked
            stage, losses = _Stage(", ".join(turn) or saver, [], {}), []
            parts = parted([each.paragraphs for each in sent], story)
            moved = (new for old, new in zip(chain(*parts), story, strict=True) if old is not new)
            losses += [Loss("a change in the order of the chapters", each.text) for each in islice(moved, 1)]
            for index, part in enumerate(parts):
                result = patched(sent[index], part)
                stage.texts.append(result.manuscript.source)
                ranges = anchored_ranges(part, result.manuscript)
                stage.ranges.update((key, (index, *each)) for key, each in ranges.items())
                losses += losses_in(result)
            stages.append(stage)
        return stages, [*losses, *(Loss(*each) for each in dict.fromkeys(self._docx.unread))]

    def _settled(self, authors: set[str]) -> list[StoryParagraph]:
        return settled(self._docx.story, lambda each: each == self._own or each.author in authors)

    def _read(self, sources: list[DraftFile]) -> list[Manuscript]:
        require_manuscripts(sources)
        for source in sources:
            if source.version not in self._manuscripts:
                self._manuscripts[source.version] = Manuscript(source.text, source.markup)
        return [self._manuscripts[source.version] for source in sources]


def _words(story: Sequence[StoryParagraph]) -> str:
    return "\n\n".join([each.text for each in with_notes(story)])


def _find_base(history: DraftHistory, returned: _Copy | _Word) -> tuple[int, FoundBy]:
    log = history.forks.versions.store.log
    if re.fullmatch("[0-9a-f]{16}", returned.mark) and (key := key_of(returned.mark)) in log:
        # The mark also stays in a file that was emptied and used for something else.
        sent = returned.read(history.sources(key))
        if _shares_paragraphs(sent, returned.original):
            return key, "mark"
        pairs = pairs_in(sent)
        if (
            pairs.total() < _SHORT_PAIRS
            or likeness(pairs, pairs_in(returned.original)) >= _LEAST_MARKED_LIKENESS
        ):
            return key, "mark"
    if (found := nearest_version(history, returned.original, returned.read)) is None:
        raise Refused(f"is not like any version of this text; {_OR_NAME_BASE}")
    is_one_file = len(history.files(found)) == 1
    if returned.files and is_one_file != (returned.files == "1"):
        origin = "a whole book" if is_one_file else "a single file"
        raise Refused(f"was sent from {origin}, so receive it there; {_OR_NAME_BASE}")
    return found, "text"


def _is_page(text: str) -> bool:
    """A word processor's "Save as web page" has the draft's words, but is no copy of its source."""
    return re.match(r"\s*<(?:!doctype|html|\?xml)\b", text, re.IGNORECASE) is not None


def _shares_paragraphs(one: str, other: str) -> bool:
    return 4 * sum(map(len, set(one.split("\n\n")) & set(other.split("\n\n")))) >= len(one)


def _record(
    history: DraftHistory, base: int, stages: list[_Stage], name: str | None, stem: str
) -> tuple[str, list[int], bool]:
    """The fork, each stage's version, and whether anything was new. What is there already is used again."""
    forks, versions = history.forks, history.forks.versions
    later = takewhile(lambda each: each.order > versions[base].order, versions.store.log.newest_first())
    earlier = [each for each in later if each.kind == RECEIVED]
    keys, key, texts = [], base, [each.text for each in history.sources(base)]
    fork_id, is_checked = random_number(), False
    for stage in stages:
        if stage.texts != texts:
            texts, children = stage.texts, (each.key for each in earlier if each.parents == (key,))
            same = next((each for each in children if [s.text for s in history.sources(each)] == texts), None)
            if same is None and name is not None and not is_checked:
                history.require_free(name)
                is_checked = True
            key = same or history.add(key, texts, stage.author, fork_id)
        keys.append(key)
    forks.labels.refresh()
    own = versions[key].fork_id if versions[key].kind == RECEIVED else None
    is_named: Callable[[str], object] = re.compile(rf"{re.escape(history.fit_label(stem))}(-\d+)?").fullmatch
    for label, state in forks.labels.forks.items():
        is_wanted = label == name if name is not None else state.id == own or is_named(label)
        if is_wanted and (state.id == own or state.head == key):
            return label, keys, False
    if name is not None:
        history.require_free(name)
    name = name or history.label_like(stem)
    forks.labels.set_fork(name, ForkState(fork_id, key, key))
    return name, keys, True


def _placed(
    history: DraftHistory, comment: DraftComment, anchor: str, recorded: list[tuple[int, _Stage]]
) -> DraftComment:
    places = [(key, *stage.ranges.get(anchor, (0, 0, 0))) for key, stage in recorded]
    key, index, start, stop = next((each for each in reversed(places) if each[2] < each[3]), places[-1])
    file, version = history.files(key)[index]
    return comment._replace(start=start, stop=stop, version=version, file=file)
