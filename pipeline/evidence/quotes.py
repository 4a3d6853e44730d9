"""Where a value stands in its line of text."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from verify.report import Reading

_CONTEXT = 110
_OPENS = re.compile(r"(?<!\d)(?<!\d[.,])")
_CLOSES = re.compile(r"(?![.,]?\d)")


class Quote(NamedTuple):
    before: str
    value: str
    after: str


def span_in(line: str, reading: Reading) -> tuple[int, int] | None:
    """The value's place in a line: a whole number, not part of a longer one, and the nearest to its column."""
    if not reading.text.strip():
        return None
    found = list(_spans(line, reading.text.split()))
    whole = [(start, end) for start, end in found if _OPENS.match(line, start) and _CLOSES.match(line, end)]
    column = reading.bbox[0] if reading.bbox else 0
    return min(whole or found, key=lambda span: abs(span[0] - column), default=None)


def _spans(line: str, words: list[str]) -> Iterator[tuple[int, int]]:
    """Where the words follow one another, with any space or none between. A pattern per value is slow to compile."""
    start = -1
    while (start := line.find(words[0], start + 1)) >= 0:
        end = start
        for word in words:
            while line[end : end + 1].isspace():
                end += 1
            if not line.startswith(word, end):
                break
            end += len(word)
        else:
            yield start, end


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
