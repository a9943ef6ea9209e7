"""The source of one edited paragraph: the pieces that were kept, as they were written, and the new ones."""

import re
from collections.abc import Iterator, Mapping, Sequence
from html import escape
from typing import NamedTuple

from editor.exchange.word.segments import Span, look_of
from editor.exchange.word.story import PLAIN, Look, address_key

AS_TYPED, ESCAPED, TAGGED = range(3)
"""Ever safer and uglier ways to write new text. Each is tried if the one before does not read back."""

_SIGNS = {"strong": "**", "emphasis": "*", "strike": "~~"}
_TAGS = {"strong": "strong", "emphasis": "em", "strike": "del", "code": "code"}
_MARKUP = re.compile(r"[\\`*\[\]<${~]|(?<![^\W_])_|_(?![^\W_])|&(?=#?\w+;)|%(?=%)|#(?=\s*$)")
_OPENER = re.compile(r"(^|\n[ \t>]*)(?:(\d{1,9})(?=[.)](?:\s|$))|(?=[-+#>=|:]|\*(?:\s|$)|~~~))")
# Read back, these are just as they were typed, but a page made from the source would obey them.
_ACTIVE = re.compile(r"<(?=[A-Za-z/!?])")


class Piece(NamedTuple):
    text: str
    written: str | None
    """None for new text, which is yet to be escaped."""
    look: Look = PLAIN
    """The look that it is to have."""
    spans: tuple[Span, ...] = ()
    """Those that it stood in, or that the words which it replaces did."""


def source_of(
    pieces: Sequence[Piece],
    links: Mapping[str, Span],
    *,
    is_markdown: bool,
    care: int,
    is_row: bool,
    is_html: bool,
) -> str:
    """With the delimiters that the looks need. `links` are the source's own, to be written as they were."""
    pieces = list(_apart_from_space(pieces))
    wanted = _spans(pieces, links, is_markdown)
    texts = dict.fromkeys((span for spans in wanted for span in spans), "")
    ends = {span: at for at, spans in enumerate(wanted) for span in spans}
    for piece, spans in zip(pieces, wanted, strict=True):
        for span in spans:
            texts[span] += piece.text
    old = {span for piece in pieces for span in piece.spans}
    parts: list[str] = []
    opened: list[tuple[Span, str]] = []
    for piece, spans in zip([*pieces, Piece("", "")], [*wanted, []], strict=True):
        is_blank = not piece.text.strip()
        if any(span not in dict(opened) for span in spans) and not is_blank:
            while any(span.role == "code" for span, _ in opened):
                parts.append(opened.pop()[1])
        while any(span not in spans for span, _ in opened):
            parts.append(opened.pop()[1])
        for span in sorted(spans, key=lambda each: (each.role == "code" or each.opener == "<", -ends[each])):
            if span not in dict(opened) and not (is_blank and span.role in _SIGNS):
                opener, closer = _delimiters(span, texts[span], care if is_markdown else AS_TYPED)
                if is_html and span not in old:
                    opener, closer = _tags(span)
                parts.append(opener)
                opened.append((span, closer))
        is_code = any(span.role == "code" for span in spans)
        if is_html and piece.written is None:
            piece = Piece(piece.text, escape(piece.text, quote=False), piece.look, tuple(spans))
        parts.append(_written(piece, is_code, care, is_row) if is_markdown else _as_is(piece))
    text = "".join(parts)
    return _OPENER.sub(r"\1\2\\", text) if is_markdown and care and not (is_row or is_html) else text


def _as_is(piece: Piece) -> str:
    return piece.text if piece.written is None else piece.written


def _written(piece: Piece, is_code: bool, care: int, is_row: bool) -> str:
    text = piece.text
    if piece.written is not None and (is_code == look_of(piece.spans).code or not text.strip()):
        is_bare_sign = care and not is_code and piece.written == text
        return re.sub(r"[*`]|(?<![^\W_])_|_(?![^\W_])", r"\\\g<0>", text) if is_bare_sign else piece.written
    if not is_code:
        text = (_MARKUP if care else _ACTIVE).sub(r"\\\g<0>", text)
    return text.replace("|", "\\|") if is_row else text


