"""What each line of LaTeX is."""

import re
from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

from editor.markup.formats.latex.arguments import LITERAL, Arguments
from editor.markup.formats.latex.line_ends import closes_block, has_bare_text, leading_command, opens_block
from editor.markup.formats.latex.vocabulary import (
    DEFINITIONS,
    FRAME_LEVEL,
    LEVELS,
    LISTS,
    PARAGRAPH_OPENERS,
    Mode,
    mode_of,
)
from editor.markup.markup import BLANK_LINE, END, WORDED, Line

_SPECIAL = re.compile(r"[\\%{}$]")
_TOKEN = re.compile(
    rf"{LITERAL}|\|\\[^|%$]*\||\\(?:string|noexpand|meaning)\\[A-Za-z]+"
    r"|\\(?P<edge>begin|end) *\{(?P<environment>[^{}\\%]*)\}|\\(?P<command>[A-Za-z@]+)|\\.|\$\$?|[%{}]"
)
_DEFINED = re.compile(r"\*? *(?:\{ *\\?[\w@*]+ *\}|\\[A-Za-z@]+|\\.)?(?: *\[[^][%]*\])*")
_ITEM = re.compile(r"\\item(?![A-Za-z@])(?:<[^<>]*>)?[ \t]*")
_CONDITIONAL = re.compile(r"%|\\(?:fi|else|if(?!thenelse|f\b)[a-z]*)(?![A-Za-z@{])|\\.")
_NOT_TITLE = re.compile(r"(\\[%\\])|%.*|\\label\{[^{}]*\}")
_MATTER = "appendix backmatter bibliography bibliographystyle mainmatter printbibliography printindex"
_DIVIDERS = dict.fromkeys(_MATTER.split(), 1) | {"include": LEVELS["chapter"]}
"""Commands that end sections, down from this level, so that no splice overwrites them."""
_MOST_SCOPES = 40
_MOST_TITLE_LINES = 12
_MOST_TITLE_CHARS = 1000

_GROUP, _DEFINITION, _OBEYING, _SKIPPED = "{", "\\def", "\\obeylines", "\\iffalse"
_BRACED = (_GROUP, _DEFINITION, _OBEYING)
_DISPLAYS = {"\\]": "\\[", "$$": "$$"}
_STRICTNESS: tuple[Mode, ...] = ("prose", "fixed", "aside", "syntax", "verbatim", "comment")
_UNREAD = _STRICTNESS[3:]
_COMMENT, _SYNTAX, _VERBATIM = Line("comment"), Line("syntax"), Line("verbatim")


class Scope(NamedTuple):
    """An open environment, display or group. Braces that change nothing have none."""

    name: str
    mode: Mode
    braces: int = 0
    groups_left: int = 0


class State(NamedTuple):
    scopes: tuple[Scope, ...] = ()
    in_preamble: bool = False
    has_ended: bool = False
    declared: frozenset[tuple[str, Mode]] = frozenset()
    """The text's own theorems and listings."""
    headings: frozenset[tuple[str, int]] = frozenset()
    """Its own commands that pass an argument on to a heading, with their levels."""


@lru_cache(maxsize=256)
def _prose(start: int, continues: bool, joins: bool, hang: str, depth: int) -> Line:
    return Line("prose", start, continues, joins, hang, depth)


