"""Where a value stands in its line of text."""

import re
from typing import NamedTuple

from verify.report import Reading

_CONTEXT = 110


class Quote(NamedTuple):
    before: str
    value: str
    after: str


def span_in(line: str, reading: Reading) -> tuple[int, int] | None:
    """The value's place in a line: a whole number, not part of a longer one, and the nearest to its column."""
    if not reading.text.strip():
        return None
    printed = r"\s*".join(map(re.escape, reading.text.split()))
    found = list(re.finditer(rf"(?<!\d)(?<!\d[.,]){printed}(?![.,]?\d)", line)) or list(re.finditer(printed, line))
    column = reading.bbox[0] if reading.bbox else 0
    return min(found, key=lambda match: abs(match.start() - column)).span() if found else None


def quote_of(reading: Reading) -> Quote | None:
    line = reading.quote or reading.text
    if not line.strip():
        return None
    start, end = span_in(line, reading) or (0, 0)
    before, after = (re.sub(r"[ \t]+", " ", part) for part in (line[:start].lstrip(), line[end:].rstrip()))
    room = _CONTEXT if end else 3 * _CONTEXT
    return Quote(
        before if len(before) <= _CONTEXT else f"…{before[-_CONTEXT:]}",
        line[start:end],
        after if len(after) <= room else f"{after[:room]}…",
    )