def _delimiters(span: Span, text: str, care: int) -> tuple[str, str]:
    if span.opener == "<" and not re.fullmatch(r"\S+[:@]\S+", text):
        return "", ""  # it is an address no longer, and would read as a tag
    if span.label and (care or re.sub(r"[\W_]", "", span.label) != re.sub(r"[\W_]", "", text)):
        return span.opener, f"][{span.label}]"
    if span.role == "code":
        ticks = max(map(len, re.findall("`+", text)), default=0)
        if ticks and (care or span.opener == "`"):
            return "`" * (ticks + 1) + " ", " " + "`" * (ticks + 1)
    if span.role in _SIGNS and care == TAGGED:
        return _tags(span)
    if span.role in _SIGNS and care and span.opener.startswith("_"):  # which cannot stand within a word
        return _SIGNS[span.role], _SIGNS[span.role]
    return span.opener, span.closer


def _tags(span: Span) -> tuple[str, str]:
    if span.role in _TAGS:
        return f"<{_TAGS[span.role]}>", f"</{_TAGS[span.role]}>"
    is_written = span.opener.startswith("<") or span.link.startswith("#")
    return (span.opener, span.closer) if is_written else (f'<a href="{escape(span.link)}">', "</a>")


def _apart_from_space(pieces: Sequence[Piece]) -> Iterator[Piece]:
    """No emphasis may begin or end on a space."""
    for piece in pieces:
        words = piece.text.strip()
        if words and words != piece.text and piece.written in (None, piece.text):
            for part in filter(None, piece.text.partition(words)):
                yield piece._replace(text=part, written=piece.written and part)
        else:
            yield piece


def _spans(pieces: Sequence[Piece], links: Mapping[str, Span], is_markdown: bool) -> list[list[Span]]:
    wanted: list[list[Span]] = []
    last: list[Span] = []
    aliases: dict[Span, Span] = {}
    for at, piece in enumerate(pieces):
        if not piece.text.strip():
            wanted.append([])
            last = [span for span in last if not piece.text or span.role in _SIGNS or _has(piece.look, span)]
            continue
        spans = [span for span in piece.spans if _has(piece.look, span)]
        for role in _roles(piece.look) if is_markdown else ["emphasis"] * piece.look.emphasis:
            if not any(span.role == role for span in spans):
                coming = _coming(pieces, at, role)
                near = [span for span in (*last, *coming) if span.role == role and _has(piece.look, span)]
                span = near[0] if near else _new_span(role, piece, links, is_markdown)
                spans += [span] if span else []
        for span in spans:
            # `*a**b*` would not be two emphases.
            touches = wanted and (wanted[-1] or (span.role == "code" and pieces[at - 1].text))
            for other in last if touches and span not in last else ():
                if other.role == span.role != "link" and span.role and span not in aliases:
                    aliases[span] = other
        last = list(dict.fromkeys(aliases.get(span, span) for span in spans))
        wanted.append(last)
    used = {span for spans in wanted for span in spans}
    filled = [at for at, piece in enumerate(pieces) if piece.text.strip()]
    for left, right in zip([-1, *filled], [*filled, len(pieces)], strict=True):
        before, after = wanted[left] if left >= 0 else [], wanted[right] if right < len(pieces) else []
        for at in range(left + 1, right):
            own = [span for span in pieces[at].spans if span.role not in _SIGNS and span in used]
            own = [
                span
                for span in own
                if span in (*before, *after) and (not pieces[at].text or _has(pieces[at].look, span))
            ]
            both = [span for span in before if span in after]
            wanted[at] = list(dict.fromkeys([*both, *own]))
    return wanted


def _coming(pieces: Sequence[Piece], at: int, role: str) -> tuple[Span, ...]:
    """The spans of the next words, unless a space without that role parts them from these."""
    for each in pieces[at + 1 :]:
        if each.text.strip():
            return each.spans
        if each.text and role not in _SIGNS and not getattr(each.look, role):
            break
    return ()


def _roles(look: Look) -> list[str]:
    return [role for role in ("link", "strike", "strong", "emphasis", "code") if getattr(look, role)]


def _has(look: Look, span: Span) -> bool:
    if span.role == "link":
        is_local = span.link.startswith("#") and not look.link
        return is_local or address_key(span.link) == address_key(look.link)
    return not span.role or bool(getattr(look, span.role))


def _new_span(role: str, piece: Piece, links: Mapping[str, Span], is_markdown: bool) -> Span | None:
    if role != "link":
        sign = _SIGNS.get(role, "`") if is_markdown else "_"
        return Span(role, sign, sign)
    link = piece.look.link
    if own := links.get(address_key(link)):
        return Span(role, own.opener, own.closer, link, own.label)
    if link.startswith("#"):
        return None
    address = re.sub(
        r"[\s()<>\\|]", lambda found: "".join(f"%{byte:02X}" for byte in found[0].encode()), link
    )
    return Span(role, "[", f"]({address})", link)
