"""A .docx as a story with its tracked changes, its comments, and what a story cannot hold."""

import re
from collections.abc import Iterator
from typing import NamedTuple
from xml.etree.ElementTree import Element

from editor.exchange.word.comments import DraftComment, DraftReply
from editor.exchange.word.package import Package, Refused
from editor.exchange.word.story import (
    BODY,
    CELL,
    NOTE,
    Note,
    ParagraphForm,
    StoryParagraph,
    StoryRun,
    Tracking,
    legible,
    settled,
)
from editor.exchange.word.styles import Styles, W, is_on, value

UNKNOWN_AUTHOR = "Unknown"

_ID, _AUTHOR, _DATE = f"{W}id", f"{W}author", f"{W}date"
_RELATION = "{http://schemas.openxmlformats.org/officeDocument/2006/relationships}id"
_MATHS = "{http://schemas.openxmlformats.org/officeDocument/2006/math}"
_W14 = "{http://schemas.microsoft.com/office/word/2010/wordml}"
_W15 = "{http://schemas.microsoft.com/office/word/2012/wordml}"
_INSERTS, _DELETES = (f"{W}ins", f"{W}moveTo"), (f"{W}del", f"{W}moveFrom")
_TEXTS = f"{W}t", f"{W}delText", f"{_MATHS}t"
_SIGNS = {"tab": "\t", "ptab": "\t", "br": "\n", "cr": "\n", "noBreakHyphen": "\u2011", "softHyphen": "\xad"}
_LOST_LOOKS = {
    f"{W}u": "underlining",
    f"{W}highlight": "highlighting",
    f"{W}color": "colour",
    f"{W}vertAlign": "raised or lowered text",
    f"{W}smallCaps": "small capitals",
    f"{W}caps": "capitals set by formatting",
    f"{W}vanish": "the hiding of text",
    f"{W}dstrike": "double strike-through",
}
_OBJECTS = "drawing", "pict", "object", "AlternateContent"
_MOST_NAME_CHARS = 100


class Docx(NamedTuple):
    story: list[StoryParagraph]
    comments: dict[str, DraftComment]
    """By the story's anchors."""
    marks: dict[str, str]
    """The custom properties."""
    saved_by: str
    unread: list[tuple[str, str]]
    """What the story leaves out, and the words that it holds or stands near."""


def read_docx(data: bytes) -> Docx:
    """Raises Refused. O(the XML), which is bounded."""
    try:
        return _Reader(Package(data)).read()
    except RecursionError:
        raise Refused("is damaged: its XML is nested too deeply") from None


def author_name(text: str | None) -> str:
    return " ".join(legible(text or "").split())[:_MOST_NAME_CHARS]


def _revision(element: Element) -> Tracking:
    return Tracking(author_name(element.get(_AUTHOR)) or UNKNOWN_AUTHOR, element.get(_DATE, "")[:16])


def _tracked(properties: Element | None, *tags: str) -> Tracking | None:
    return next(
        (_revision(each) for each in ([] if properties is None else properties) if each.tag in tags), None
    )


def _is_drawn(border: Element) -> bool:
    return border.get(f"{W}val") not in ("nil", "none")


def _is_prompt(element: Element) -> bool:
    """A content control that shows Word's own "Click here", which nobody wrote."""
    flag = element.find(f"{W}sdtPr/{W}showingPlcHdr") if element.tag == f"{W}sdt" else None
    return flag is not None and is_on(flag)


def _letters_in(element: Element) -> str:
    return legible("".join(each.text or "" for each in element.iter(f"{W}t")))


def _words_in(element: Element) -> str:
    return " ".join(map(_letters_in, element.iter(f"{W}p"))).strip()


