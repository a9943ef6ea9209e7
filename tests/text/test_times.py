from datetime import UTC, datetime

import pytest

from editor.text.times import describe_time, parse_time


def at(iso):
    return datetime.fromisoformat(iso).timestamp()


NOW_S = at("2025-06-11 15:30")  # a Wednesday


@pytest.mark.parametrize(
    ("words", "expected"),
    [
        ("now", "2025-06-11 15:30"),
        ("2h ago", "2025-06-11 13:30"),
        ("30s ago", "2025-06-11 15:29:30"),
        ("1h30m ago", "2025-06-11 14:00"),
        ("An hour and 5 minutes ago", "2025-06-11 14:25"),
        ("2 days ago", "2025-06-09 15:30"),
        ("last week", "2025-06-04 15:30"),
        ("yesterday", "2025-06-10 23:59:59"),
        ("yesterday at 9pm", "2025-06-10 21:00:59"),
        ("14:02", "2025-06-11 14:02:59"),
        ("16:00", "2025-06-10 16:00:59"),
        ("monday 12am", "2025-06-09 00:00:59"),
        ("2025-03-03", "2025-03-03 23:59:59"),
        ("2025-03-03T10:20:30", "2025-03-03 10:20:30"),
        ("2025-03-03T10:20:30Z", "2025-03-03 10:20:30+00:00"),
        ("2025-03-03 10:20:30.5+02:00", "2025-03-03 08:20:30+00:00"),
        ("March 3, 2024", "2024-03-03 23:59:59"),
        ("25 dec", "2024-12-25 23:59:59"),
    ],
)
def test_parsing(words, expected):
    assert int(parse_time(words, NOW_S)) == at(expected)


@pytest.mark.parametrize(
    "words",
    ["", "main", "2d", "20250303", "ago", "chicago", "2 eons ago", "2025-13-01", "25:00", "0000-01-01"],
)
def test_names_and_ids_are_not_times(words):
    assert parse_time(words, NOW_S) is None


@pytest.mark.parametrize(
    ("then", "words"),
    [
        ("2025-06-11 15:29:30", "just now"),
        ("2025-06-11 14:02:10", "14:02"),
        ("2025-06-10 14:02", "yesterday 14:02"),
        ("2025-03-03 08:00", "3 Mar 08:00"),
        ("2024-03-03 08:00", "3 Mar 2024 08:00"),
    ],
)
def test_a_description_reads_back_as_a_time_that_includes_it(then, words):
    assert describe_time(at(then), NOW_S) == words
    assert 0 <= parse_time(words, NOW_S) - at(then) < 86400


def test_an_iso_time_is_exact():
    assert parse_time(datetime.fromtimestamp(1e9 + 0.25, UTC).isoformat(), NOW_S) == 1e9 + 0.25
