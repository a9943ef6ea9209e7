import unicodedata

from editor.text.visible import visible


def test_nothing_that_commands_a_terminal_survives():
    text = "".join(map(chr, range(0x10000)))
    shown = visible(text)
    assert len(shown) == len(text)
    assert not {unicodedata.category(character) for character in shown} & {"Cc", "Cs", "Zl", "Zp"}
    assert "\u202e" not in shown


def test_placeholders_say_what_they_stand_for():
    assert visible("\x1b]0;x\x07\t\n", keep="\t\n") == "␛]0;x␇\t\n"


def test_writing_is_untouched():
    text = "Zoë\xa0“日本” 👩\u200d👧 می\u200cرود"
    assert visible(text) == text
