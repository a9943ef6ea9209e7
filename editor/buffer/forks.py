"""A document's forks and names, and the buffers open on them."""

import re
from contextlib import suppress
from typing import NamedTuple

from editor.buffer.buffer import Buffer
from editor.errors import BadRequest, HistoryError, require_str
from editor.history.versions import Versions
from editor.store.labels import ForkState, free_name
from editor.store.records import id_of, key_of, random_number
from editor.text.visible import visible

FIRST_FORK = "main"
MAX_NAME_CHARS = 100
_CHOICES_SHOWN = 12


class Fork(NamedTuple):
    """A named line of versions. `head` is the id of the version at which it stands."""

    name: str
    head: str
    archived: bool


def listed(choices: list[str]) -> str:
    more = len(choices) - _CHOICES_SHOWN
    return visible(", ".join(choices[:_CHOICES_SHOWN])) + (f" and {more} more" if more > 0 else "")


class Forks:
    def __init__(self, versions: Versions) -> None:
        self.versions = versions
        self.labels = versions.store.labels
        self.buffers: dict[str, Buffer] = {}

    def all(self) -> list[Fork]:
        """The first fork, then the others by name."""
        with suppress(HistoryError):
            self.labels.refresh()
        forks = [Fork(name, id_of(fork.head), fork.archived) for name, fork in self.labels.forks.items()]
        return sorted(forks, key=lambda fork: (fork.name != FIRST_FORK, fork.name))

    def state(self, name: str) -> ForkState:
        if name not in self.labels.forks:
            require_str(name, "a fork's name")
            self.labels.refresh()
        if name not in self.labels.forks:
            choices = listed([fork.name for fork in self.all()])
            raise BadRequest(f"there is no fork '{visible(name)}'; the forks are {choices}")
        return self.labels.forks[name]

    def open(self, name: str) -> Buffer:
        if name not in self.buffers:
            self.state(name)
            self.buffers[name] = Buffer(self.versions, name)
        return self.buffers[name]

    def create(self, name: str, head: int) -> None:
        self.require_free(name)
        self.labels.set_fork(name, ForkState(random_number(), head, head))

    def create_like(self, wanted: str, head: int, fork_id: int | None = None) -> str:
        """Make a fork with the wanted name or the nearest free one, which is returned."""
        name = free_name(wanted, self.labels)
        self.labels.set_fork(name, ForkState(fork_id or random_number(), head, head))
        return name

    def move(self, name: str, head: int) -> None:
        if name in self.buffers:
            self.buffers[name].go_to(head)
        else:
            self.labels.set_fork(name, self.state(name)._replace(head=head, tip=head))

    def rename(self, old: str, new: str) -> None:
        self.state(old)
        self.require_free(new)
        self.labels.rename_fork(old, new)
        self.rename_buffer(old, new)

    def rename_buffer(self, old: str, new: str) -> None:
        if old in self.buffers:
            self.buffers[new] = self.buffers.pop(old)
            self.buffers[new].fork = new

    def archive(self, name: str, archived: bool) -> None:
        self.labels.set_fork(name, self.state(name)._replace(archived=archived))

    def name_version(self, name: str, key: int) -> None:
        if self.labels.names.get(name) != key:
            self.require_free(name)
            self.labels.set_name(name, key)

    def commit_all(self) -> None:
        for buffer in self.buffers.values():
            buffer.commit()

    def require_free(self, name: str) -> None:
        require_str(name, "a name")
        if (
            not 0 < len(name) <= MAX_NAME_CHARS
            or name != name.strip()
            or "~" in name
            or not name.isprintable()
        ):
            raise BadRequest(
                f"'{visible(name[:MAX_NAME_CHARS])}' cannot be a name: use 1 to {MAX_NAME_CHARS} printable "
                "characters, without '~' or spaces at the ends"
            )
        if re.fullmatch("[0-9a-fA-F]{16}", name) and key_of(name) in self.versions.store.log:
            raise BadRequest(f"'{name}' is the id of a version; choose another name")
        self.labels.refresh()
        if name in self.labels:
            kind = "a fork" if name in self.labels.forks else "a version"
            raise BadRequest(f"'{name}' already names {kind}; choose another name")
