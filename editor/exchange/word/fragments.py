"""The source of one edited paragraph: the kept fragments, as they were written, and the new ones."""

import re
from collections.abc import Iterator, Mapping, Sequence
from html import escape
from typing import NamedTuple

from editor.exchange.word.segments import Delimiters, look_of
from editor.exchange.word.story import PLAIN, Look, address_key

AS_TYPED, ESCAPED, TAGGED = range(3)
"""Ever safer and uglier ways to write new text. Each is tried if the one before does not read back."""

_SIGNS = {"strong": "**", "emphasis": "*", "strike": "~~"}
_TAGS = {"strong": "strong", "emphasis": "em", "strike": "del", "code": "code"}
_MARKUP = re.compile(r"[\\`*\[\]<${~]|(?<![^\W_])_|_(?![^\W_])|&(?=#?\w+;)|%(?=%)|#(?=\s*$)")
_OPENER = re.compile(r"(^|\n[ \t>]*)(?:(\d{1,9})(?=[.)](?:\s|$))|(?=[-+#>=|:]|\*(?:\s|$)|~~~))")
# Read back, these are just as they were typed, but a page made from the source would obey them.
_ACTIVE = re.compile(r"<(?=[A-Za-z/!?])")


class Fragment(NamedTuple):
    text: str
    written: str | None
    """None for new text, which is yet to be escaped."""
    look: Look = PLAIN
    """The look that it is to have."""
    spans: tuple[Delimiters, ...] = ()
    """Those that it stood in, or that the words which it replaces did."""


def source_of(
    fragments: Sequence[Fragment],
    links: Mapping[str, Delimiters],
    *,
    is_markdown: bool,
    care: int,
    is_row: bool,
    is_html: bool,
) -> str:
    """With the delimiters that the looks need. `links` are the source's own, to be written as they were."""
    fragments = list(_apart_from_space(fragments))
    wanted = _spans(fragments, links, is_markdown)
    texts = dict.fromkeys((span for spans in wanted for span in spans), "")
    ends = {span: at for at, spans in enumerate(wanted) for span in spans}
    for fragment, spans in zip(fragments, wanted, strict=True):
        for span in spans:
            texts[span] += fragment.text
    old = {span for fragment in fragments for span in fragment.spans}
    parts: list[str] = []
    opened: list[tuple[Delimiters, str]] = []
    for fragment, spans in zip([*fragments, Fragment("", "")], [*wanted, []], strict=True):
        is_blank = not fragment.text.strip()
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
        if is_html and fragment.written is None:
            fragment = Fragment(
                fragment.text, escape(fragment.text, quote=False), fragment.look, tuple(spans)
            )
        parts.append(_written(fragment, is_code, care, is_row) if is_markdown else _as_is(fragment))
    text = "".join(parts)
    return _OPENER.sub(r"\1\2\\", text) if is_markdown and care and not (is_row or is_html) else text


def _as_is(fragment: Fragment) -> str:
    return fragment.text if fragment.written is None else fragment.written


def _written(fragment: Fragment, is_code: bool, care: int, is_row: bool) -> str:
    text = fragment.text
    if fragment.written is not None and (is_code == look_of(fragment.spans).code or not text.strip()):
        is_bare_sign = care and not is_code and fragment.written == text
        return (
            re.sub(r"[*`]|(?<![^\W_])_|_(?![^\W_])", r"\\\g<0>", text) if is_bare_sign else fragment.written
        )
    if not is_code:
        text = (_MARKUP if care else _ACTIVE).sub(r"\\\g<0>", text)
    return text.replace("|", "\\|") if is_row else text


def _delimiters(span: Delimiters, text: str, care: int) -> tuple[str, str]:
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


def _tags(span: Delimiters) -> tuple[str, str]:
    if span.role in _TAGS:
        return f"<{_TAGS[span.role]}>", f"</{_TAGS[span.role]}>"
    is_written = span.opener.startswith("<") or span.link.startswith("#")
    return (span.opener, span.closer) if is_written else (f'<a href="{escape(span.link)}">', "</a>")


