"""Recognise headings in Markdown, LaTeX and plain text.

Each scanner makes one pass and returns the headings with the line at which the last section stops.
Patterns are compiled on use, because every command imports this module and few need it.
"""

import re
from collections.abc import Callable, Iterable
from typing import NamedTuple

NUMBER = (
    r"(?:\d+(?:\.\d+)*|(?=[ivxlc])c{0,3}(?:xc|xl|l?x{0,3})(?:ix|iv|v?i{0,3})(?<=[ivxlc])"
    r"|(?:one|two|three|four|five|six|seven|eight|nine|ten|eleven|twelve|hundred"
    r"|(?:thir|four|for|fif|six|seven|eigh|nine|twen)(?:teen|ty)"
    r"|first|second|third|fifth|eighth|ninth|twelfth|last|(?:four|six|seven|ten|eleven|\w+teen|\w+tie)th))"
)

_LATEX_LEVELS = ("part", "chapter", "section", "subsection", "subsubsection", "paragraph", "subparagraph")
_OUTER_WORDS = "part", "book", "volume"
_MATTER_WORDS = (
    *("prologue", "prolog", "preface", "foreword", "introduction", "interlude", "conclusion", "epilogue"),
    *("epilog", "afterword", "postscript", "appendix", "acknowledgments", "acknowledgements"),
)
_MAX_DIVISION_CHARS = 80
_MAX_TITLE_LINES = 4
_MAX_TITLE_CHARS = 1000
_WRAPPED_LINE_CHARS = 55


class Heading(NamedTuple):
    title: str
    level: int
    line: int


def in_markdown(lines: Iterable[str]) -> tuple[list[Heading], int]:
    """`#` and underlined headings, outside code, comments and front matter."""
    hashes = re.compile(r" {0,3}(#{1,6})(?:[ \t\xa0]|$)").match
    underline = re.compile(r" {0,3}(=+|-+)[ \t]*$").match
    fence = re.compile(r"[ \t]*(?:(?:[-+*]|\d+[.)]) +)?(`{3,}(?!.*`)|~{3,})").match
    other_block = re.compile(r" {0,3}(?:[-+*][ \t]|\d+[.)][ \t]|[>|]|(?:[-*_] *){3,}$)").match
    found: list[Heading] = []
    paragraph: list[str] | None = []  # None inside a list or quote, which an underline cannot make a title
    closer = ""
    closer_indent = 0
    front_matter_closers: tuple[str, ...] = ()
    index = -1
    for index, line in enumerate(lines):
        if front_matter_closers:
            if index == 1 and not re.match(r"""[\w"'][^:=]*[:=]|#|---""", line):
                front_matter_closers = ()
            elif line.rstrip() in front_matter_closers:
                found, paragraph, closer, front_matter_closers = [], [], "", ()
                continue
        if closer:
            if closer in line and _closes(line, closer, closer_indent):
                closer = ""
        elif not line or line.isspace():
            paragraph = []
        elif line[0].isalpha():
            if paragraph is not None and len(paragraph) <= _MAX_TITLE_LINES:
                paragraph.append(line)
        elif index == 0 and line.rstrip() in ("---", "+++"):
            front_matter_closers = (line.rstrip(), "...")
        elif match := hashes(line):
            found.append(Heading(_markdown_title(line[match.end() :]), len(match[1]), index))
            paragraph = []
        elif paragraph and (match := underline(line)):
            if len(paragraph) <= _MAX_TITLE_LINES:
                title = _markdown_title(" ".join(part.strip() for part in paragraph))
                found.append(Heading(title, 1 if match[1][0] == "=" else 2, index - len(paragraph)))
            paragraph = []
        elif match := fence(line):
            closer, closer_indent, paragraph = match[1], match.start(1) + 3, []
        elif line.startswith("<!--"):
            closer, paragraph = "" if "-->" in line else "-->", []
        elif other_block(line) or (not paragraph and line.startswith(("    ", "\t"))):
            paragraph = None
        elif paragraph is not None and len(paragraph) <= _MAX_TITLE_LINES:
            paragraph.append(line)
    return found, index + 1


def _closes(line: str, closer: str, max_indent: int) -> bool:
    return closer == "-->" or (not line.strip().strip(closer[0]) and line.index(closer) <= max_indent)


def _markdown_title(text: str) -> str:
    return re.sub(r"(?:^|[ \t])(?:#+|\{#[^}]*\})$", "", text[:_MAX_TITLE_CHARS].strip()).strip()


