"""Which wording of a paragraph each other one was made from, which its neighbour in time need not be."""

from collections.abc import Callable, Sequence

from editor.history.versions import Versions
from editor.recall.passages import Passage, forerunners, wording_key
from editor.store.records import id_of, key_of


class Origins:
    """Tells which of a paragraph's wordings each was made from."""

    def __init__(self, versions: Versions, wordings: Sequence[Passage]) -> None:
        self._versions = versions
        self._by_text = {wording_key(each.text): each for each in wordings}
        self._by_version = {each.version: each for each in wordings}

    def of(self, wording: Passage, is_listed: Callable[[Passage], bool]) -> Passage | None:
        """The nearest listed wording that led to this one. May load two versions for each step back."""
        versions = self._versions
        for _ in self._by_version:
            key = key_of(wording.version)
            parents = versions[key].parents
            if not parents:
                return None
            origin = self._by_version.get(id_of(parents[0]))
            if origin is None:
                texts = forerunners(versions.text(key), wording, versions.text(parents[0]))
                origin = next(filter(None, (self._by_text.get(wording_key(each)) for each in texts)), None)
            if origin is None or is_listed(origin):
                return origin
            wording = origin
        return None
