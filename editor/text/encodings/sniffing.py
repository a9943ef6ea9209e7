"""Tell from a file's bytes whether it is text, and whether it is Unicode."""

import re
from collections.abc import Iterator

from editor.errors import CannotOpen

_HEAD_BYTES = 8192
_WINDOW_BYTES = 16 * 1024
_MAX_WINDOWS_SEEN = 256
_MAX_WINDOWS_KEPT = 8
_SIGNATURES = (
    b"\x89PNG\r\n",
    b"\x7fELF",
    b"PK\x03\x04",
    b"PK\x05\x06",
    b"\x1f\x8b\x08",
    b"\xff\xd8\xff",
    b"\xfd7zXZ",
    b"\x28\xb5\x2f\xfd",
    b"\xd0\xcf\x11\xe0",
    b"SQLite format 3\0",
)
# Bell, backspace, form feed, DOS's end mark and escape all turn up in honest text, so they are left out.
_CONTROLS = re.compile("[\x00-\x06\x0e-\x19\x1c-\x1f]")
_PDF = re.compile(rb"%PDF-\d\.\d\s+%[\x80-\xff]{4}")


def likely_codecs(data: bytes, marked: list[str]) -> Iterator[str]:
    """Codecs to try, best first, given those whose byte order mark opens `data`. CannotOpen if binary."""
    head = data[:_HEAD_BYTES]
    if head.startswith(_SIGNATURES) or _PDF.match(head):
        raise _binary()
    yield from (codec for codec in marked if not _is_noise(head.decode(codec, "replace")))
    yield from _unmarked_wide_codecs(head)
    if _is_noise(head.decode("utf-8", "replace")):
        raise _binary()
    sample = _sample_beyond_ascii(data)
    if _is_mostly_utf8(sample):
        yield "utf-8"
    from editor.text.encodings.codepages import likely_code_pages

    yield from likely_code_pages(sample)


def _binary() -> CannotOpen:
    return CannotOpen("it is a binary file, not text; if it is text after all, name it with --encoding")


def _is_noise(text: str) -> bool:
    """Whether control characters are too thick for text. A few stray ones, NUL included, are not."""
    control_count = len(_CONTROLS.findall(text))
    if "\0" not in text and "\ufffd" not in text:
        return control_count > max(32, len(text) // 3)
    return control_count > max(1, len(text) // 50)


def _unmarked_wide_codecs(head: bytes) -> list[str]:
    """The forms of UTF-16 and UTF-32 in which `head` reads as text, by how much of it is then ASCII."""
    if 0 not in head:
        return []
    is_noise_if_narrow = _is_noise(head.decode("utf-8", "replace"))
    found = []
    for codec in ("utf-32-le", "utf-32-be", "utf-16-le", "utf-16-be"):
        text = head.decode(codec, "replace")
        ascii_count = len(re.findall("[\t\n\r -~]", text))
        odd_count = sum(c == "\ufffd" or not (c.isprintable() or c.isspace()) for c in text)
        # A stray NUL in narrow text passes for one ASCII character, so more are needed. Chinese and Japanese
        # have little ASCII beyond line ends, but read narrow they are noise.
        needed = max(1, len(text) // 200) if is_noise_if_narrow else max(2, len(text) // 4)
        if ascii_count >= min(needed, len(text)) and odd_count <= max(len(text) // 50, ascii_count >= 4):
            found.append((ascii_count / len(text), codec))
    return [codec for _, codec in sorted(found, reverse=True)]


def _sample_beyond_ascii(data: bytes) -> bytes:
    """Stretches from all through `data` that are not plain ASCII, cut between characters where possible."""
    starts = list(range(0, len(data), _WINDOW_BYTES))
    starts = starts[: -1 : len(starts) // _MAX_WINDOWS_SEEN + 1] + starts[-1:]
    starts = [start for start in starts if not data[start : start + _WINDOW_BYTES].isascii()]
    return b"".join(
        data[_boundary(data, start) : _boundary(data, start + _WINDOW_BYTES)]
        for start in starts[:: len(starts) // _MAX_WINDOWS_KEPT + 1]
    )


def _boundary(data: bytes, offset: int) -> int:
    """The offset just after the last space or line end before `offset`, if one is near."""
    if offset >= len(data):
        return len(data)
    found = max(data.rfind(gap, max(0, offset - 1024), offset) for gap in b" \n\r")
    return found + 1 if found >= 0 else offset


def _is_mostly_utf8(sample: bytes) -> bool:
    """Whether `sample` is UTF-8, give or take stray bytes. Code pages seldom form UTF-8 by chance."""
    text = sample.decode("utf-8", "replace")
    if "\ufffd" not in text:
        return True
    text = sample.decode("utf-8", "surrogateescape")
    stray = re.compile("[\udc80-\udcff]")
    runs = re.findall("[^\x00-\x7f]+", text)
    stray_count = len(stray.findall(text))
    spoilt_run_count = sum(stray.search(run) is not None for run in runs)
    return 2 * stray_count <= sum(map(len, runs)) or 3 * spoilt_run_count <= 2 * len(runs)
