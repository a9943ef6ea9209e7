import pytest

from editor.markup.lists import continue_line
from editor.markup.registry import named


@pytest.mark.parametrize(
    ("before", "after"),
    [
        ("plain|", "plain\n|"),
        ("\t indented|", "\t indented\n\t |"),
        ("- one|", "- one\n- |"),
        ("  * one |two", "  * one \n  * |two"),
        ("9) nine|", "9) nine\n10) |"),
        ("- [x] done|", "- [x] done\n- [ ] |"),
        ("> quote|", "> quote\n> |"),
        ("  \\item one|", "  \\item one\n  \\item |"),
        ("- |", "\n|"),
        ("- [ ] |", "\n|"),
        ("> |", "\n|"),
        ("> - |", ">\n> |"),
        ("|- one", "\n|- one"),
        ("-| one", "-\n| one"),
        ("* * *|", "* * *\n|"),
        ("1851. A year|", "1851. A year\n|"),
        ("-dash|", "-dash\n|"),
    ],
)
def test_enter(before, after):
    line, column = before.replace("|", ""), before.index("|")
    markup = named("latex" if "item" in line else "markdown")
    cut_column, prefix = continue_line(line, column, markup, markup.scan([line], markup.start)[0][0])
    assert f"{line[:cut_column]}\n{prefix}|{line[column:]}" == after
