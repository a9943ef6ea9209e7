"""A story as a .docx."""

import re
from collections.abc import Iterator, Mapping, Sequence
from html import escape
from itertools import count, groupby

from editor.exchange.word.comments import DraftComment, DraftReply
from editor.exchange.word.package import packed
from editor.exchange.word.redline import cells_of
from editor.exchange.word.story import (
    BOXES,
    CELL,
    PLAIN,
    Look,
    Note,
    ParagraphForm,
    StoryParagraph,
    StoryRun,
    Tracking,
    legible,
)
from editor.exchange.word.styles import BULLETS, LINKED_CODE_FONT, MAIN, numbering_xml, style_id, styles_xml
from editor.exchange.word.tracking import safely_tracked

_SCHEMAS = "http://schemas.openxmlformats.org"
_OFFICE = f"{_SCHEMAS}/officeDocument/2006"
_TYPES = "application/vnd.openxmlformats-"
_NAMESPACES = (
    f'xmlns:w="{MAIN}" xmlns:r="{_OFFICE}/relationships" xmlns:mc="{_SCHEMAS}/markup-compatibility/2006" '
    'xmlns:w14="http://schemas.microsoft.com/office/word/2010/wordml" '
    'xmlns:w15="http://schemas.microsoft.com/office/word/2012/wordml" mc:Ignorable="w14 w15"'
)
_TEXT_TWIPS = 9026
_SECTION = (
    '<w:sectPr><w:footerReference w:type="default" r:id="footer"/><w:pgSz w:w="11906" w:h="16838"/>'
    '<w:pgMar w:top="1440" w:right="1440" w:bottom="1440" w:left="1440" w:header="720" w:footer="720" '
    'w:gutter="0"/></w:sectPr>'
)
_FOOTER = (
    '<w:p><w:pPr><w:pStyle w:val="Footer"/></w:pPr>'
    '<w:fldSimple w:instr="PAGE"><w:r><w:t>1</w:t></w:r></w:fldSimple></w:p>'
)
# The editor's changes are tracked from the start.
_SETTINGS = (
    '<w:trackRevisions/><w:footnotePr><w:footnote w:id="-1"/><w:footnote w:id="0"/></w:footnotePr><w:compat>'
    '<w:compatSetting w:name="compatibilityMode" '
    'w:uri="http://schemas.microsoft.com/office/word" w:val="15"/>'
    "</w:compat>"
)
_SEPARATORS = "".join(
    f'<w:footnote w:type="{kind}" w:id="{key}"><w:p><w:r><w:{kind}/></w:r></w:p></w:footnote>'
    for key, kind in ((-1, "separator"), (0, "continuationSeparator"))
)
_NOTE_LOOK = '<w:rPr><w:rStyle w:val="FootnoteReference"/></w:rPr>'
_BORDERS = "".join(
    f'<w:{side} w:val="single" w:sz="4" w:space="0" w:color="999999"/>'
    for side in ("top", "left", "bottom", "right", "insideH", "insideV")
)
_RIGHT_TO_LEFT = re.compile("[\u0590-\u08ff]")


def docx_of(
    story: Sequence[StoryParagraph], comments: Mapping[str, DraftComment], marks: Mapping[str, str]
) -> bytes:
    """`comments` go by the story's anchors. `marks` become the document's custom properties. O(text)."""
    return packed(_Writer(comments).parts(story, marks))


def _quoted(text: str) -> str:
    return escape(legible(text))


