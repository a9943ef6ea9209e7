"""Which stretches of Typst are markup, and which are code, maths, raw text or comment."""

import re
from collections.abc import Iterator
from typing import Literal

Stretch = Literal["text", "code", "maths", "raw", "comment"]

# A scope is the sign that opened it, or one of these. An item's is its marker's indent, and then "-".
CONTENT, BRACKET, CALL, STATEMENT, FUNCTION, BRANCH = "[", "[ ", "#", "#set", "#let f()", "#if"
MOST_SCOPES = 64

LINK = r"https?://(?:[\w!#$%&*+,\-./:;=?@~']|\([^()\s]*\)|\[[^][\s]*\])*"
_NAME = r"[^\W\d][\w-]*"
_EMBEDDED = rf"#(?:context +)?(?:(?P<name>{_NAME})|[\d.]+[a-z%]*|(?=[(\[{{\"]))"
_IN_MARKUP = re.compile(rf"(?=[\\h/`$#\[\]])(?:\\.|{LINK}|//.*|/\*|`+|[$\[\]]|{_EMBEDDED})")
_IN_MATHS = re.compile(rf'\\.|//.*|/\*|[$"]|{_EMBEDDED}')
_IN_CODE = re.compile(r'//.*|/\*|`+|[][(){}$";\n]')
_IN_COMMENT = re.compile(r"/\*|\*/")
_STRING_REST = re.compile(r'(?:[^"\\]|\\[\s\S])*+"')
_CALL_REST = re.compile(rf"(?:\.{_NAME})*+[(\[]?")
_PARAMETERS = re.compile(rf" +{_NAME}\(")
_ELSE = re.compile(r" *else\b")
_CODE_REST = re.compile(r' *(?:[)}+]|else\b|,[ \t]*(?:$|[\[()"\d$]|[\w.-]+[:(\[]|//))', re.MULTILINE)
_KEYWORDS = {
    **dict.fromkeys(("let", "set", "show", "import", "include", "return"), STATEMENT),
    **dict.fromkeys(("if", "for", "while"), BRANCH),
}


def is_markup(scopes: list[str]) -> bool:
    return not scopes or scopes[-1] in (CONTENT, BRACKET) or scopes[-1][-1] == "-"


def end_line(scopes: list[str]) -> None:
    while scopes and scopes[-1][0] == "#":
        scopes.pop()


def stretches(
    text: str, at: int, scopes: list[str], *, knows_scopes: bool = True
) -> Iterator[tuple[int, int, Stretch]]:
    """The text from `at`, in order, while `scopes` is kept up to date.

    Unless it `knows_scopes`, what follows a `]` that closes nothing tells whether code goes on there.
    """
    while at < len(text):
        del scopes[:-MOST_SCOPES]
        start, top = at, scopes[-1] if scopes else ""
        kind: Stretch
        if top == CALL:
            rest = _CALL_REST.match(text, at)
            assert rest
            at, kind = rest.end(), "code"
            if rest[0].endswith(("(", "[")):
                scopes.append(rest[0][-1])
            else:
                scopes.pop()
                at += text.startswith(";", at)
        elif top == '"':
            rest = _STRING_REST.match(text, at)
            at, kind = rest.end() if rest else len(text), "code"
            del scopes[len(scopes) - bool(rest) :]
        elif top.startswith("`"):
            found = text.find(top, at)
            at, kind = len(text) if found < 0 else found + len(top), "raw"
            del scopes[len(scopes) - (found >= 0) :]
        else:
            kind = "text" if is_markup(scopes) else "maths" if top == "$" else "code"
            kind = "comment" if top == "/*" else kind
            token = _PATTERNS[kind].search(text, at)
            if not token:
                yield at, len(text), kind
                return
            if token.start() > at:
                yield at, token.start(), kind
            start, at = token.span()
            if token[0] == "]" and not scopes and not knows_scopes:
                scopes += ["(", CONTENT] if _CODE_REST.match(text, at) else [CALL, CONTENT]
            at, kind = _follow(token, kind, scopes)
        if at > start:
            yield start, at, kind


_PATTERNS = {"text": _IN_MARKUP, "maths": _IN_MATHS, "code": _IN_CODE, "comment": _IN_COMMENT}


def _follow(token: re.Match[str], within: Stretch, scopes: list[str]) -> tuple[int, Stretch]:
    """Opens or closes a scope. Returns where the token ends, and what it is."""
    sign, at, text = token[0], token.end(), token.string
    if sign[0] in "\\h":
        return at, within
    if sign.startswith("//"):
        return at, "comment"
    if sign == "*/" or (sign == "$" and within == "maths"):
        scopes.pop()
        return at, within
    if sign[0] in "`/$":
        scopes += [sign] * (sign != "``")
        return at, "raw" if sign[0] == "`" else "maths" if sign == "$" else "comment"
    if sign[0] == "#":
        is_function = token["name"] == "let" and _PARAMETERS.match(text, at)
        scopes.append(FUNCTION if is_function else _KEYWORDS.get(token["name"], CALL))
        if sign[-1] in "# ":
            scopes.append(text[at])
            at += 1
    elif within == "text":
        if CONTENT not in scopes:
            return at, "text"
        if sign == "[":
            scopes.append(BRACKET)
            return at, "text"
        while (closed := scopes.pop()) not in (CONTENT, BRACKET):
            pass
        if closed == BRACKET:
            return at, "text"
    elif sign in '([{"':
        scopes.append(sign)
    elif scopes[-1][0] == "#":
        scopes.pop()
        return at if sign == ";" else token.start(), "code"
    elif sign in ")}":
        scopes.pop()
    if sign in "]}" and scopes and scopes[-1] == BRANCH and not _ELSE.match(text, at):
        scopes.pop()
    return at, "code"
