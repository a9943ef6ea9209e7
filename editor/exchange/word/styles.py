"""The styles of a manuscript, and what the styles of a returned file mean."""

import re
from xml.etree.ElementTree import Element

from editor.exchange.word.story import BODY, BOXES, PLAIN, Kind, Look, ParagraphForm

MAIN = "http://schemas.openxmlformats.org/wordprocessingml/2006/main"
W = f"{{{MAIN}}}"
VAL = f"{W}val"
LEVELS = 9
BULLETS = 1
"""The id of the numbering that all plain bullets share. Those of BOXES follow it."""
LINKED_CODE_FONT = "Consolas"
"""Marks code within a link, since LibreOffice keeps one character style for a whole link."""

_INDENT_TWIPS = 567
_MONOSPACE = '<w:rFonts w:ascii="Courier New" w:hAnsi="Courier New" w:cs="Courier New"/><w:sz w:val="20"/>'
_TIGHT = '<w:spacing w:before="{0}" w:after="{0}" w:line="240" w:lineRule="auto"/>'
_IDS: dict[Kind, str] = {
    "body": "BodyText",
    "quote": "Quote",
    "bullet": "ListBullet",
    "number": "ListNumber",
    "code": "SourceCode",
    "row": "TableText",
    "rule": "SceneBreak",
}
_KINDS: dict[str, Kind] = {
    "quote": "quote",
    "intense quote": "quote",
    "block text": "quote",
    "quotations": "quote",
    "block quotation": "quote",
    "source code": "code",
    "html preformatted": "code",
    "preformatted text": "code",
}
_CODE_STYLES = "verbatim char", "html code", "source text"


def style_id(shape: ParagraphForm) -> str:
    return _IDS.get(shape.kind) or f"{'Heading' if shape.kind == 'heading' else 'ListContinue'}{shape.level}"


def _style(key: str, name: str, layout: str = "", font: str = "", *, then: str = "") -> str:
    following = f'<w:next w:val="{then}"/>' if then else ""
    return (
        f'<w:style w:type="paragraph" w:styleId="{key}"><w:name w:val="{name}"/><w:basedOn w:val="Normal"/>'
        f"{following}<w:qFormat/><w:pPr>{layout}</w:pPr><w:rPr>{font}</w:rPr></w:style>"
    )


def _character_style(key: str, name: str, font: str) -> str:
    content = f'<w:name w:val="{name}"/><w:rPr>{font}</w:rPr>'
    return f'<w:style w:type="character" w:styleId="{key}">{content}</w:style>'


def styles_xml() -> str:
    serif = "Times New Roman"
    centred = '<w:jc w:val="center"/>'
    styles = [
        f'<w:docDefaults><w:rPrDefault><w:rPr><w:rFonts w:ascii="{serif}" w:hAnsi="{serif}" w:cs="{serif}"/>'
        '<w:sz w:val="24"/><w:szCs w:val="24"/></w:rPr></w:rPrDefault></w:docDefaults>'
        '<w:style w:type="paragraph" w:default="1" w:styleId="Normal"><w:name w:val="Normal"/><w:qFormat/>'
        '<w:pPr><w:widowControl/><w:spacing w:line="360" w:lineRule="auto"/></w:pPr></w:style>',
        _style("BodyText", "Body Text", f'<w:ind w:firstLine="{_INDENT_TWIPS}"/>'),
        _style(
            "Quote", "Quote", '<w:spacing w:before="120" w:after="120"/><w:ind w:left="850" w:right="850"/>'
        ),
        _style("ListBullet", "List Bullet", f'<w:numPr><w:numId w:val="{BULLETS}"/></w:numPr>'),
        _style("ListNumber", "List Number"),
        _style(
            "SourceCode", "Source Code", f'{_TIGHT.format(160)}<w:ind w:left="{_INDENT_TWIPS}"/>', _MONOSPACE
        ),
        _style("TableText", "Table Text", _TIGHT.format(60), '<w:sz w:val="22"/>'),
        _style("TableHeading", "Table Heading", _TIGHT.format(60), '<w:b/><w:sz w:val="22"/>'),
        _style(
            "SceneBreak",
            "Scene Break",
            f'<w:spacing w:before="240" w:after="240"/>{centred}',
            then="BodyText",
        ),
        _style("FootnoteText", "footnote text", _TIGHT.format(30), '<w:sz w:val="20"/>'),
        _style("CommentText", "annotation text", _TIGHT.format(0), '<w:sz w:val="20"/>'),
        _style("Footer", "footer", centred),
        _character_style("FootnoteReference", "footnote reference", '<w:vertAlign w:val="superscript"/>'),
        _character_style("Hyperlink", "Hyperlink", '<w:color w:val="1F4E9E"/><w:u w:val="single"/>'),
        _character_style("VerbatimChar", "Verbatim Char", _MONOSPACE),
    ]
    for level, half_points in enumerate((36, 30, 26, 24, 24, 24), 1):
        layout = '<w:keepNext/><w:spacing w:before="360" w:after="240" w:line="240" w:lineRule="auto"/>'
        layout += f'{centred * (level == 1)}<w:outlineLvl w:val="{level - 1}"/>'
        font = f'<w:b/><w:sz w:val="{half_points}"/>'
        styles.append(_style(f"Heading{level}", f"heading {level}", layout, font, then="BodyText"))
    for level in range(1, LEVELS + 1):
        name = f"List Continue {level}".removesuffix(" 1")
        styles.append(
            _style(f"ListContinue{level}", name, f'<w:ind w:left="{_INDENT_TWIPS * (level + 1)}"/>')
        )
    return f'<w:styles xmlns:w="{MAIN}">{"".join(styles)}</w:styles>'