class _Reader:
    def __init__(self, package: Package) -> None:
        self._package = package
        self._top = {kind: target for _, kind, target in package.relations("")}
        self._main = self._top.get("officeDocument", "word/document.xml")
        self._relations = package.relations(self._main)
        self._links = {key: target for key, _, target in self._relations}
        self._styles = Styles(self._part("styles"), self._part("numbering"))
        maker = package.part(self._top.get("extended-properties", "docProps/app.xml"))
        self._is_by_libreoffice = maker is not None and "LibreOffice" in maker.findtext("{*}Application", "")
        self._notes: dict[tuple[str, str | None], tuple[Element, dict[str, str]]] = {}
        for kind in "footnote", "endnote":
            if (part := self._part(f"{kind}s")) is not None:
                links = {key: target for key, _, target in package.relations(self._target(f"{kind}s"))}
                self._notes |= {(f"{W}{kind}Reference", each.get(_ID)): (each, links) for each in part}
        self._unread: list[tuple[str, str]] = []
        self._unplaced: list[str] = []
        self._contents: list[str] = []
        self._fields: list[tuple[str, bool]] = []
        """Each open field's instruction, and whether its result has begun."""
        self._cut_link = ""
        """LibreOffice ends a link that has a fragment after its first run. The rest keep only its style."""
        self._anchors: dict[str, int] = {}
        self._waiting: list[StoryRun] = []
        self._breaks_page = self._is_in_note = False

    def read(self) -> Docx:
        document = self._package.part(self._main)
        body = None if document is None else document.find(f"{W}body")
        if body is None:
            raise Refused("is not a Word document; ask for it as .docx")
        story = list(self._blocks(body))
        story.append(StoryParagraph(BODY, list(self._waiting)))
        if words := " ".join(self._contents).strip():
            self._unread.append(("a table of contents", words))
        for _, kind, target in self._relations:
            part = self._package.part(target) if kind in ("header", "footer") else None
            if part is not None and (words := _words_in(part)).strip("0123456789 "):
                self._unread.append((f"a page {kind}", words))
        custom = self._package.part(self._top.get("custom-properties", "docProps/custom.xml"))
        marks = {
            each.get("name", ""): "".join(each.itertext()) for each in ([] if custom is None else custom)
        }
        core = self._package.part(self._top.get("core-properties", "docProps/core.xml"))
        saved_by = "" if core is None else author_name(core.findtext("{*}lastModifiedBy"))
        return Docx(story, self._comments(), marks, saved_by, self._unread)

    def _target(self, kind: str) -> str:
        return next((target for _, each, target in self._relations if each == kind), "")

    def _part(self, kind: str) -> Element | None:
        return self._package.part(self._target(kind))

    def _blocks(self, parent: Element) -> Iterator[StoryParagraph]:
        for child in parent:
            if child.tag == f"{W}p":
                yield self._paragraph(child)
            elif child.tag == f"{W}tr":
                yield self._row(child)
            elif child.tag in (f"{W}commentRangeStart", f"{W}commentRangeEnd"):
                self._waiting += self._anchor(child)
            elif child.tag == f"{W}altChunk":
                self._unread.append(("a document embedded in this one", ""))
            elif _is_prompt(child) and child.find(f".//{W}tr") is None:
                self._unread.append(("a form field that was not filled in", _words_in(child)))
            elif not child.tag.endswith(("Pr", "}Fallback")):
                yield from self._blocks(child)

    def _row(self, row: Element) -> StoryParagraph:
        runs: list[StoryRun] = []
        for at, cell in enumerate(self._cells(row)):
            properties = cell.find(f"{W}tcPr")
            inserted, deleted = _tracked(properties, f"{W}cellIns"), _tracked(properties, f"{W}cellDel")
            if value(properties, "gridSpan") not in (None, "1") or value(properties, "vMerge") == "restart":
                self._unread.append(("the merging of cells", _words_in(cell)))
            own = [StoryRun(CELL)] if at else []
            for each in self._blocks(cell):
                if each.shape.kind == "row":
                    self._unread.append(("the grid of a table within a table", each.text.replace(CELL, " ")))
                own += [run._replace(text=" ") if run.text == CELL else run for run in each.runs]
                own.append(StoryRun("\n", inserted=each.inserted, deleted=each.deleted))
            runs += [
                run._replace(inserted=run.inserted or inserted, deleted=run.deleted or deleted) for run in own
            ]
        properties = row.find(f"{W}trPr")
        return StoryParagraph(
            ParagraphForm("row"), runs, _tracked(properties, *_INSERTS), _tracked(properties, *_DELETES)
        )

    def _cells(self, parent: Element) -> Iterator[Element]:
        for child in parent:
            yield from [child] if child.tag == f"{W}tc" else self._cells(child)

    def _paragraph(self, element: Element) -> StoryParagraph:
        properties = element.find(f"{W}pPr")
        mark = change = page = None
        if properties is not None:
            mark, change, page = (properties.find(W + tag) for tag in ("rPr", "pPrChange", "pageBreakBefore"))
        opens_page, self._breaks_page = self._breaks_page or (page is not None and is_on(page)), False
        runs, self._waiting, self._cut_link = self._waiting, [], ""
        self._inlines(element, StoryRun(""), runs)
        if self._styles.is_contents(properties):
            self._contents.append("".join(run.text for run in runs if not run.deleted))
            runs = [run for run in runs if run.anchor]
        shape = self._styles.shape(properties)
        reshaped = None if change is None else (_revision(change), self._styles.shape(change.find(f"{W}pPr")))
        if self._is_in_note:
            shape, reshaped = shape if shape.kind == "code" else BODY, None
        inserted, deleted = _tracked(mark, *_INSERTS), _tracked(mark, *_DELETES)
        paragraph = StoryParagraph(shape, runs, inserted, deleted, reshaped, opens_page)
        if properties is not None and any(map(_is_drawn, properties.iterfind(f"{W}pBdr/*"))):
            self._unplaced.append("a ruled line")  # which Word makes of a typed *** or ---
        self._unread += [(what, paragraph.text) for what in self._unplaced]
        self._unplaced = []
        return paragraph

    def _inlines(self, parent: Element, within: StoryRun, runs: list[StoryRun]) -> None:
        """`within` carries the link and the tracked changes that enclose `parent`."""
        for child in parent:
            tag = child.tag
            if tag in (f"{W}r", f"{_MATHS}r"):
                self._run(child, within, runs)
            elif tag in _INSERTS:
                self._inlines(child, within._replace(inserted=_revision(child)), runs)
            elif tag in _DELETES:
                self._inlines(child, within._replace(deleted=_revision(child)), runs)
            elif tag in (f"{W}commentRangeStart", f"{W}commentRangeEnd"):
                runs += self._anchor(child)
            elif tag in (f"{W}hyperlink", f"{W}fldSimple"):
                link = self._links.get(child.get(_RELATION, ""), "") or _link_in(child.get(f"{W}instr", ""))
                link += f"#{anchor}" if (anchor := child.get(f"{W}anchor")) else ""
                self._inlines(child, within._replace(look=within.look._replace(link=legible(link))), runs)
            elif _is_prompt(child):
                self._unread.append(("a form field that was not filled in", _letters_in(child)))
            elif not tag.endswith(("Pr", "}Fallback")):
                if tag == f"{_MATHS}oMath" and not within.deleted:
                    self._unread.append(
                        ("the layout of an equation", legible("".join(child.itertext()).strip()))
                    )
                self._inlines(child, within, runs)

    def _run(self, element: Element, within: StoryRun, runs: list[StoryRun]) -> None:
        properties = element.find(f"{W}rPr")
        link = within.look.link or next(filter(None, (_link_in(each) for each, _ in self._fields)), "")
        if link and self._is_by_libreoffice and not self._styles.is_link(properties):
            link = ""  # it never closes a link whose words are all gone, which so runs on unseen
        if link or not self._cut_link:
            self._cut_link = link if self._fields and "#" in link else ""
        elif self._styles.is_link(properties):
            link = self._cut_link
        elif any(child.tag in _TEXTS for child in element):
            self._cut_link = ""
        run = within._replace(look=self._styles.look(properties)._replace(link=link))
        if properties is not None and (change := properties.find(f"{W}rPrChange")) is not None:
            was = self._styles.look(change.find(f"{W}rPr"))._replace(link=link)
            run = run._replace(restyled=(_revision(change), was))
        text = ""
        for child in element:
            tag, name = child.tag, child.tag.rpartition("}")[2]
            if tag in _TEXTS:
                text += (child.text or "").replace("\n", " ").replace("\r", " ")
            elif name == "br" and child.get(f"{W}type") in ("page", "column"):
                self._breaks_page = True
                text += "\n"
            elif name in _SIGNS:
                text += _SIGNS[name]
            elif name in ("fldChar", "instrText", "delInstrText"):
                self._field(child)
            elif name in _OBJECTS and not run.deleted:
                if words := _words_in(child[0] if name == "AlternateContent" and len(child) else child):
                    self._unread.append(("a text box", words))
                else:
                    self._unplaced.append("a picture or drawing")
            elif name == "sym" and not run.deleted:
                self._unplaced.append("a character of a symbol font")
            elif name != "rPr":
                runs += [run._replace(text=legible(text))] if text else []
                text = ""
                if name == "commentReference":
                    runs += self._anchor(child) + self._anchor(child)
                elif tag in _INSERTS:  # an equation tracks within its run
                    self._run(child, run._replace(inserted=_revision(child)), runs)
                elif tag in _DELETES:
                    self._run(child, run._replace(deleted=_revision(child)), runs)
                elif name == "ruby":
                    self._ruby(child, run, runs)
                elif note := self._note(child):
                    runs.append(run._replace(text=NOTE, note=note))
        if text:
            runs.append(run._replace(text=legible(text)))
        if text.strip() and properties is not None and not (run.deleted or link):
            lost = [_LOST_LOOKS[each.tag] for each in properties if each.tag in _LOST_LOOKS and is_on(each)]
            self._unread += [(what, legible(text)) for what in lost]

    def _ruby(self, element: Element, within: StoryRun, runs: list[StoryRun]) -> None:
        for part in element:
            if part.tag == f"{W}rubyBase":
                self._inlines(part, within, runs)
            elif part.tag == f"{W}rt" and not within.deleted:
                self._unread.append(("a reading set above a word", _letters_in(part)))

    def _field(self, child: Element) -> None:
        kind = child.get(f"{W}fldCharType")
        if kind == "begin":
            self._fields = [*self._fields[-8:], ("", False)]
        elif self._fields and kind == "end":
            self._fields.pop()
        elif self._fields and not self._fields[-1][1]:
            self._fields[-1] = (self._fields[-1][0] + (child.text or ""))[:4096], kind == "separate"

    def _note(self, call: Element) -> Note | None:
        """Each is read once, so that no file can multiply its own text."""
        if self._is_in_note or not (found := self._notes.pop((call.tag, call.get(_ID)), None)):
            return None
        outer = self._links, self._fields, self._unplaced
        self._links, self._fields, self._unplaced, self._is_in_note = found[1], [], [], True
        paragraphs = [
            each._replace(
                shape=BODY if each.shape.kind == "row" else each.shape,
                runs=[run._replace(text=run.text.replace(CELL, " ")) for run in each.runs],
            )
            for each in self._blocks(found[0])
        ]
        (self._links, self._fields, self._unplaced), self._is_in_note = outer, False
        return Note(f"{call.tag} {call.get(_ID)}", paragraphs)

    def _anchor(self, element: Element) -> list[StoryRun]:
        key = element.get(_ID) or "none"
        self._anchors[key] = self._anchors.get(key, 0) + 1
        return [StoryRun("", anchor=key)] if self._anchors[key] <= 2 else []

    def _comments(self) -> dict[str, DraftComment]:
        part, extended = self._part("comments"), self._part("commentsExtended")
        states = {each.get(f"{_W15}paraId"): each for each in ([] if extended is None else extended)}
        comments: dict[str, DraftComment] = {}
        threads: dict[str | None, str] = {}
        parents: dict[str, str | None] = {}
        self._is_in_note, unread = True, len(self._unread)
        for element in [] if part is None else part:
            key = element.get(_ID) or "none"
            text = "\n".join(each.text for each in settled(self._blocks(element), lambda _: True))
            ids = [found for each in element.iter(f"{W}p") if (found := each.get(f"{_W14}paraId"))]
            state = next((states[each] for each in reversed(ids) if each in states), Element(""))
            is_done = state.get(f"{_W15}done") in ("1", "true")
            time = legible(element.get(_DATE, ""))[:40]
            comments[key] = DraftComment(_revision(element).author, text.replace(CELL, " "), time, is_done)
            threads |= dict.fromkeys(ids, key)
            parents[key] = state.get(f"{_W15}paraIdParent")
        del self._unread[unread:]
        replies: dict[str, list[DraftReply]] = {}
        for key in list(comments):
            head = key
            for _ in range(100):
                head = threads.get(parents[head], head)
            if head != key and parents[head] not in threads:
                replies.setdefault(head, []).append(DraftReply(*comments.pop(key)[:3]))
        return {key: each._replace(replies=tuple(replies.get(key, ()))) for key, each in comments.items()}


def _link_in(instruction: str) -> str:
    if not re.match(r"\s*HYPERLINK\b", instruction):
        return ""
    address = re.match(r'\s*HYPERLINK\s+(?:"([^"]*)"|([^\\\s]\S*))', instruction)
    anchor = re.search(r'\\l\s+"([^"]*)"', instruction)
    return legible((address[1] or address[2] or "" if address else "") + (f"#{anchor[1]}" if anchor else ""))
