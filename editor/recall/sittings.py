"""A sitting: what one writer did on one fork without a long pause."""

from editor.errors import BadRequest
from editor.history.versions import Versions
from editor.store.records import Version

SITTING_GAP_US = 15 * 60 * 10**6
_NOT_WRITTEN_HERE = ("start", "git", "received", "outside", "merge")


def before_sitting(versions: Versions, head: int, fork_id: int) -> int:
    """The version from which the fork's latest sitting set out. O(its versions)."""
    later: Version | None = None
    for version in versions.first_parents(head):
        is_own = version.fork_id == fork_id and version.parents and version.kind not in _NOT_WRITTEN_HERE
        if not is_own or (
            later and (later.time_us - version.time_us >= SITTING_GAP_US or later.author != version.author)
        ):
            break
        later = version
    if later is None:
        raise BadRequest(
            "nothing has just been written on this fork; choose a version in the history instead"
        )
    return later.parents[0]


def require_earlier(versions: Versions, key: int, head: int) -> None:
    """Raise unless undoing from `head` leads to the version. O(the versions between)."""
    order = versions[key].order
    reached = next((each for each in versions.first_parents(head) if each.order <= order), None)
    if key == head or reached is None or reached.key != key:
        raise BadRequest("that is not an earlier version of this fork")
