"""Numbers of things, in words."""


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'s' * (count != 1)}"


def numbered_lines(start: int, stop: int) -> str:
    """Lines start..stop as a writer counts them, from 1."""
    return f"line {stop}" if stop - start == 1 else f"lines {start + 1}-{stop}"