class _Writer:
    def __init__(self, comments: Mapping[str, DraftComment]) -> None:
        self._comments = comments
        self._ids = count(1)
        self._links: dict[str, str] = {}
        self._notes: list[str] = []
        self._lists: list[tuple[int, int]] = []
        self._open_lists: dict[int, tuple[int, int]] = {}
        """By level: the numbering's id, and the last item's number in the source."""
        self._threads: dict[str, list[int]] = {}

    def parts(self, story: Sequence[StoryParagraph], marks: Mapping[str, str]) -> dict[str, str]:
        def root(tag: str, content: str) -> str:
            return f"<{tag} {_NAMESPACES}>{content}</{tag}>"

        body = "".join(self._blocks(safely_tracked(story))) or "<w:p/>"
        words = {
            "document": root("w:document", f"<w:body>{body}{_SECTION}</w:body>"),
            "styles": styles_xml(),
            "numbering": numbering_xml(self._lists),
            "settings": root("w:settings", _SETTINGS),
            "footer": root("w:ftr", _FOOTER),
            "footnotes": root("w:footnotes", _SEPARATORS + "".join(self._notes)),
        }
        if self._threads:
            remarks, states = zip(*self._remarks(), strict=True)
            words["comments"] = root("w:comments", "".join(remarks))
            words["commentsExtended"] = root("w15:commentsEx", "".join(states))
        links = [(key, "hyperlink", address) for address, key in self._links.items()]
        types = "".join(
            f'<Override PartName="/word/{name}.xml" ContentType="{_TYPES}officedocument.wordprocessingml.'
            f'{name.replace("document", "document.main")}+xml"/>'
            for name in words
        )
        properties = "".join(
            f'<property fmtid="{{D5CDD505-2E9C-101B-9397-08002B2CF9AE}}" pid="{key}" name="{name}">'
            f"<vt:lpwstr>{_quoted(mark)}</vt:lpwstr></property>"
            for key, (name, mark) in enumerate(marks.items(), 2)
        )
        return {
            "[Content_Types].xml": f'<Types xmlns="{_SCHEMAS}/package/2006/content-types">'
            f'<Default Extension="rels" ContentType="{_TYPES}package.relationships+xml"/>'
            f'<Default Extension="xml" ContentType="application/xml"/>{types}<Override '
            f'PartName="/docProps/custom.xml" '
            f'ContentType="{_TYPES}officedocument.custom-properties+xml"/></Types>',
            "_rels/.rels": _relations(
                [
                    ("main", "officeDocument", "word/document.xml"),
                    ("mark", "custom-properties", "docProps/custom.xml"),
                ]
            ),
            **{f"word/{name}.xml": xml for name, xml in words.items()},
            "word/_rels/document.xml.rels": _relations(
                [(name, name, f"{name}.xml") for name in words][1:] + links
            ),
            "word/_rels/footnotes.xml.rels": _relations(links),
            "docProps/custom.xml": f'<Properties xmlns="{_OFFICE}/custom-properties" '
            f'xmlns:vt="{_OFFICE}/docPropsVTypes">{properties}</Properties>',
        }

    def _blocks(self, story: Sequence[StoryParagraph]) -> Iterator[str]:
        rows: list[StoryParagraph] = []
        for paragraph in story:
            is_row = paragraph.shape.kind == "row"
            is_next_table = (
                is_row and paragraph.ordinal and rows and not (rows[-1].ordinal and rows[-1].deleted)
            )
            if rows and (not is_row or is_next_table):
                yield self._table(rows) + "<w:p/>" * is_row
                rows = []
            if is_row:
                rows.append(paragraph)
            else:
                yield self._paragraph(paragraph)
        if rows:
            yield self._table(rows) + "<w:p/>"

    def _table(self, rows: list[StoryParagraph]) -> str:
        width = max(row.text.count(CELL) for row in rows) + 1
        twips = _TEXT_TWIPS // width
        parts = [
            f'<w:tbl><w:tblPr><w:tblW w:w="5000" w:type="pct"/><w:tblBorders>{_BORDERS}</w:tblBorders>'
            '<w:tblCellMar><w:left w:w="100" w:type="dxa"/><w:right w:w="100" w:type="dxa"/></w:tblCellMar>'
            "</w:tblPr><w:tblGrid>" + f'<w:gridCol w:w="{twips}"/>' * width + "</w:tblGrid>"
        ]
        for row in rows:
            parts.append(f"<w:tr><w:trPr>{'<w:tblHeader/>' * row.ordinal}{self._tracking(row)}</w:trPr>")
            for runs in [*cells_of(row), *[[]] * width][:width]:
                cell = self._paragraph(row._replace(runs=runs), "TableHeading" if row.ordinal else "")
                parts.append(f'<w:tc><w:tcPr><w:tcW w:w="{twips}" w:type="dxa"/></w:tcPr>{cell}</w:tc>')
            parts.append("</w:tr>")
        return "".join(parts) + "</w:tbl>"

    def _paragraph(self, paragraph: StoryParagraph, style: str = "", opening: str = "") -> str:
        layout = self._layout(paragraph.shape, paragraph, style)
        if tracking := self._tracking(paragraph):
            layout += f"<w:rPr>{tracking}</w:rPr>"
        if paragraph.reshaped:
            by, was = paragraph.reshaped
            before = self._layout(was, paragraph, style)
            layout += f"<w:pPrChange{self._by(by)}><w:pPr>{before}</w:pPr></w:pPrChange>"
        parts = [f"<w:p><w:pPr>{layout}</w:pPr>{opening}"]
        for link, runs in groupby(paragraph.runs, lambda run: run.look.link):
            content = "".join(map(self._run, runs))
            if link.startswith("#"):
                content = f'<w:hyperlink w:anchor="{link[1:]}">{content}</w:hyperlink>'
            elif link:
                key = self._links.setdefault(link, f"link{len(self._links)}")
                content = f'<w:hyperlink r:id="{key}">{content}</w:hyperlink>'
            parts.append(content)
        return "".join(parts) + "</w:p>"

    def _layout(self, shape: ParagraphForm, paragraph: StoryParagraph, style: str) -> str:
        layout = (
            f'<w:pStyle w:val="{style or style_id(shape)}"/>' + "<w:pageBreakBefore/>" * paragraph.opens_page
        )
        if not style and (key := self._numbering(shape, paragraph.ordinal)):
            layout += f'<w:numPr><w:ilvl w:val="{shape.level - 1}"/><w:numId w:val="{key}"/></w:numPr>'
        letter = re.search(r"[^\W\d]", paragraph.text)
        return layout + "<w:bidi/>" * bool(letter and _RIGHT_TO_LEFT.match(letter[0]))

    def _numbering(self, shape: ParagraphForm, ordinal: int) -> int:
        kind, level = shape
        if kind not in ("code", "quote", "row"):
            deepest = level if kind in ("number", "continued") else level - 1 if kind == "bullet" else 0
            self._open_lists = {at: each for at, each in self._open_lists.items() if at <= deepest}
        if kind != "number":
            return BULLETS + ordinal * (ordinal < len(BOXES)) if kind == "bullet" else 0
        key, last = self._open_lists.get(level, (0, 0))
        if not key or ordinal == 1 < last:
            self._lists.append((level, ordinal))
            key = BULLETS + len(BOXES) + len(self._lists) - 1
        self._open_lists[level] = key, ordinal
        return key

    def _run(self, run: StoryRun) -> str:
        if run.anchor:
            return self._anchor(run.anchor)
        if run.note:
            xml = f'<w:r>{_NOTE_LOOK}<w:footnoteReference w:id="{self._note(run.note)}"/></w:r>'
        else:
            font = _font(run.look) + "<w:rtl/>" * (not run.text.isascii() and _is_right_to_left(run.text))
            if run.restyled:
                by, was = run.restyled
                font += f"<w:rPrChange{self._by(by)}><w:rPr>{_font(was)}</w:rPr></w:rPrChange>"
            text = _text(run.text, "delText" if run.deleted else "t")
            xml = f"<w:r><w:rPr>{font}</w:rPr>{text}</w:r>" if font else f"<w:r>{text}</w:r>"
        if run.deleted:
            xml = f"<w:del{self._by(run.deleted)}>{xml}</w:del>"
        return f"<w:ins{self._by(run.inserted)}>{xml}</w:ins>" if run.inserted else xml

    def _note(self, note: Note) -> int:
        key = len(self._notes) + 1
        number = f"<w:r>{_NOTE_LOOK}<w:footnoteRef/></w:r><w:r>{_text(' ', 't')}</w:r>"
        content = [
            self._paragraph(each, "" if each.shape.kind == "code" else "FootnoteText", number * (not at))
            for at, each in enumerate(note.paragraphs)
        ]
        self._notes.append(f'<w:footnote w:id="{key}">{"".join(content)}</w:footnote>')
        return key

    def _anchor(self, key: str) -> str:
        if key not in self._threads:
            self._threads[key] = [next(self._ids) for _ in range(1 + len(self._comments[key].replies))]
            return "".join(f'<w:commentRangeStart w:id="{each}"/>' for each in self._threads[key])
        return "".join(
            f'<w:commentRangeEnd w:id="{each}"/><w:r><w:commentReference w:id="{each}"/></w:r>'
            for each in self._threads[key]
        )

    def _remarks(self) -> Iterator[tuple[str, str]]:
        """Each comment and reply: its text, and its place in a thread, which goes by its last paragraph."""
        for key, ids in self._threads.items():
            comment = self._comments[key]
            for own, (author, text, time) in zip(
                ids, (DraftReply(*comment[:3]), *comment.replies), strict=True
            ):
                *lines, last = (
                    f'><w:pPr><w:pStyle w:val="CommentText"/></w:pPr>'
                    f"<w:r>{_text(legible(line), 't')}</w:r></w:p>"
                    for line in text.splitlines() or [""]
                )
                content = "".join(f"<w:p{line}" for line in lines) + f'<w:p w14:paraId="{own:08X}"{last}'
                date = f' w:date="{_quoted(time)}"' if time else ""
                parent = f' w15:paraIdParent="{ids[0]:08X}"' if own != ids[0] else ""
                yield (
                    f'<w:comment w:id="{own}" w:author="{_quoted(author)}"{date}>{content}</w:comment>',
                    f'<w15:commentEx w15:paraId="{own:08X}"{parent} w15:done="{int(comment.resolved)}"/>',
                )

    def _tracking(self, paragraph: StoryParagraph) -> str:
        changes = ("ins", paragraph.inserted), ("del", paragraph.deleted)
        return "".join(f"<w:{tag}{self._by(by)}/>" for tag, by in changes if by)

    def _by(self, revision: Tracking) -> str:
        return (
            f' w:id="{next(self._ids)}" w:author="{_quoted(revision.author)}" w:date="{revision.minute}:00Z"'
        )


