"""Bringing an open history up to date, before it is compared with another machine's."""

from editor.buffer.forks import Forks
from editor.file.tracked_file import TrackedFile


def catch_up(forks: Forks, file: TrackedFile) -> None:
    """Take in the file, and whatever other processes have done to the forks, open ones included."""
    forks.commit_all()
    file.look(closely=True)
    is_written = forks.versions.store.try_flush()
    file.follow_diversions()
    forks.labels.refresh()
    for name in list(forks.labels.forks) if is_written else ():
        forks.labels.release(name)
        if buffer := forks.buffers.get(name):
            forks.labels.claim(name)
            if buffer.head_key != forks.state(name).head:
                buffer.catch_up()
