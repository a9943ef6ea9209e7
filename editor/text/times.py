"""Times as a writer says them, in the local time zone."""

import re
from datetime import date, datetime, time, timedelta

_DAY_S = 86400
_UNITS_S = {
    **dict.fromkeys(("s", "sec", "second"), 1),
    **dict.fromkeys(("m", "min", "minute"), 60),
    **dict.fromkeys(("h", "hr", "hour"), 3600),
    **dict.fromkeys(("d", "day"), _DAY_S),
    **dict.fromkeys(("w", "wk", "week"), 7 * _DAY_S),
    **dict.fromkeys(("mo", "month"), 30 * _DAY_S),
    **dict.fromkeys(("y", "yr", "year"), 365 * _DAY_S),
}
_WEEKDAYS = ("monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday")
_MONTHS = (
    *("january", "february", "march", "april", "may", "june"),
    *("july", "august", "september", "october", "november", "december"),
)


def parse_time(words: str, now_s: float) -> float | None:
    """The Unix time that `words` name, or None if they name none.

    Understands "2h ago", "last week", "yesterday", "monday 9am", "14:02", "3 Mar 2025" and ISO dates.
    A day, minute or second stands for its last moment, so that "the text as of then" includes its work.
    """
    words = " ".join(words.lower().split())
    if words in ("now", "just now"):
        return now_s
    try:
        if words.endswith("ago") or words.removeprefix("last ") in ("hour", "week", "month", "year"):
            return now_s - _span_s(re.sub(r"^last ", "1 ", words).removesuffix("ago"))
        if re.fullmatch(r"\d{4}-\d\d-\d\d[t ]\d\d:\d\d.*(z|[+-]\d\d(:?\d\d)?|\.\d+)", words):
            moment = datetime.fromisoformat(words.upper())
            return moment.timestamp() + (0 if "." in words else 0.999999)
        return _moment(words, datetime.fromtimestamp(now_s)).timestamp()
    except (ValueError, LookupError, OverflowError, OSError):
        return None


def _span_s(words: str) -> float:
    part = r"(\d+(?:\.\d+)?|an? |one ) ?([a-z]+?)s?(?![a-z])[ ,]*(?:and )?"
    if not words or re.sub(part, "", words):
        raise ValueError(words)
    return sum(
        (float(count) if count[0].isdigit() else 1) * _UNITS_S[unit]
        for count, unit in re.findall(part, words)
    )


def _moment(words: str, now: datetime) -> datetime:
    clock = re.search(
        r"(?:^|,? (?:at )?|(?<=\d)t)(\d\d?)(?=:| ?[ap]m)(?::(\d\d))?(?::(\d\d))? ?([ap]m)?$", words
    )
    if clock is None:
        return datetime.combine(_day(words, now.date()), time.max)
    hour, minute = int(clock[1]), int(clock[2] or 0)
    if clock[4] and hour <= 12:
        hour = hour % 12 + (12 if clock[4] == "pm" else 0)
    time_of_day = time(hour, minute, int(clock[3] or 59), 999999)
    day = words[: clock.start()] or ("today" if time(hour, minute) <= now.time() else "yesterday")
    return datetime.combine(_day(day, now.date()), time_of_day)


def _day(words: str, today: date) -> date:
    if words in ("today", "yesterday"):
        return today - timedelta(days=words == "yesterday")
    if match := re.fullmatch(r"(\d{4})-(\d\d?)-(\d\d?)", words):
        return date(int(match[1]), int(match[2]), int(match[3]))
    if match := re.fullmatch(r"(?:last )?([a-z]{3,})", words):
        return today - timedelta(days=(today.weekday() - _index_of(match[1], _WEEKDAYS)) % 7 or 7)
    day_first = re.sub(r"^([a-z]+) (\d\d?)\b,?", r"\2 \1", words)
    if match := re.fullmatch(r"(\d\d?) ([a-z]{3,})(?: (\d{4}))?", day_first):
        month, day = _index_of(match[2], _MONTHS) + 1, int(match[1])
        return date(int(match[3] or today.year - ((month, day) > (today.month, today.day))), month, day)
    raise ValueError(words)


def _index_of(abbreviation: str, names: tuple[str, ...]) -> int:
    return [name.startswith(abbreviation) for name in names].index(True)


def describe_day(then_s: float, now_s: float) -> str:
    """A heading for the day of `then_s`: "Today", "Monday 3 March", "3 March 2025"."""
    try:
        then, now = date.fromtimestamp(then_s), date.fromtimestamp(now_s)
    except (ValueError, OverflowError, OSError):
        return "Day unknown"
    if (days_ago := (now - then).days) in (0, 1):
        return "Yesterday" if days_ago else "Today"
    day = f"{then.day} {_MONTHS[then.month - 1].title()}"
    return f"{_WEEKDAYS[then.weekday()].title()} {day}" if then.year == now.year else f"{day} {then.year}"


def describe_clock(then_s: float) -> str:
    try:
        return f"{datetime.fromtimestamp(then_s):%H:%M}"
    except (ValueError, OverflowError, OSError):
        return "--:--"


def describe_time(then_s: float, now_s: float) -> str:
    """A short form of `then_s` that `parse_time` reads back: "just now", "yesterday 14:02", "3 Mar 09:15"."""
    if abs(now_s - then_s) < 60:
        return "just now"
    try:
        then, now = datetime.fromtimestamp(then_s), datetime.fromtimestamp(now_s)
    except (ValueError, OverflowError, OSError):
        return "time unknown"
    days_ago = (now.date() - then.date()).days
    if days_ago in (0, 1):
        return f"yesterday {then:%H:%M}" if days_ago else f"{then:%H:%M}"
    day = f"{then.day} {_MONTHS[then.month - 1][:3].title()}"
    year = "" if then.year == now.year and days_ago > 0 else f" {then.year}"
    return f"{day}{year} {then:%H:%M}"
