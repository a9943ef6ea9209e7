"""Generated prose for the property tests. Every content word is unique, so a test can follow each one."""

import random
import textwrap

FILLERS = ("the", "of", "and", "a", "to", "in", "it", "was")
STYLES = ("markdown", "latex", "wrapped")


class Writer:
    """Makes paragraphs as lists of sentences, which are lists of words, and lays them out in a style."""

    def __init__(self, seed, style="wrapped"):
        self.random = random.Random(seed)
        self.style = style
        self._used = set(FILLERS)

    def word(self):
        while True:
            word = "".join(self.random.choices("bcdfghklmnprstvz", k=self.random.randint(4, 8)))
            if word not in self._used:
                self._used.add(word)
                return word

    def sentence(self):
        length = self.random.randint(6, 14)
        middle = [
            self.random.choice(FILLERS) if self.random.random() < 0.3 else self.word() for _ in range(length)
        ]
        return [self.word(), *middle, self.word()]

    def paragraph(self):
        return [self.sentence() for _ in range(self.random.randint(2, 4))]

    def lay_out(self, paragraph, width=60):
        sentences = [" ".join(map(self._dress, words)) + "." for words in paragraph]
        if self.style == "latex":
            return "\n".join(sentences) + "\n\n"
        if self.style == "markdown":
            return " ".join(sentences) + "\n\n"
        return textwrap.fill(" ".join(sentences), width) + "\n\n"

    def texts(self, count):
        return [self.lay_out(self.paragraph()) for _ in range(count)]

    def _dress(self, word):
        if word.startswith("z"):
            return {"latex": f"\\emph{{{word}}}", "markdown": f"**{word}**", "wrapped": f"{word},"}[
                self.style
            ]
        return word
