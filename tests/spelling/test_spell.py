import json
import os
import random
import signal
import sys
import tomllib

import pytest

from editor import BadRequest, Book, CannotOpen, CannotSpell, Document
from editor.cli import main
from editor.cli.commands.demo import write_book, write_tour
from editor.markup.prose_words import prose_words
from editor.markup.reading import Reading
from editor.markup.registry import markup_of
from editor.spelling.checker import corrections
from editor.spelling.choices import personal_list
from editor.spelling.dictionary import Dictionary
from editor.spelling.languages import dictionary_path
from editor.steps import finish


def spelt(folder, text, name="a.md", **options):
    (folder / name).write_text(text, "utf-8")
    with Document.open(folder / name, history=False) as document:
        return document.spell(**options)


def wrong(folder, text, name="a.md", **options):
    return [each.word for each in spelt(folder, text, name, suggest=False, **options)]


@pytest.mark.parametrize(
    ("name", "text"),
    [
        (
            "a.md",
            "---\nqq: zzx\n---\n# A wrng one\n\n`zzx`es $n$th [a](zzx) <zzx> <!-- zzx -->\n\n```\nzzx\n```",
        ),
        (
            "a.md",
            "See https://zzx.org/qq, www.zzx.com, zzx@qq.org, ~/zzx/qq, zzx.py, zzx_qq and [@zzx]. wrng",
        ),
        (
            "a.md",
            "**un**likely, fishermen’s, 3rd well-wrng 日本語の 한국어 ภาษาไทย слово, ma\xadde.",
        ),
        ("a.md", "[zzx], zzx+k and [^zzx] wrng...and so\n\n[zzx]: http://zzx\n\n    zzx\n"),
        (
            "a.tex",
            "\\usepackage{zzx}\n\\begin{document}\n\\zzx \\cite{zzx} $zzx$ \\emph{wrng} \\LaTeX % zzx\n",
        ),
        (
            "a.tex",
            "\\verb|zzx| \\label{zzx} hy\\-phen\n\\begin{align}\nzzx\n\\end{align}\nwrng\\footnote{Yes}",
        ),
        ("a.rst", "A ``zzx`` :math:`zzx` zzx_ wrng::\n\n    zzx\n"),
        ("a.org", "#+zzx: qq\n* A wrng =zzx= [[zzx]]\n#+begin_src\nzzx\n#+end_src\n"),
        ("a.typ", '#set zzx(qq: "zzx")\nA $zzx$ `zzx` @zzx wrng // zzx\n'),
        ("COMMIT_EDITMSG", "Mend the wrng thing\n\n# zzx\n"),
    ],
)
def test_only_prose_is_checked(tmp_path, name, text):
    [found] = spelt(tmp_path, text, name, suggest=False)
    assert text.split("\n")[found.line][found.column : found.stop_column] == found.word == "wrng"


@pytest.mark.parametrize("name", ["a.py", "a.diff"])
def test_code_is_refused(tmp_path, name):
    with pytest.raises(BadRequest, match="only prose"):
        wrong(tmp_path, "wrng", name)


def test_every_word_is_where_it_is_said_to_be_and_a_correction_reads_right():
    chance, markup = random.Random(1), markup_of("a.tex")
    pieces = [*"abcé  -’\n", "\\'e", "\\emph{ab}", "{", "}", "$x$", "\\-", "--", "%", "日"]
    for _ in range(300):
        lines = "".join(chance.choices(pieces, k=12)).split("\n")
        for word in prose_words(Reading(markup, lines, markup.start)):
            line = lines[word.line]
            written = [line[slice(*word.place_of(at))] for at in range(len(word.text))]
            assert all(
                a in (b, {"é": "\\'e", "0": "$x$"}.get(b)) or a[0] == "$"
                for a, b in zip(written, word.text, strict=True)
            )
    line = "a \\textbf{re}cieve caf\\'ee"
    for word, right in zip(
        [*prose_words(Reading(markup, [line], markup.start))][:0:-1], ["café", "receive"], strict=True
    ):
        for start, stop, text in corrections(word, right)[::-1]:
            line = line[:start] + text + line[stop:]
    assert line == "a \\textbf{re}ceive caf\\'e"


def test_a_name_used_often_is_accepted_and_offered_but_a_habit_is_not(tmp_path):
    text = "Queequeg, Queequeg’s and Queequeg. QUEEQUEG! Queequg. Daggoo. " + "Teh teh THe. " * 3
    found = spelt(tmp_path, text)
    assert [each.word for each in found] == ["Queequg", "Daggoo", *["Teh", "teh", "THe"] * 3]
    assert found[0].suggestions[0] == "Queequeg"


def test_suggestions_keep_the_writers_apostrophe(tmp_path):
    assert "doesn’t" in spelt(tmp_path, "It dosn’t.")[0].suggestions[:3]


def test_listed_words_may_gain_a_capital_but_not_lose_one(tmp_path):
    personal_list().write_text("gallied\nDaggoo")
    with Document.open(None) as document:
        document.speller.choices.add_personal_word("Tashtego")
    assert wrong(tmp_path, "Gallied GALLIED Daggoo’s daggoo Tashtego") == ["daggoo"]


