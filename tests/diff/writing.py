"""Generated prose for the property tests. Every content word is unique, so a test can follow each one."""

import copy
import random
import re
import textwrap

FILLERS = ("the", "of", "and", "a", "to", "in", "it", "was")
STYLES = ("markdown", "latex", "wrapped", "chinese")


class Writer:
    """Makes paragraphs as lists of sentences, which are lists of words, and lays them out in a style."""

    def __init__(self, seed, style="wrapped"):
        self.random = random.Random(seed)
        self.style = style
        self._used = set(FILLERS)
        self._characters = dict(zip(FILLERS, "的了和一到在它是", strict=True))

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
        if self.style == "chinese":
            text = "".join("".join(map(self._in_chinese, words)) + "。" for words in paragraph)
            return "\n".join(text[at : at + width // 2] for at in range(0, len(text), width // 2)) + "\n\n"
        sentences = [" ".join(map(self._dress, words)) + "." for words in paragraph]
        if self.style == "latex":
            return "\n".join(sentences) + "\n\n"
        if self.style == "markdown":
            return " ".join(sentences) + "\n\n"
        return textwrap.fill(" ".join(sentences), width) + "\n\n"

    def texts(self, count):
        return [self.lay_out(self.paragraph()) for _ in range(count)]

    def words_in(self, text):
        """The words that a text of this style stands for, in order."""
        words = {characters[0]: f" {word} " for word, characters in self._characters.items()}
        return re.findall(r"[a-z]+", text.translate(str.maketrans(words)).replace("emph", ""))

    def _in_chinese(self, word):
        """Two characters that no other word has."""
        first = 0x8000 + 2 * len(self._characters)
        return self._characters.setdefault(word, chr(first) + chr(first + 1))

    def _dress(self, word):
        if word.startswith("z"):
            return {"latex": f"\\emph{{{word}}}", "markdown": f"**{word}**", "wrapped": f"{word},"}[
                self.style
            ]
        return word


class Draft:
    """A document as paragraphs of sentences of words, with the things that a writer does to one."""

    def __init__(self, writer, count):
        self.writer, self.random = writer, writer.random
        self.paragraphs = [self.new_paragraph(writer.paragraph()) for _ in range(count)]

    def new_paragraph(self, sentences):
        return {"id": self.writer.word(), "sentences": sentences, "width": 60}

    def fork(self):
        fork = copy.copy(self)
        fork.paragraphs = copy.deepcopy(self.paragraphs)
        return fork

    def listed(self, with_ids=True):
        texts = [self.writer.lay_out(each["sentences"], each["width"]) for each in self.paragraphs]
        texts[-1] = texts[-1][:-1]
        ids = [each["id"] if with_ids else object() for each in self.paragraphs]
        return list(zip(ids, texts, strict=True))

    def text(self):
        return joined(self.listed())

    def any_sentences(self):
        return self.random.choice(self.paragraphs)["sentences"]

    def insert(self, items, item):
        items.insert(self.random.randint(0, len(items)), item)

    def take(self, items):
        return items.pop(self.random.randrange(len(items))) if len(items) > 1 else None

    def replace_word(self):
        words = self.random.choice(self.any_sentences())
        words[self.random.randrange(len(words))] = self.writer.word()

    def add_word(self):
        self.insert(self.random.choice(self.any_sentences()), self.writer.word())

    def delete_word(self):
        self.take(self.random.choice(self.any_sentences()))

    def add_sentence(self):
        self.insert(self.any_sentences(), self.writer.sentence())

    def delete_sentence(self):
        self.take(self.any_sentences())

    def move_sentence(self):
        if sentence := self.take(self.any_sentences()):
            self.insert(self.any_sentences(), sentence)

    def add_paragraph(self):
        self.insert(self.paragraphs, self.new_paragraph(self.writer.paragraph()))

    def delete_paragraph(self):
        self.take(self.paragraphs)

    def move_paragraph(self):
        if paragraph := self.take(self.paragraphs):
            self.insert(self.paragraphs, paragraph)

    def rewrap(self):
        self.random.choice(self.paragraphs)["width"] = self.random.randint(30, 100)

    def split(self):
        at = self.random.randrange(len(self.paragraphs))
        sentences = self.paragraphs[at]["sentences"]
        if len(sentences) > 1:
            cut = self.random.randrange(1, len(sentences))
            self.paragraphs.insert(at + 1, self.new_paragraph(sentences[cut:]))
            del sentences[cut:]

    def join(self):
        if len(self.paragraphs) > 1:
            at = self.random.randrange(len(self.paragraphs) - 1)
            self.paragraphs[at]["sentences"] += self.paragraphs.pop(at + 1)["sentences"]

    def revise(self, count, actions=None):
        for _ in range(count):
            getattr(self, self.random.choice(actions or ACTIONS))()
        return self


ACTIONS = [
    *("replace_word", "add_word", "delete_word", "add_sentence", "delete_sentence", "move_sentence"),
    *("add_paragraph", "delete_paragraph", "move_paragraph", "rewrap", "split", "join"),
]


def joined(paragraphs):
    return "".join(paragraph[1] for paragraph in paragraphs)
