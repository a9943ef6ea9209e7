"""The source of one paragraph, cut into segments: what each reads as, and the spans that it stands in."""

import re
import zlib
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from html import unescape
from typing import Any, Literal, NamedTuple

from editor.exchange.word.story import NOTE, PLAIN, SPACES, Look, legible
from editor.markup.markup import Inline, Markup
from editor.text.breaks import meet_unspaced

_TAG_ROLES = {
    "b": "strong",
    "strong": "strong",
    "i": "emphasis",
    "em": "emphasis",
    "del": "strike",
    "code": "code",
}
_PUBLIC = re.compile(r"(?:https?|ftp)://|mailto:", re.IGNORECASE)
_LOCAL = re.compile(r"file:|attachment:|[.~]*/|[A-Za-z]:\\", re.IGNORECASE)
_MARGIN_NOTE = re.compile(r"\\(?:todo|fixme|fxnote)(?:\[[^]]{0,200}\])?\{(?:[^{}]|\{[^{}]*\}){0,2000}\}")
_CITATION = re.compile(
    r"\\(?:[A-Za-z]*[Cc]ite[a-z]*|(?:eq|page|auto|name|[cCv])?ref)\*?(?:\[[^]]*\])*\{([^{}]*)\}|\[(\S+)\]_|(@\S+)"
)
FORMULA = re.compile(r"\$\$|\\\[|\\begin\{(?:equation|align|gather|multline|eqnarray|displaymath|math)")
_SHORTCUT = re.compile(r"(?<![\]\\])(!?\[)([^][^][^][]{0,200})\](?![(\[])")


@dataclass(eq=False)
class Delimiters:
    """A pair of delimiters. It is equal only to itself, since `*a* *b*` has two."""

    role: str
    """A field of Look, or "" if the reader does not see it."""
    opener: str
    closer: str
    link: str = ""
    label: str = ""
    """For a link whose words are also the name of its address: those words."""


class SourceSegment(NamedTuple):
    text: str
    """How it reads: "" if it is hidden."""
    start: int
    stop: int
    spans: tuple[Delimiters, ...] = ()
    """Outermost first."""
    kind: Literal["words", "whole", "break", "comment", "tag"] = "words"
    """Words read letter for letter; nothing else can be cut. A comment or a tag outlives its paragraph."""

    @property
    def is_unspaced_wrap(self) -> bool:
        """Whether it is a line end within Chinese or Japanese, which reads as nothing."""
        return self.kind == "break" and not self.text


def look_of(spans: Sequence[Delimiters]) -> Look:
    if not spans:
        return PLAIN
    roles = {span.role: span.link for span in spans}
    return Look(
        "strong" in roles, "emphasis" in roles, "strike" in roles, "code" in roles, roles.get("link", "")
    )


def label_key(label: str) -> str:
    return " ".join(label.split()).casefold()