class Scanner:
    """One pass over a paragraph."""

    def __init__(self, texts: Sequence[str], state: State) -> None:
        self.texts = texts
        self.lines: list[Line] = []
        self.scopes = list(state.scopes)
        _, self.in_preamble, self.has_ended, self.declared, self.headings = state
        self.defined = ""
        self.in_formula = self.is_joinable = self.continues = False
        self.title_stop = 0
        """The index of the first line below the last title."""
        self.frame_index: int | None = None
        """The line that began a frame whose title may still come."""
        self.is_stale = any(scope.name == _DEFINITION for scope in self.scopes)
        """Whether a definition has run over a blank line, and so may only lack its brace."""
        self.level, self.title, self.is_run_in = 0, "", False

    def run(self) -> tuple[list[Line], State]:
        lines = self.lines
        for text in self.texts:
            line = self._line(text)
            # An item holds its comments and formulas, but not the line that ends its list.
            if self.scopes and (line.kind not in WORDED or line.depth) and line.kind != "blank":
                depth = sum(scope.name in LISTS for scope in self.scopes)
                is_ending = line.kind in WORDED and not line.opens_item and depth < line.depth
                line = line._replace(depth=depth) if is_ending or line.kind not in WORDED else line
            if line.depth and not self.scopes and not line.opens_item:
                line = line._replace(depth=0)
            if line.joins and not lines[-1].joins:
                lines[-1] = lines[-1]._replace(hang=line.hang)
            lines.append(line)
            self.continues = line.kind in WORDED and (line.is_counted or self.mode == "aside")
        return lines, State(
            tuple(self.scopes), self.in_preamble, self.has_ended, self.declared, self.headings
        )

    @property
    def mode(self) -> Mode:
        return self.scopes[-1].mode if self.scopes else "syntax" if self.in_preamble else "prose"

    def _line(self, text: str) -> Line:
        body = text.lstrip(" \t")
        joins, self.is_joinable = self.is_joinable, False
        scopes, mode = self.scopes, self.mode
        if not body:
            self.in_formula = False
            while scopes and (scopes[-1].name in ("\\[", "$$") or self._awaits_group()):
                scopes.pop()
            return BLANK_LINE
        if self.has_ended:
            return Line("comment", level=END)
        indent = text[: len(text) - len(body)]
        depth = sum(scope.name in LISTS for scope in scopes) if scopes else 0
        if mode == "prose" and len(self.lines) >= self.title_stop and not _SPECIAL.search(body):
            self.is_joinable = True
            return _prose(len(indent), self.continues, joins, indent, depth)
        if body[0] == "%" and mode != "verbatim":
            return _COMMENT
        self.level, self.title, self.is_run_in = 0, "", False
        in_title = len(self.lines) < self.title_stop
        start, stop = self._follow(text, len(indent), joins)
        code = text[start:stop].strip(" \t")
        is_unread = not code or (start == len(indent) and mode in _UNREAD) or self.in_preamble
        if is_unread and not self.level:
            return _VERBATIM if mode == "verbatim" else _COMMENT if mode == "comment" else _SYNTAX
        continues = self.continues and mode not in _UNREAD
        line = Line("fixed", start, continues, depth=depth, level=self.level, title=self.title)
        if mode == "aside":
            line = line._replace(is_counted=False, continues=self.continues and not self.lines[-1].is_counted)
        if len(self.lines) < self.title_stop and not self.is_run_in:
            return line._replace(kind="heading", continues=in_title)
        hang = indent
        if item := _ITEM.match(text, start):
            line, hang = line._replace(start=item.end(), opens_item=True, continues=False), indent + "  "
        if mode != "prose" or self.mode != "prose" or self.has_ended or not self._is_prose(code):
            return line
        self.is_joinable = stop == len(text) and not closes_block(code)
        return line._replace(kind="prose", joins=joins and not (self.level or opens_block(code)), hang=hang)

    def _is_prose(self, code: str) -> bool:
        command = leading_command(code)
        if command is None:
            return True
        if command in DEFINITIONS or (command in ("", "[") and code[0] != "}"):
            return False
        return command in ("item", "caption", "abstract") or self.is_run_in or has_bare_text(code)

    def _follow(self, text: str, start: int, follows_prose: bool) -> tuple[int, int]:
        """Opens and closes the line's scopes. Returns the span past unread text and before any comment."""
        scopes, at = self.scopes, start
        first, is_unread = start, self.mode in _UNREAD
        command = None if follows_prose else leading_command(text[start : start + _MOST_TITLE_CHARS])
        has_own_groups = command is not None and command not in PARAGRAPH_OPENERS
        stop = len(text)
        while True:
            if self.mode in ("verbatim", "comment"):
                at = self._past_closer(text, at)
            if is_unread and self.mode not in _UNREAD:
                start, is_unread = at, False
            if self.has_ended or not (token := _TOKEN.search(text, at)):
                break
            at, sign = token.end(), token[0]
            if sign == "%":
                stop = token.start()
                break
            if sign in "{}":
                is_argument = sign == "{" and has_own_groups and self.mode == "prose"
                has_own_groups = has_own_groups and not (is_argument and text[at - 2 : at - 1] == " ")
                self._count_brace(sign, is_argument and has_own_groups)
            elif scopes and scopes[-1].name == _DEFINITION and not self._ends_definition(token):
                self._note_heading(token)
            elif name := token["command"]:
                at = self._command(name, text, at, token.start() == first)
            elif token["edge"] == "begin":
                self._begin(token["environment"], at)
            elif token["edge"]:
                self._end(token["environment"])
            elif sign == "$":
                self.in_formula = not self.in_formula
            elif sign in _DISPLAYS and scopes and scopes[-1].name == _DISPLAYS[sign]:
                scopes.pop()
            elif sign == "\\[" or (sign == "$$" and not self.in_formula):
                self._open(sign, "syntax")
        return start, stop

    def _open(self, name: str, mode: Mode, braces: int = 0, groups_left: int = 0) -> None:
        if len(self.scopes) == _MOST_SCOPES:
            del self.scopes[0]
        self.scopes.append(Scope(name, max(mode, self.mode, key=_STRICTNESS.index), braces, groups_left))

    def _awaits_group(self) -> bool:
        return self.scopes[-1].name == _DEFINITION and not self.scopes[-1].braces

    def _count_brace(self, sign: str, opens_scope: bool) -> None:
        scopes = self.scopes
        if not scopes or scopes[-1].name not in _BRACED:
            if opens_scope:
                self._open(_GROUP, "fixed", 1)
            return
        name, mode, braces, groups_left = scopes.pop()
        braces += 1 if sign == "{" else -1
        groups_left -= not braces
        if braces > 0 or (not braces and groups_left > 0):
            scopes.append(Scope(name, mode, braces, groups_left))
        elif name == _OBEYING and scopes and scopes[-1].name == _GROUP:
            self._count_brace(sign, False)

    def _note_heading(self, token: re.Match[str]) -> None:
        level, is_named = LEVELS.get(token["command"]), self.defined.startswith("\\")
        if level and is_named and "#" in token.string[token.end() : token.end() + _MOST_TITLE_CHARS]:
            self.headings |= {(self.defined[1:], level)} if len(self.headings) < _MOST_SCOPES else set()
            self.defined = ""

    def _ends_definition(self, token: re.Match[str]) -> bool:
        """Closes a definition that has lost its brace, so that it hides no sections."""
        is_heading = token["command"] in LEVELS and "#" not in token.string[:_MOST_TITLE_CHARS]
        is_outer = token["environment"] == "document" or (is_heading and not self.in_preamble)
        if ends := is_outer and not token.start() and (self.is_stale or self._awaits_group()):
            self.scopes.pop()
        return ends

    def _past_closer(self, text: str, at: int) -> int:
        """Where verbatim or skipped text ends, or the line does."""
        scope = self.scopes[-1]
        if scope.name != _SKIPPED:
            closer = f"\\end{{{scope.name}}}"
            if (found := text.find(closer, at)) < 0:
                return len(text)
            self.scopes.pop()
            return found + len(closer)
        nesting = scope.braces
        for token in _CONDITIONAL.finditer(text, at):
            if token[0] == "%":
                break
            if not nesting and token[0] in ("\\fi", "\\else"):
                self.scopes.pop()
                return token.end()
            nesting += token[0].startswith("\\if") - (token[0] == "\\fi")
        self.scopes[-1] = scope._replace(braces=nesting)
        return len(text)

    def _command(self, name: str, text: str, at: int, opens_line: bool) -> int:
        """Returns where to go on."""
        if level := LEVELS.get(name) or (dict(self.headings).get(name) if self.headings else None):
            self._heading(level, at)
        elif name in _DIVIDERS and opens_line and self.mode == "prose":
            self.level = self.level or -_DIVIDERS[name]
        elif name in ("documentclass", "documentstyle"):
            self.in_preamble = self.in_preamble or (opens_line and not self.scopes)
        elif name == "frame" and opens_line:
            self._begin_frame()
        elif name == "maketitle" and opens_line and not self.scopes:
            self.in_preamble = False
        elif name == "iffalse" and opens_line:
            self._open(_SKIPPED, "comment")
        elif name in ("obeylines", "obeycr", "obeyspaces"):
            self._open(_OBEYING, "fixed", 1)
        elif name == "endgroup" and self.scopes and self.scopes[-1].name == _OBEYING:
            self.scopes.pop()
        elif name in DEFINITIONS or name in ("newtheorem", "DefineVerbatimEnvironment", "let"):
            defined = _DEFINED.match(text, at)
            assert defined
            self.defined = defined[0].partition("}")[0].partition("[")[0].strip("*{ ")
            if name in ("newtheorem", "DefineVerbatimEnvironment", "lstnewenvironment"):
                mode: Mode = "prose" if name == "newtheorem" else "verbatim"
                if len(self.declared) < _MOST_SCOPES:
                    self.declared |= {(self.defined, mode)}
            if name in DEFINITIONS:
                self._open(_DEFINITION, "syntax", 0, DEFINITIONS[name])
                self.is_stale = False
            return at if name.endswith("set") or name.startswith("At") else defined.end()
        return at

    def _begin(self, name: str, at: int) -> None:
        if name == "document" and (self.in_preamble or self.mode == "prose"):
            self.in_preamble = False
            self.scopes.clear()
            return
        mode = next((mode for each, mode in self.declared if each == name), mode_of(name))
        is_in_float = any(scope.name.rstrip("*").endswith(("table", "figure")) for scope in self.scopes)
        self._open(name, "aside" if is_in_float and mode == "fixed" else mode)
        if name == "thebibliography" and not self.in_preamble:
            self.level = self.level or -1
        if name == "frame" and not self.in_preamble:
            self.frame_index = None
            self._heading(FRAME_LEVEL, at)
            self._begin_frame()

    def _begin_frame(self) -> None:
        if not self.level:
            self.level, self.frame_index = -FRAME_LEVEL, len(self.lines)

    def _end(self, name: str) -> None:
        names = [scope.name for scope in self.scopes]
        if name in names:
            del self.scopes[len(names) - 1 - names[::-1].index(name) :]
        elif name == "document":
            self.has_ended, self.level = True, self.level or END
        if name == "frame":
            self.frame_index = None

    def _heading(self, level: int, at: int) -> None:
        """Takes the title that follows column `at`, unless this line has a higher one."""
        if 0 < self.level <= level or (self.in_preamble and self.scopes):
            return
        index = len(self.lines)
        rest = self.texts[index][at : at + _MOST_TITLE_CHARS]
        if not rest.lstrip("* \t").startswith(("{", "[", "<", "%")) and rest.strip("* \t"):
            return
        below = self.texts[index + 1 : index + _MOST_TITLE_LINES]
        text = "\n".join([rest, *(each[:_MOST_TITLE_CHARS] for each in below)])[:_MOST_TITLE_CHARS]
        if not (group := Arguments(text).first_braced(0)):
            return
        title = " ".join(_NOT_TITLE.sub(r"\1", text[group[0] + 1 : group[1] - 1]).split())
        self.in_preamble = False
        while self.scopes and (self.scopes[-1].name == _GROUP or self.mode == "syntax"):
            self.scopes.pop()
        self.is_run_in = has_bare_text(text[group[1] :].partition("\n")[0])
        if not self.is_run_in:
            self.title_stop = index + 1 + text.count("\n", 0, group[1])
        # A frame's section holds all of it, so that a splice leaves no half of an environment.
        if level == FRAME_LEVEL and self.frame_index is not None and self.frame_index < index:
            self.lines[self.frame_index] = self.lines[self.frame_index]._replace(level=level, title=title)
        else:
            self.level, self.title = level, title
        self.frame_index = None
