import random

from editor.text.fuzzy import folded, ranked


def test_a_path_matches_if_it_has_each_words_letters_in_order():
    rng = random.Random(1)

    def holds(word, path):
        letters = iter(path)
        return all(letter in letters for letter in word)

    for _ in range(300):
        paths = ["".join(rng.choices("ab/.]^\\-", k=rng.randrange(9))) for _ in range(20)]
        typed = "".join(rng.choices("ab/.]^\\- ", k=rng.randrange(4)))
        expected = [at for at, path in enumerate(paths) if all(holds(word, path) for word in typed.split())]
        assert sorted(ranked(typed, paths)) == expected


def test_whole_and_early_matches_come_first():
    best_first = ["x/tide.md", "tides.md", "low-tide.md", "tide/a.md", "timid-e.md", "t/i/d/e.md"]
    paths = best_first[::-1]
    assert [paths[at] for at in ranked("Tidé", [folded(path) for path in paths])] == best_first
    assert ranked("c1", ["chapter-13.md", "chapter-21.md", "chapter-01.md"])[0] == 2
