"""The examples and the guide do what they say."""

import doctest
import random
from pathlib import Path

from examples import linked_list, strings
from persistence import Graph
from tests.persistence.shapes import lines_run

GUIDE = Path(__file__).resolve().parents[2] / "docs" / "persistence.md"


def test_the_guide_runs():
    examples = GUIDE.read_text(encoding="utf-8").replace("```", "")
    result = doctest.DocTestRunner().run(doctest.DocTestParser().get_doctest(examples, {}, "guide", None, 0))
    assert result.attempted > 10
    assert not result.failed


def test_the_examples_run(capsys):
    linked_list.main()
    strings.main()
    printed = capsys.readouterr().out
    assert "t i a l p t i a l p" in printed
    assert f"is {'confluent'[10**12 % 9]!r}" in printed


def test_lists_concatenate_like_python_lists():
    rng, graph = random.Random(0), Graph()
    lists = [(linked_list.build(graph, text), list(text)) for text in ("", "a", "bc", "def")]
    while len(lists) < 80:
        (one, head), (other, tail) = rng.choices(lists, k=2)
        if len(head + tail) < 60:
            lists.append((linked_list.concatenate(graph, one, other), head + tail))
    for version, expected in lists:
        assert list(linked_list.values(graph, version)) == expected
        assert list(linked_list.values(graph, version, backwards=True)) == expected[::-1]
    graph.check()


def test_lists_concatenate_in_constant_space_however_long():
    graph = Graph()
    version = linked_list.build(graph, "abc")
    for _ in range(200):
        version = linked_list.concatenate(graph, version, version)
    assert graph.vertex_count < 200 * 6
    assert next(linked_list.values(graph, version, backwards=True)) == "c"


def test_a_string_joined_to_itself_forty_times_is_indexed_and_split_cheaply():
    rng, graph, word = random.Random(0), Graph(), "persistence"
    text = strings.string(graph, word)
    for _ in range(40):
        text = text.concat(text)
    assert text.size == (len(word) << 40,)
    assert graph.vertex_count < 2000
    for index in (rng.randrange(text.size[0] - 20) for _ in range(20)):
        assert strings.character(text, index) == word[index % len(word)]
        assert lines_run(lambda index=index: strings.character(text, index)) < 20_000
        assert "".join(text.split(index)[1].slice(0, 11)) == (word * 2)[index % 11 :][:11]