def numbering_xml(lists: list[tuple[int, int]]) -> str:
    """`lists` has the level and first number of each numbered list. Their ids follow the bullets'."""

    def definition(key: int, is_bullet: bool, start: int = 1, at_level: int = 0) -> str:
        signs = (BOXES[key - BULLETS] * 2 if is_bullet else "") or "•–"
        levels = "".join(
            f'<w:lvl w:ilvl="{level}"><w:start w:val="{start if level + 1 == at_level else 1}"/>'
            f'<w:numFmt w:val="{"bullet" if is_bullet else "decimal"}"/>'
            f'<w:lvlText w:val="{signs[level % 2] if is_bullet else f"%{level + 1}."}"/>'
            '<w:lvlJc w:val="left"/>'
            f'<w:pPr><w:ind w:left="{_INDENT_TWIPS * (level + 2)}" w:hanging="425"/></w:pPr></w:lvl>'
            for level in range(LEVELS)
        )
        return f'<w:abstractNum w:abstractNumId="{key}">{levels}</w:abstractNum>'

    parts = [definition(BULLETS + at, True) for at in range(len(BOXES))]
    parts += [
        definition(key, False, start, level) for key, (level, start) in enumerate(lists, BULLETS + len(BOXES))
    ]
    keys = range(BULLETS, BULLETS + len(parts))
    parts += [f'<w:num w:numId="{key}"><w:abstractNumId w:val="{key}"/></w:num>' for key in keys]
    return f'<w:numbering xmlns:w="{MAIN}">{"".join(parts)}</w:numbering>'


def value(parent: Element | None, tag: str) -> str | None:
    child = None if parent is None else parent.find(W + tag)
    return None if child is None else child.get(VAL, "")


def is_on(child: Element) -> bool:
    return child.get(VAL) not in ("0", "false", "off", "none", "baseline", "auto", "000000")


class Styles:
    """Styles are known by name, since Word translates their ids."""

    def __init__(self, styles: Element | None, numbering: Element | None) -> None:
        self._styles = {each.get(f"{W}styleId"): each for each in ([] if styles is None else styles)}
        self._chains: dict[str | None, list[tuple[str, Element]]] = {}
        parts = [] if numbering is None else list(numbering)
        formats = {
            each.get(f"{W}abstractNumId"): {level.get(f"{W}ilvl"): value(level, "numFmt") for level in each}
            for each in parts
        }
        self._formats = {
            each.get(f"{W}numId"): formats.get(value(each, "abstractNumId"), {}) for each in parts
        }

    def shape(self, properties: Element | None) -> ParagraphForm:
        chain = self._chain(value(properties, "pStyle"))
        for name, _ in chain:
            if heading := re.fullmatch("heading ([1-9])|title", name):
                return ParagraphForm("heading", min(6, int(heading[1] or 1)))
        layouts = [
            each for each in (properties, *(each.find(f"{W}pPr") for _, each in chain)) if each is not None
        ]
        numbers = [number for each in layouts if (number := each.find(f"{W}numPr")) is not None]
        key = next(filter(None, (value(each, "numId") for each in numbers)), "0")
        level = next(filter(None, (value(each, "ilvl") for each in numbers)), "0")
        if key != "0" and re.fullmatch("[0-8]", level):
            form = self._formats.get(key, {}).get(level, "none")
            if form != "none":
                return ParagraphForm("bullet" if form == "bullet" else "number", int(level) + 1)
        for name, _ in chain:
            if further := re.fullmatch("list continue(?: ([1-9]))?", name):
                return ParagraphForm("continued", int(further[1] or 1))
            if name in _KINDS:
                return ParagraphForm(_KINDS[name])
        return BODY

    def look(self, properties: Element | None) -> Look:
        if properties is None or not len(properties):
            return PLAIN
        chain = self._chain(value(properties, "rStyle"))
        flags: dict[str, bool] = {}
        for font in (*(each.find(f"{W}rPr") for _, each in reversed(chain)), properties):
            flags |= {child.tag: is_on(child) for child in ([] if font is None else font)}
        face = properties.find(f"{W}rFonts")
        is_code = face is not None and face.get(f"{W}ascii") == LINKED_CODE_FONT
        strong, emphasis, strike = (flags.get(W + tag, False) for tag in ("b", "i", "strike"))
        if flags.get(f"{W}rtl"):  # Arabic and Hebrew have flags of their own
            strong, emphasis = strong or flags.get(f"{W}bCs", False), emphasis or flags.get(f"{W}iCs", False)
        return Look(strong, emphasis, strike, is_code or any(name in _CODE_STYLES for name, _ in chain))

    def is_contents(self, properties: Element | None) -> bool:
        """Whether the paragraph belongs to a table of contents that the word processor made."""
        chain = self._chain(value(properties, "pStyle"))
        return bool(chain and re.fullmatch("(?:toc|contents) (?:[0-9]+|heading)", chain[0][0]))

    def is_link(self, properties: Element | None) -> bool:
        return any(
            name in ("hyperlink", "internet link") for name, _ in self._chain(value(properties, "rStyle"))
        )

    def _chain(self, key: str | None) -> list[tuple[str, Element]]:
        """The style and those that it is based on, each with its name."""
        if key not in self._chains:
            chain: list[tuple[str, Element]] = []
            base = key
            while base is not None and base in self._styles and len(chain) < LEVELS:
                style = self._styles[base]
                chain.append(((value(style, "name") or "").lower(), style))
                base = value(style, "basedOn")
            self._chains[key] = chain
        return self._chains[key]