@pytest.mark.parametrize(
    ("charset", "codec"), [("UTF-8", "utf-8"), ("KOI8-R", "koi8-r"), ("microsoft-cp1251", "cp1251")]
)
def test_a_dictionary_in_any_encoding(tmp_path, install, charset, codec):
    install("ru_RU", "молоко мой кто-нибудь", charset, codec)
    [found] = spelt(tmp_path, "Молоко, кто-нибудь, мои\u0306 малоко, wrng", language="ru")
    assert (found.word, found.suggestions[0]) == ("малоко", "молоко")


def test_a_text_in_another_script_is_not_passed_in_silence(tmp_path):
    with pytest.raises(CannotSpell, match="script"):
        wrong(tmp_path, "Всё смешалось в доме")


def test_the_language_is_the_documents_then_the_books_then_the_configs(tmp_path, install, plait_home):
    for name in ("aa", "bb", "cc"):
        install(name, name * 2)
    (plait_home.parent / "config.toml").write_text('language = "aa"')
    assert wrong(tmp_path, "aaaa bbbb cccc") == ["bbbb", "cccc"]
    (tmp_path / "plait.toml").write_text('language = "bb"')
    with Document.open(tmp_path / "a.md") as document:
        assert [each.word for each in document.spell()] == ["aaaa", "cccc"]
        document.speller.choices.choose_language("cc")
    with Document.open(tmp_path / "a.md") as document:
        assert [each.word for each in document.spell()] == ["aaaa", "bbbb"]


def test_a_book_shares_names_and_words_and_writes_only_its_settings(tmp_path):
    for number in "123":
        (tmp_path / f"{number}.md").write_text("Then Queequeg" + " gallied\n" * (number == "2"))
    settings = tmp_path / "plait.toml"
    with Book.open(tmp_path) as book:
        assert [each[:5] for each in book.spell()] == [("2.md", 0, 14, 21, "gallied")]
        assert not settings.exists()
        settings.write_text("# Mine\nlanguage = 'none' # for now\n[other]\nwords = 1\n")
        book.speller.choices.choose_language("en_US")
        book.speller.choices.add_book_word("gallied")
        book.move("3.md", 0)
        assert book.spell() == []
        assert "# Mine" in settings.read_text()
        assert tomllib.loads(settings.read_text())["other"] == {"words": 1}
        settings.write_text('words = "gallied"')
        with pytest.raises(CannotOpen, match="must be a list"):
            book.spell()
    assert sorted(os.listdir(tmp_path)) == ["1.md", "2.md", "3.md", "plait.toml"]


def test_the_command(tmp_path, capsys):
    path = tmp_path / "a.md"
    path.write_text("One.\r\nWe recieve it.\r\n")
    for target in (path, tmp_path):
        assert main(["spell", str(target), "--json"]) == 1
        [row] = json.loads(capsys.readouterr().out)
        assert row.pop("suggestions")[0] == "receive"
        assert row == {"file": "a.md", "line": 2, "column": 4, "word": "recieve"}
    path.write_text("We receive it.")
    assert main(["spell", str(path)]) == 0
    assert main(["spell", str(path), "--language", "xx"]) == 2
    assert "no dictionary for 'xx', only for en_US" in capsys.readouterr().err


def test_a_missing_library_and_an_empty_dictionary_are_said(tmp_path, install, monkeypatch):
    install("xx", "")
    with pytest.raises(CannotSpell, match="holds no words"):
        wrong(tmp_path, "word", language="xx")
    monkeypatch.setitem(sys.modules, "hunspell", None)
    with pytest.raises(CannotSpell, match="chunspell"):
        wrong(tmp_path, "word")


def test_odd_words_get_an_answer(tmp_path):
    text = " ".join(["a-" * 90 + "zzx", "q" * 150, "q" * 5000, "e" + "\u0301" * 80 + "x", "ſﬁx"])
    assert [each.word[:3] for each in spelt(tmp_path, text)] == ["zzx", "qqq", "e\u0301\u0301", "ſﬁx"]


def test_the_process_comes_back_if_killed_and_ends_with_its_input():
    dictionary = Dictionary(dictionary_path("en"))
    finish(dictionary.check(["one"]))
    dictionary._process.send_signal(signal.SIGKILL)
    finish(dictionary.check(["two", "twwo"]))
    assert dictionary.verdicts == {"one": "right", "two": "right", "twwo": "wrong"}
    dictionary._process.stdin.close()
    assert dictionary._process.wait(10) == 0
    dictionary.close()


def test_a_word_that_hangs_hunspell_is_given_up(tmp_path, monkeypatch):
    path = dictionary_path("en")
    (tmp_path / "hunspell.py").write_text(
        "import signal\n"
        "class Hunspell:\n"
        "    def __init__(self, *_): pass\n"
        "    def spell(self, word):\n"
        "        if word == 'hang' and signal.setitimer(signal.ITIMER_PROF, 0.01)[0] < 3:\n"
        "            while True: pass\n"
        "        return True\n"
    )
    monkeypatch.setenv("PYTHONPATH", str(tmp_path))
    dictionary = Dictionary(path)
    finish(dictionary.check(["one", "hang", "two"]))
    dictionary.close()
    assert dictionary.verdicts == {"one": "right", "hang": "wrong", "two": "right"}


def test_the_tour_has_only_the_mistake_that_it_teaches_with(tmp_path):
    write_tour(tmp_path / "tour.md")
    write_book(tmp_path / "keeper")
    with Document.open(tmp_path / "tour.md") as tour, Book.open(tmp_path / "keeper") as book:
        assert [each.word for each in (*tour.spell(), *book.spell())] == ["sentance"]