def _apart_from_space(fragments: Sequence[Fragment]) -> Iterator[Fragment]:
    """No emphasis may begin or end on a space."""
    for fragment in fragments:
        words = fragment.text.strip()
        if words and words != fragment.text and fragment.written in (None, fragment.text):
            for part in filter(None, fragment.text.partition(words)):
                yield fragment._replace(text=part, written=fragment.written and part)
        else:
            yield fragment


def _spans(
    fragments: Sequence[Fragment], links: Mapping[str, Delimiters], is_markdown: bool
) -> list[list[Delimiters]]:
    wanted: list[list[Delimiters]] = []
    last: list[Delimiters] = []
    aliases: dict[Delimiters, Delimiters] = {}
    for at, fragment in enumerate(fragments):
        if not fragment.text.strip():
            wanted.append([])
            last = [
                span for span in last if not fragment.text or span.role in _SIGNS or _has(fragment.look, span)
            ]
            continue
        spans = [span for span in fragment.spans if _has(fragment.look, span)]
        for role in _roles(fragment.look) if is_markdown else ["emphasis"] * fragment.look.emphasis:
            if not any(span.role == role for span in spans):
                coming = _coming(fragments, at, role)
                near = [span for span in (*last, *coming) if span.role == role and _has(fragment.look, span)]
                span = near[0] if near else _new_span(role, fragment, links, is_markdown)
                spans += [span] if span else []
        for span in spans:
            # `*a**b*` would not be two emphases.
            touches = wanted and (wanted[-1] or (span.role == "code" and fragments[at - 1].text))
            for other in last if touches and span not in last else ():
                if other.role == span.role != "link" and span.role and span not in aliases:
                    aliases[span] = other
        last = list(dict.fromkeys(aliases.get(span, span) for span in spans))
        wanted.append(last)
    used = {span for spans in wanted for span in spans}
    filled = [at for at, fragment in enumerate(fragments) if fragment.text.strip()]
    for left, right in zip([-1, *filled], [*filled, len(fragments)], strict=True):
        before, after = wanted[left] if left >= 0 else [], wanted[right] if right < len(fragments) else []
        for at in range(left + 1, right):
            own = [span for span in fragments[at].spans if span.role not in _SIGNS and span in used]
            own = [
                span
                for span in own
                if span in (*before, *after) and (not fragments[at].text or _has(fragments[at].look, span))
            ]
            both = [span for span in before if span in after]
            wanted[at] = list(dict.fromkeys([*both, *own]))
    return wanted


def _coming(fragments: Sequence[Fragment], at: int, role: str) -> tuple[Delimiters, ...]:
    """The spans of the next words, unless a space without that role parts them from these."""
    for each in fragments[at + 1 :]:
        if each.text.strip():
            return each.spans
        if each.text and role not in _SIGNS and not getattr(each.look, role):
            break
    return ()


def _roles(look: Look) -> list[str]:
    return [role for role in ("link", "strike", "strong", "emphasis", "code") if getattr(look, role)]


def _has(look: Look, span: Delimiters) -> bool:
    if span.role == "link":
        is_local = span.link.startswith("#") and not look.link
        return is_local or address_key(span.link) == address_key(look.link)
    return not span.role or bool(getattr(look, span.role))


def _new_span(
    role: str, fragment: Fragment, links: Mapping[str, Delimiters], is_markdown: bool
) -> Delimiters | None:
    if role != "link":
        sign = _SIGNS.get(role, "`") if is_markdown else "_"
        return Delimiters(role, sign, sign)
    link = fragment.look.link
    if own := links.get(address_key(link)):
        return Delimiters(role, own.opener, own.closer, link, own.label)
    if link.startswith("#"):
        return None
    address = re.sub(
        r"[\s()<>\\|]", lambda found: "".join(f"%{byte:02X}" for byte in found[0].encode()), link
    )
    return Delimiters(role, "[", f"]({address})", link)
