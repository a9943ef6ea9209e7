"""Small documents, spelt with one letter a paragraph."""

TEXTS = {
    "A": "The tide went out before dawn. It left the boats leaning in the mud.",
    "a": "The tide went out before noon. It left the boats leaning in the mud.",
    "á": "The tide went out before dusk. It left the boats leaning in the mud.",
    "B": "Gulls walked between them, looking for crabs.",
    "b": "Herons walked between them, looking for crabs.",
    "C": "Nobody rang the harbour bell that morning.",
    "D": "By nine the whole village knew why.",
    "E": "Old Marten alone stayed in his bed.",
    "X": "A stranger came down the coast road carrying a lamp.",
    "x": "A pedlar came down the coast road carrying a lamp.",
    "Y": "Rain began, thin and cold, from over the marsh.",
}
IDS = {"a": "A", "á": "A", "b": "B", "x": "X"}


def doc(letters):
    """One paragraph a letter; a small letter is a rewording, under the same id."""
    ends = ["\n\n"] * (len(letters) - 1) + ["\n"]
    return [
        (IDS.get(letter, letter), TEXTS[letter] + end) for letter, end in zip(letters, ends, strict=False)
    ]