def _is_right_to_left(text: str) -> bool:
    return 2 * len(_RIGHT_TO_LEFT.findall(text)) > len(text)


def _font(look: Look) -> str:
    if look == PLAIN:
        return ""
    style = "Hyperlink" if look.link else "VerbatimChar" if look.code else ""
    flags = f'<w:rFonts w:ascii="{LINKED_CODE_FONT}" w:hAnsi="{LINKED_CODE_FONT}"/>' * bool(
        look.code and look.link
    )
    flags += "<w:b/><w:bCs/>" * look.strong + "<w:i/><w:iCs/>" * look.emphasis + "<w:strike/>" * look.strike
    return (style and f'<w:rStyle w:val="{style}"/>') + flags


def _text(text: str, tag: str) -> str:
    opener, closer = f'<w:{tag} xml:space="preserve">', f"</w:{tag}>"
    text = escape(text, quote=False)
    text = text.replace("\t", f"{closer}<w:tab/>{opener}").replace("\n", f"{closer}<w:br/>{opener}")
    return f"{opener}{text}{closer}".replace(opener + closer, "")


def _relations(relations: list[tuple[str, str, str]]) -> str:
    parts = []
    for key, kind, target in relations:
        home = "http://schemas.microsoft.com/office/2011" if kind == "commentsExtended" else _OFFICE
        mode = ' TargetMode="External"' * (kind == "hyperlink")
        target = _quoted(re.sub(r"\s", "%20", target))
        parts.append(f'<Relationship Id="{key}" Type="{home}/relationships/{kind}" Target="{target}"{mode}/>')
    return f'<Relationships xmlns="{_SCHEMAS}/package/2006/relationships">{"".join(parts)}</Relationships>'
