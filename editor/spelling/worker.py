"""The process that holds one Hunspell dictionary. It is run as a script, with the path of the `.dic` file.

Hunspell holds the GIL, and can think for seconds about one word. Each line that comes in is a JSON list:
"check" or "suggest", and then words. A line goes out for each word. The process ends when its input does.
"""

import codecs
import json
import os
import re
import signal
import sys
import unicodedata
from collections import Counter
from importlib import import_module

_LOAD_CPU_S = 60
_WORD_CPU_S = 2
_SAMPLES = 200


class _Hunspell:
    def __init__(self, path: str) -> None:
        folder, name = os.path.split(path.removesuffix(".dic"))
        with open(os.path.join(folder, f"{name}.aff"), "rb") as affixes:
            declared = re.search(rb"^(?:\xef\xbb\xbf)?SET\s+(?:microsoft-)?(\S+)", affixes.read(), re.M)
        self._codec = codecs.lookup(
            declared[1].decode().removesuffix("-2533") if declared else "latin-1"
        ).name
        with open(path, encoding=self._codec, errors="replace") as entries:
            lines = entries.readlines()[1:]
        scripts = Counter(
            _script(line[0]) for line in lines[:: len(lines) // _SAMPLES + 1] if line[0].isalpha()
        )
        if not scripts:
            raise ValueError("it holds no words")
        self._script = scripts.most_common(1)[0][0]
        del lines
        self._hunspell = import_module("hunspell").Hunspell(name, folder, sys.getfilesystemencoding())
        self._hunspell._dic_encoding = self._codec  # It takes a name that Python spells otherwise for ASCII.

    def check(self, word: str) -> str:
        if not any(_script(letter) == self._script for letter in word):
            return "foreign"
        try:
            # Abbreviations are listed with their full stop.
            return "right" if self._hunspell.spell(word) or self._hunspell.spell(f"{word}.") else "wrong"
        except UnicodeError:
            return "wrong"

    def suggest(self, word: str) -> list[str]:
        letters = (
            each if each.encode(self._codec, "ignore") else unicodedata.normalize("NFKD", each)
            for each in word
        )
        nearest = "".join(letters).encode(self._codec, "ignore").decode(self._codec)
        same = [nearest] if nearest and nearest != word and self._hunspell.spell(nearest) else []
        return [*same, *self._hunspell.suggest(nearest)]


def _script(letter: str) -> str:
    return unicodedata.name(letter, "").partition(" ")[0]


def _say(answer: object) -> None:
    print(json.dumps(answer), flush=True)


def main() -> None:
    signal.signal(signal.SIGPIPE, signal.SIG_DFL)
    # This timer kills even within C, and counts only time spent running, so no stop or sleep trips it.
    signal.setitimer(signal.ITIMER_PROF, _LOAD_CPU_S)
    try:
        hunspell = _Hunspell(sys.argv[1])
    except (ImportError, OSError, LookupError, ValueError) as error:
        _say(str(error))
        return
    _say("")
    for line in sys.stdin:
        request, *words = json.loads(line)
        for word in words:
            signal.setitimer(signal.ITIMER_PROF, _WORD_CPU_S)
            _say(hunspell.check(word) if request == "check" else hunspell.suggest(word))


if __name__ == "__main__":
    main()
