"""The paper's example: strings with split, concatenate and i-th character, on the editor's rope.

Run it with `python -m examples.strings`.
"""

from time import perf_counter

from editor.rope.rope import Rope
from persistence import Graph


class Characters:
    """Measures pieces of text by their length."""

    zero = (0,)

    def size(self, piece: str) -> tuple[int]:
        return (len(piece),)

    def split(self, piece: str, offset: int) -> tuple[str, str]:
        return piece[:offset], piece[offset:]


def string(graph: Graph, text: str) -> Rope[str]:
    """A string with a node for each character. It splits and concatenates as any rope does."""
    return Rope.build(graph, Characters(), text)


def character(rope: Rope[str], index: int) -> str:
    piece, (start,) = rope.find(0, index)
    return piece[index - start]


def main() -> None:
    graph = Graph()
    text = string(graph, "confluent")
    head, tail = text.split(3)
    print("".join(tail.concat(head)), "is a rotation of", "".join(text))
    for _ in range(40):
        text = text.concat(text)
    started = perf_counter()
    found = character(text, 10**12)
    elapsed_ms = (perf_counter() - started) * 1000
    print(f"joined to itself 40 times: {text.size[0]:,} characters in {graph.vertex_count:,} node states")
    print(f"character {10**12:,} is {found!r}, found in {elapsed_ms:.2f} ms")


if __name__ == "__main__":
    main()
