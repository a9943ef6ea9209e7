"""Markdown's markup within a block: emphasis, code, links, notes, maths, tags and escapes."""

import re
from functools import cache
from unicodedata import category

from editor.markup.markup import Inline

_SIGN = re.compile(r"[\\`*_~<\[&${|#]")
_MOST_OPENERS_TRIED = 50
_ROLES = {"*": "emphasis", "_": "emphasis", "**": "strong", "__": "strong", "~~": ""}


@cache
def _token() -> re.Pattern[str]:
    # Whatever may lack its closer is bounded, so that a text full of openers stays linear.
    return re.compile(
        r"""(?=[\\`*_~<!\[\]&${|^\#])(?:
        (?P<tex>\\\(.{1,500}?\\\) | \\[a-zA-Z]+(?:\[[^]]{0,200}\])?(?:\{(?:[^{}]|\{[^{}]*\}){0,500}\})+)
        | (?P<escape>\\[!-/:-@\[-`{-~])
        | (?P<code>(?P<ticks>`+)(?!`).{1,2000}?(?<!`)(?P=ticks)(?!`)) | `+
        | (?P<run>\*+ | _+ | ~~)
        | (?P<comment><!--.{0,5000}?-->)
        | (?P<address><[a-zA-Z][\w+.-]*[:@][^\s<>]*>)
        | (?P<tag></?[a-zA-Z][a-zA-Z0-9-]*(?:\s(?:[^<>"]|"[^"]{0,2000}"){0,2000})?/?>)
        | (?P<maths>\$\$.{1,2000}?\$\$ | \$(?![\s$])(?:[^$\\]|\\.){1,500}(?<!\s)\$(?!\d))
        | (?P<silent>\[\^[^]\s]{1,100}\] | \{[{%].{0,500}?[}%]\} | \| | (?<=\ )\#+\ *\Z
            | \{(?:[\#.]|[\w-]+=)[^{}]{0,500}\})
        | (?P<wiki>!?\[\[[^][]{1,500}\]\])
        | (?P<open>[!^]?\[)
        | (?P<close>\](?:\((?:[^()\\]|\\.|\([^()]{0,500}\)){0,2000}\) | \[(?!\^)[^][]{0,500}\] | (?=\{))?)
        | (?P<entity>&\#?\w{1,32};)
        )""",
        re.VERBOSE | re.DOTALL,
    )


def inlines_of(block: str) -> list[Inline]:
    if not _SIGN.search(block):
        return []
    found: list[Inline] = []
    brackets: list[tuple[int, int]] = []
    runs: list[tuple[int, int]] = []
    for token in _token().finditer(block):
        (start, stop), text = token.span(), token[0]
        match token.lastgroup:
            case "escape":
                found.append(Inline(start, stop, "", text[1]))
            case "code" | "address" | "wiki":
                found += _literal(token)
            case "run":
                found += _emphasis(block, start, stop, runs)
            case "comment":
                found.append(Inline(start, stop, "comment", " "))
            case "tag":
                is_inside_word = re.match(r"</?(?:[abiu]|em|strong|span|su[bp]|code)\b", text)
                found.append(Inline(start, stop, "marker", "" if is_inside_word else " "))
            case "maths" | "tex":
                found.append(Inline(start, stop, "code", " "))
            case "silent":
                found.append(Inline(start, stop, "marker", "" if text.startswith("[^") else " "))
            case "open":
                brackets.append((start, stop))
            case "close" if brackets:
                first, words = brackets.pop()
                if len(text) > 1 or block[first] == "^" or block.startswith("{", stop):
                    opener = Inline(first, words, "marker", " " if block[first] == "^" else "")
                    found += opener, Inline(words, start, "link"), Inline(start, stop, "marker", "")
            case "entity":
                from html import unescape

                found.append(Inline(start, stop, "", unescape(text)))
    return found


def _literal(token: re.Match[str]) -> list[Inline]:
    """Text between delimiters, which reads just as it is written."""
    start, stop = token.span()
    role, width = ("code", len(token["ticks"])) if token["code"] else ("link", 2 if token["wiki"] else 1)
    first, last = start + width + token[0].startswith("!"), stop - width
    words = Inline(first, last, role, token.string[first:last])
    return [Inline(start, first, role, ""), words, Inline(last, stop, role, "")]


def _emphasis(block: str, start: int, stop: int, openers: list[tuple[int, int]]) -> list[Inline]:
    """Close with this run of signs what it can, and leave the rest of it among the openers."""
    sign, before, after = block[start], block[start - 1 : start] or " ", block[stop : stop + 1] or " "
    may_open, may_close = _flanks(after, before), _flanks(before, after)
    if sign == "_":
        may_open, may_close = may_open and not before.isalnum(), may_close and not after.isalnum()
    found: list[Inline] = []
    while may_close and start < stop:
        recent = range(len(openers) - 1, max(-1, len(openers) - _MOST_OPENERS_TRIED), -1)
        index = next((at for at in recent if block[openers[at][0]] == sign), None)
        if index is None:
            break
        first, last = openers[index]
        width = min(2, last - first, stop - start)
        role = _ROLES.get(sign * width, "")
        found += Inline(last - width, last, "", ""), Inline(start, start + width, "", "")
        found.append(Inline(last - width, start + width, role))
        openers[index:] = [(first, last - width)] if last - width > first else []
        start += width
    if may_open and start < stop:
        openers.append((start, stop))
    return found


def _flanks(inner: str, outer: str) -> bool:
    """CommonMark's rule, but Chinese and Japanese need no space beside punctuation."""
    is_sign = category(inner)[0] in "PS"
    return not inner.isspace() and (not is_sign or not outer.isalnum() or outer >= "\u2e80")