def in_latex(lines: Iterable[str]) -> tuple[list[Heading], int]:
    r"""Sectioning commands that open a line, outside verbatim text and before `\end{document}`."""
    command = re.compile(
        rf"\s*(?:\\(?:(?:clear|cleardouble|new)page|appendix|noindent)\s*)*\\({'|'.join(_LATEX_LEVELS)})"
        r"\s*\*?\s*(?=[\[{%]|$)"
    ).match
    verbatim = re.compile(r"\\begin\{((?:[vV]erbatim|lstlisting|minted|comment|alltt|filecontents)\*?)\}")
    comment = re.compile(r"(?<!\\)((?:\\\\)*)%.*")
    found: list[Heading] = []
    unfinished: Heading | None = None  # its title holds the arguments so far
    closer = ""
    index = -1
    for index, line in enumerate(lines):
        if closer:
            closer = "" if closer in line else closer
            continue
        if unfinished is None and "\\" not in line:
            continue
        code = comment.sub(r"\1", line) if "%" in line else line
        if match := command(code):
            unfinished = Heading(code[match.end() :], _LATEX_LEVELS.index(match[1]) + 1, index)
        elif unfinished is not None:
            unfinished = unfinished._replace(title=f"{unfinished.title} {code}")
        if unfinished is not None:
            title = _latex_title(unfinished.title[:_MAX_TITLE_CHARS])
            if title is not None:
                found.append(unfinished._replace(title=title))
            if title is not None or index - unfinished.line >= _MAX_TITLE_LINES:
                unfinished = None
        if (match := verbatim.search(code)) and "\\verb" not in code[: match.start()]:
            closer = "" if f"\\end{{{match[1]}}}" in line else f"\\end{{{match[1]}}}"
        elif code.lstrip().startswith("\\end{document}"):
            return found, index
    return found, index + 1


def _latex_title(arguments: str) -> str | None:
    """The first braced argument after any optional one, or None while it is still open."""
    depth = start = 0
    is_optional = False
    for token in re.finditer(r"\\.|[][{}]", arguments):
        if token[0] in "[]" and depth == 0:
            is_optional = token[0] == "["
        elif token[0] == "{":
            start = start if depth else token.end()
            depth += 1
        elif token[0] == "}":
            depth -= 1
            if depth == 0 and not is_optional:
                return " ".join(re.sub(r"\\label\{[^}]*\}", "", arguments[start : token.start()]).split())
    return None


def in_plain_text(lines: Iterable[str]) -> tuple[list[Heading], int]:
    """Lines such as "Chapter 4" and "CHAPTER IV. The Thaw", but not prose that mentions a chapter.

    "Prologue", "Epilogue" and their like stand beside chapters, and "Part Two" above them.
    """
    division = re.compile(
        rf"(?i:(?:{'|'.join(_OUTER_WORDS)})\s+(?:the\s+)?{NUMBER}(?:[- ]{NUMBER})*"
        rf"|(?:{'|'.join(_MATTER_WORDS)})(?:\s+(?:{NUMBER}|[a-z]))?)(?:[.:]?|\s*[.:—–-]+\s*(\w.*))$"
    ).match
    chapter = re.compile(rf"(?i:chapter\s+(?:the\s+)?{NUMBER}(?:[- ]{NUMBER})*)\b\s*(.*)").match
    found: list[Heading] = []
    previous = earlier = ""
    last_heading_line = -3
    index = -1
    for index, line in enumerate(lines):
        text = line.strip()
        if (
            text[:7].lower() == "chapter"
            and _is_chapter(
                text, chapter(text), "" if last_heading_line == index - 1 else previous, bool(found)
            )
        ) or (not previous and text[:1].isupper() and _is_division(text, division)):
            found.append(Heading(text, 1, index))
            last_heading_line = index
        elif last_heading_line == index - 1 and text and _is_run_on(previous, division):
            found.pop()
            last_heading_line = -3
        elif last_heading_line == index - 2 and previous and not text:
            found[-1] = found[-1]._replace(title=_unwrapped(earlier, previous))
        previous, earlier = text, previous
    return _nested_in_parts(found), index + 1


def _is_division(text: str, division: Callable[[str], re.Match[str] | None]) -> bool:
    match = division(text) if len(text) <= _MAX_DIVISION_CHARS else None
    if match is None or not match[1]:
        return match is not None
    return not match[1].endswith((".", ",", ";", "!", "?")) or match[1].istitle() or match[1].isupper()


def _is_run_on(text: str, division: Callable[[str], re.Match[str] | None]) -> bool:
    """Whether what passed for a heading is, with a line right below it, rather the start of wrapped prose."""
    return len(text) >= _WRAPPED_LINE_CHARS and division(text) is not None


def _nested_in_parts(found: list[Heading]) -> list[Heading]:
    nested, is_in_part = [], False
    for heading in found:
        title = heading.title.lower()
        is_inner = title.startswith(("chapter", "interlude"))
        is_in_part = is_in_part if is_inner else title.startswith(_OUTER_WORDS)
        nested.append(heading._replace(level=2) if is_inner and is_in_part else heading)
    return nested


def _is_chapter(text: str, match: re.Match[str] | None, previous: str, follows_chapter: bool) -> bool:
    if len(text) > 200:
        return False
    if match is None:
        return not previous and (text.isupper() or text.istitle()) and text[7:8] in (" ", ":")
    rest = match[1]
    if rest[:1].islower() or rest.startswith((",", ";", "'", "’", ")")) or (previous and text[0].islower()):
        return False
    if not previous:
        return True
    # With no blank line above, this may be a sentence that wrapped just before the word.
    is_wrapped = len(previous) >= _WRAPPED_LINE_CHARS or not follows_chapter
    return previous[-1] in '.!?"”' or (not is_wrapped and not rest.startswith("."))


def _unwrapped(first: str, second: str) -> str:
    """The title of a two-line paragraph that opens with a heading."""
    return f"{first} {second}" if len(first) >= _WRAPPED_LINE_CHARS else first