class Cutter:
    """Cuts `block`, a paragraph with its prefixes and comments blanked. Offsets count through it."""

    def __init__(
        self, block: str, markup: Markup[Any], addresses: Mapping[str, str], notes: Mapping[str, object]
    ) -> None:
        self._block, self._markup, self._addresses, self._notes = block, markup, addresses, notes
        self._units: list[SourceSegment] = []
        self._spans: list[tuple[int, int, int, int, Delimiters]] = []

    def cut(self, known: Sequence[SourceSegment]) -> list[SourceSegment]:
        """`known` are its comments and line ends. Delimiters are in no segment, but in the spans."""
        self._units += known
        inlines = sorted(self._markup.inlines(self._block), key=lambda each: (each.start, -each.stop))
        if not inlines and (segments := self._as_bare_lines()):
            return _without_spaces_at_wraps(segments)
        if self._markup.name == "markdown":
            self._read_markdown(inlines)
        elif self._markup.name == "plain":
            for opener, closer in zip(inlines[::2], inlines[1::2], strict=True):
                self._span("emphasis", opener.start, opener.stop, closer.start, closer.stop)
        else:
            self._read_other(inlines)
        return _without_spaces_at_wraps(_without_loose_space(list(self._walk())))

    def _as_bare_lines(self) -> list[SourceSegment] | None:
        """The quick way for most prose: nothing but words and line ends, with no space to hide."""
        block, at = self._block, 0
        if "[" in block or "\\" in block or legible(block) != block:
            return None
        segments = []
        for end in [*self._units, None]:
            words = block[at : end.start if end else None]
            if not words or words != words.strip(SPACES) or (end and end.kind != "break"):
                return None
            segments.append(SourceSegment(words, at, at + len(words)))
            if end:
                segments.append(end)
                at = end.stop
        return segments

    def _read_other(self, inlines: list[Inline]) -> None:
        for note in _MARGIN_NOTE.finditer(self._block) if self._markup.name == "latex" else ():
            self._units.append(SourceSegment("", *note.span(), (), "comment"))
        is_in_note = False
        for start, stop, role, reads in inlines:
            written = self._block[start:stop]
            is_blank = reads in ("", " ")
            if role == "link" and _LOCAL.match(written if reads is None else reads):
                self._unit("[File]", start, stop)
            elif reads is None:
                if role in ("strong", "emphasis"):
                    self._span(role, start, start, stop, stop)
            elif reads == " " and (role == "code" or FORMULA.match(written)):
                formula = re.sub(r"(?<!\\)%.*|\\(?:begin|end|label)\{[^}]*\}", "", written).replace("\n", " ")
                self._units.append(SourceSegment(legible(formula), start, stop))
            elif role == "comment":
                self._units.append(SourceSegment("", start, stop, (), "comment"))
            elif is_blank and (citation := _CITATION.fullmatch(written)):
                keys = re.sub(r"%.*|\n", "", "".join(citation.groups("")))
                self._units.append(SourceSegment(legible(f"[{keys}]"), start, stop))
            elif is_blank and written in ("&", "|"):
                self._unit("|", start, stop)
            elif written == "\\footnote" or (is_in_note and (written, reads) == ("}", " ")):
                is_in_note = written != "}"
                self._unit(" [Note: " if is_in_note else "]", start, stop)
            else:
                self._unit(reads, start, stop)

    def _read_markdown(self, inlines: list[Inline]) -> None:
        block = self._block
        signs = [each for each in inlines if each.reads is not None]
        starts = {each.stop: each.start for each in signs}
        stops = {each.start: each.stop for each in signs}
        tags: list[tuple[str, int, int]] = []
        for start, stop, role, reads in inlines:
            written = block[start:stop]
            if reads is None and role == "link":
                self._link(starts[start], start, stop, stops[stop])
            elif reads is None:
                width = 1 if role == "emphasis" else 2
                self._span(role or "strike", start, start + width, stop - width, stop)
            elif reads == written and role == "code":
                pad = bool(written.strip()) and written[0] == written[-1] == " "
                self._span("code", starts[start], start + pad, stop - pad, stops[stop])
            elif reads == written and role == "link":
                self._address(starts[start], start, stop, stops[stop])
            elif role == "marker" and (tag := re.match(r"<(/?)([\w-]+)", written)):
                self._tag(tag[2].lower(), bool(tag[1]), start, stop, tags)
            elif role == "marker" and written.startswith("[^"):
                if written[2:-1] in self._notes:
                    self._unit(NOTE, start, stop)
            elif role == "comment" or (role == "marker" and written[0] in "{#"):
                self._unit("", start, stop)
            elif not role and reads and reads != written:
                self._unit(reads, start, stop)
            elif role == "code" and re.match(r"\\(?:in(?:put|clude)|newpage|pagebreak)", written):
                self._unit("", start, stop)
        self._units += [SourceSegment("", start, stop, (), "tag") for _, start, stop in tags]
        for found in _SHORTCUT.finditer(block) if self._addresses else ():
            start, stop = found.span()
            is_free = not any(each.start <= start < each.stop for each in signs)
            if is_free and label_key(found[2]) in self._addresses:
                self._link(start, found.end(1), stop - 1, stop)

    def _tag(self, name: str, closes: bool, start: int, stop: int, tags: list[tuple[str, int, int]]) -> None:
        if name in ("br", "img"):
            alt = re.search(r'\balt="([^"]*)"', self._block[start:stop])
            self._unit("\n" if name == "br" else _picture(alt[1] if alt else ""), start, stop)
        elif closes and tags and tags[-1][0] == name:
            _, first, inner = tags.pop()
            href = re.search(r'\bhref="([^"]*)"', self._block[first:inner]) if name == "a" else None
            role = "link" if href else _TAG_ROLES.get(name, "")
            self._span(role, first, inner, start, stop, _link_to(unescape(href[1])) if href else "")
        else:
            tags.append(("" if closes else name, start, stop))

    def _address(self, start: int, first: int, last: int, stop: int) -> None:
        words = self._block[first:last]
        if self._block[start] == "!":
            self._unit(_picture(""), start, stop)
        elif self._block[start] == "[":
            self._span("", start, first + words.find("|") + 1, last, stop)
        elif _LOCAL.match(words):
            self._unit("[File]", start, stop)
        else:
            self._span("", start, first, last, stop)

    def _link(self, start: int, first: int, last: int, stop: int) -> None:
        sign, words, closer = self._block[start], self._block[first:last], self._block[last:stop]
        if sign == "^":
            return self._unit(NOTE, start, stop)
        label, address = "", None
        if closer.startswith("]("):
            target = re.match(r"\s*(?:<([^>]*)>|(\S*))", closer[2:-1])
            address = (target[1] or target[2] or "") if target else ""
        else:
            label = "" if closer[2:-1] else words
            address = self._addresses.get(label_key(closer[2:-1] or words))
        if address is None:
            if closer == "]":  # a span with attributes
                self._span("", start, first, last, stop + self._block[stop:].find("}") + 1)
        elif sign == "!":
            self._unit(_picture(words), start, stop)
        else:
            address = unescape(re.sub(r"\\([^\w\s])", r"\1", address))
            self._span("link", start, first, last, stop, _link_to(address), label)
        return None

    def _unit(self, text: str, start: int, stop: int) -> None:
        self._units.append(SourceSegment(text if text == NOTE else legible(text), start, stop, (), "whole"))

    def _span(self, role: str, start: int, first: int, last: int, stop: int, *link: str) -> None:
        if self._block[first:last].strip(SPACES):
            self._spans.append((start, first, last, stop, Delimiters(role, "", "", *link)))
        else:
            self._units.append(SourceSegment("", start, stop, (), "tag"))

    def delimiters(self) -> Iterator[tuple[Delimiters, slice, slice]]:
        """Where each span's opener and closer stand, for the caller to copy from the true source."""
        for start, first, last, stop, span in self._spans:
            yield span, slice(start, first), slice(last, stop)

    def _walk(self) -> Iterator[SourceSegment]:
        events: list[tuple[int, int, int, Delimiters | SourceSegment]] = []
        for start, first, last, stop, span in self._spans:
            events += (start, first, -stop, span), (last, stop, -start, span)
        events += [(each.start, each.stop, 0, each) for each in self._units]
        events.sort(key=lambda each: (each[0], each[0] != each[1], -each[1], each[2]))
        closers = {span: (last, stop) for _, _, last, stop, span in self._spans}
        at = 0
        spans: tuple[Delimiters, ...] = ()
        for start, stop, _, what in events:
            if start > at:
                yield SourceSegment(legible(self._block[at:start]), at, start, spans)
                at = start
            if isinstance(what, SourceSegment):
                if start == at:
                    yield what._replace(spans=spans)
                elif stop > at:
                    yield SourceSegment(what.text if what.kind == "break" else "", at, stop, spans, what.kind)
            elif what in spans:
                spans = tuple(each for each in spans if each is not what)
            elif start == at and closers[what] != (start, stop):
                spans = (*spans, what)
            elif stop > at:
                yield SourceSegment("", at, stop, spans, "whole")
            at = max(at, stop)
        if at < len(self._block):
            yield SourceSegment(legible(self._block[at:]), at, len(self._block), spans)


