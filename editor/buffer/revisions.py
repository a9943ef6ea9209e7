"""REV: a fork, a version's name, an id or its unique prefix, `REV~N`, or a time."""

import re
import time
from itertools import islice

from editor.buffer.forks import Forks, listed
from editor.errors import BadRequest, TooEarly
from editor.store.records import id_of, key_of
from editor.text.visible import visible

_ID = re.compile("[0-9a-fA-F]{1,16}")
_STEPS_BACK = re.compile("(.*)~([0-9]{0,18})", re.DOTALL)
_ID_DIGITS = 16


def resolve(forks: Forks, rev: str, head: int) -> int:
    """The key of a version. Times, and a bare `~N`, look back from `head`.

    O(1) for a name or a whole id, O(versions) for a prefix, and O(steps) to look back.
    """
    labels, log = forks.labels, forks.versions.store.log
    is_id = _ID.fullmatch(rev)
    if is_id and len(rev) == _ID_DIGITS and rev not in labels and key_of(rev) in log:
        return key_of(rev)
    if rev in forks.buffers:
        forks.buffers[rev].commit()
    else:
        labels.refresh()
    if rev in labels.forks:
        return labels.forks[rev].head
    if rev in labels.names:
        return labels.names[rev]
    if back := _STEPS_BACK.fullmatch(rev):
        return _step_back(forks, resolve(forks, back[1], head) if back[1] else head, int(back[2] or 1), rev)
    if is_id:
        prefix = rev.lower()
        ids = [each for each in map(id_of, log.all_keys()) if each.startswith(prefix)]
        if len(ids) == 1:
            return key_of(ids[0])
        if ids:
            raise BadRequest(f"'{rev}' begins several ids: {listed(sorted(ids))}; give more of it")
    return _at_time(forks, rev, head)


def _step_back(forks: Forks, key: int, steps: int, rev: str) -> int:
    line = [version.key for version in islice(forks.versions.first_parents(key), steps + 1)]
    if len(line) <= steps:
        raise BadRequest(
            f"'{visible(rev)}' is before the beginning; you can go back by up to ~{len(line) - 1}"
        )
    return line[-1]


def _at_time(forks: Forks, rev: str, head: int) -> int:
    from editor.text.times import describe_time, parse_time

    now_s = time.time()
    time_s = parse_time(rev, now_s)
    if time_s is None:
        choices = listed([fork.name for fork in forks.all()] + sorted(forks.labels.names))
        raise BadRequest(
            f"no version is '{visible(rev)}'; give one of {choices}, an id, REV~N, or a time ('2h ago')"
        )
    for version in forks.versions.first_parents(head):
        if version.time_us <= time_s * 1e6:
            return version.key
    began = describe_time(version.time_us / 1e6, now_s)
    raise TooEarly(f"there is no version as old as '{visible(rev)}': the history began {began}", version.id)
