"""Blotting out the source's own comments, which are never sent. NUL stands for each of their characters."""

import re

from editor.exchange.word.segments import SourceSegment

# The ways in which Markdown's dialects write a comment. Each is private wherever it closes, even where
# CommonMark would end it at a blank line.
_COMMENTS = {
    "<!--": "-->",
    "%%": "%%",
    "{/*": "*/}",
    "{{/*": "*/}}",
    "{>>": "<<}",
    "{% comment %}": "{% endcomment %}",
    "{%- comment -%}": "{%- endcomment -%}",
    "{::comment}": "{:/comment}",
}
_ATTRIBUTE = r"""\s+[\w:-]+(?:\s*=\s*(?:"[^"]*"|'[^']*'|[^\s"'<>]+))?"""
_HIDING = r"""\s+(?:hidden(?![\w-])|style\s*=\s*["'][^"']*?(?:display\s*:\s*none|visibility\s*:\s*hidden))"""
_COMMENT_OR_CODE = re.compile(
    r"\\.|(`+)(?!`).{1,2000}?(?<!`)\1(?!`)|`+|(?P<whole>^ *\[[^]\n]*\]: *(?:#|<>)\s[^\n]*"
    r"|<(?P<tag>script|style)\b.{0,5000}?</(?P=tag)>|<\?.{0,2000}?\?>)"
    rf"|(?i:<(?P<hidden>template\b|[a-z][\w-]*(?=(?:{_ATTRIBUTE}){{0,20}}?{_HIDING})))"
    rf"|(?P<opener>{'|'.join(map(re.escape, _COMMENTS))})",
    re.DOTALL | re.MULTILINE,
)
_ANY_COMMENT = re.compile(
    r"/\*.*?(?:\*/|\Z)|<!--.*?(?:-->|\Z)|(?:(?<!\S)(?:#|//|--|%|;)|^[ \t]*\" )[^\r\n]*",
    re.DOTALL | re.MULTILINE,
)


def without_any_comments(source: str) -> str:
    """For a format that plait does not know: whatever some language would take for a comment goes."""
    return _ANY_COMMENT.sub(lambda found: re.sub(r"[^\r\n]", "\0", found[0]), source)


class CommentMask:
    """Takes a source's blocks in order, since a comment may run on through several."""

    def __init__(self, source: str, is_markdown: bool) -> None:
        self._source, self._is_markdown = source, is_markdown
        self.until = 0
        """Nothing before this offset is left to read."""
        self.ranges: list[tuple[int, int]] = []
        self.overruns: list[tuple[int, int]] = []
        """Those that open among a paragraph's words and close past its end, perhaps by chance."""

    def masked(self, block: str, offset: int) -> tuple[str, list[SourceSegment]]:
        """The block at that offset, with its comments blotted out; and those."""
        found = [(0, self.until - offset)] if self.until > offset else []
        at = found[0][1] if found else 0
        while self._is_markdown and (token := _COMMENT_OR_CODE.search(block, at)):
            at = token.end()
            if token["opener"] or token["hidden"]:
                if (end := self._end_of(token, offset + at)) is None:
                    continue
                self.until, at = end, end - offset
                if at > len(block) and block[: token.start()].rpartition("\n")[2].strip():
                    self.overruns.append((offset + token.start(), self.until))
            if token["opener"] or token["hidden"] or token["whole"]:
                found.append((token.start(), at))
        comments = [SourceSegment("", start, min(stop, len(block)), (), "comment") for start, stop in found]
        self.ranges += [(offset + start, offset + stop) for start, stop in found]
        for _, start, stop, *_ in comments:
            block = block[:start] + "\0" * (stop - start) + block[stop:]
        return block, comments

    def _end_of(self, token: re.Match[str], start: int) -> int | None:
        """Of a comment, or of an element that no page would show. None if it is never closed."""
        if token["opener"]:
            closer = _COMMENTS[token[0]]
            close = self._source.find(closer, start - 2 * (closer == "-->"))
            return None if close < 0 else close + len(closer)
        depth = 1
        for tag in re.compile(rf"<(/?){token['hidden']}(?![\w-])\s*>?", re.I).finditer(self._source, start):
            depth += -1 if tag[1] else 1
            if not depth:
                return tag.end()
        return None