def _picture(words: str) -> str:
    words = " ".join(words.replace("\0", "").split())
    is_path = re.fullmatch(r"\S+\.\w{3,4}|\S*[/\\].*\.\w{3,4}", words)
    return f"[Image: {words}]" if words and not is_path else "[Image]"


def _link_to(address: str) -> str:
    if _PUBLIC.match(address):
        return legible(address)
    return f"#_l{zlib.crc32(address.encode('utf-8', 'replace')):08x}"


def _without_spaces_at_wraps(segments: list[SourceSegment]) -> list[SourceSegment]:
    """Hide each line end that falls between Chinese or Japanese characters, except in code."""
    shown = [index for index, each in enumerate(segments) if each.text]
    for before, index, after in zip(shown, shown[1:], shown[2:], strict=False):
        segment = segments[index]
        is_wrap = segment.kind == "break" and segment.text == " " and not look_of(segment.spans).code
        if is_wrap and meet_unspaced(segments[before].text, segments[after].text):
            segments[index] = segment._replace(text="")
    return segments


def _without_loose_space(segments: list[SourceSegment]) -> list[SourceSegment]:
    """Hide the space at the paragraph's ends, around its breaks, and on one side of what is hidden."""
    for is_forward in True, False:
        kept: list[SourceSegment] = []
        loose, last = SPACES, ""
        for segment in segments if is_forward else reversed(segments):
            text, start, stop = segment.text, segment.start, segment.stop
            if not text:
                loose = loose or (" \t" if last == " " and is_forward else "")
            elif not (rest := text.lstrip(loose) if is_forward else text.rstrip(loose)):
                segment = segment._replace(text="", kind="whole")
            else:
                if (width := len(text) - len(rest)) and segment.kind == "words":
                    cut = (start, start + width) if is_forward else (stop - width, stop)
                    kept.append(SourceSegment("", *cut, segment.spans, "whole"))
                    start, stop = (start + width, stop) if is_forward else (start, stop - width)
                if width:
                    segment = segment._replace(text=rest, start=start, stop=stop)
                last = rest[-1 if is_forward else 0]
                loose = SPACES if last == "\n" else ""
            kept.append(segment)
        segments = kept if is_forward else kept[::-1]
    return segments
