"""Every day that a printed date may mean."""

import calendar
import re
import unicodedata
from datetime import date

Period = tuple[date, date]
"""The first and the last day: the same for a full date, apart for a month or a year."""

_MONTHS = ("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec")
_OTHER_SPELLINGS = {"mai": 5, "okt": 10, "dez": 12, "mär": 3}


def periods_of(text: str) -> list[Period]:
    """One period for a plain date, two for one such as 01/02/2020, none for what is no date."""
    text = unicodedata.normalize("NFKC", text[:80]).lower()
    text = re.sub(r"t?\d\d:\d\d(:\d\d)?", " ", text)
    text = re.sub(r"(?<!\d)((?:19|20)\d\d)([01]\d)([0-3]\d)(?!\d)", r"\1-\2-\3", text)
    numbers = re.findall(r"[0-9]+", text)
    months = [month for word in re.findall(r"[^\W\d_]{3,}", text) if (month := _month(word))]
    readings = _with_month_name(numbers, months[0]) if months else _in_figures(numbers)
    return list(dict.fromkeys(period for reading in readings if (period := _period(*reading))))


def _month(word: str) -> int | None:
    return _MONTHS.index(word[:3]) + 1 if word[:3] in _MONTHS else _OTHER_SPELLINGS.get(word[:3])


def _with_month_name(numbers: list[str], month: int) -> list[tuple[str, int | None, int | None]]:
    match numbers:
        case [year]:
            return [(year, month, None)]
        case [year, day] if len(year) == 4:
            return [(year, month, int(day))]
        case [day, year]:
            return [(year, month, int(day))]
    return []


def _in_figures(numbers: list[str]) -> list[tuple[str, int | None, int | None]]:
    match numbers:
        case [year] if len(year) == 4:
            return [(year, None, None)]
        case [year, month] if len(year) == 4:
            return [(year, int(month), None)]
        case [month, year] if len(year) == 4:
            return [(year, int(month), None)]
        case [year, month, day] if len(year) == 4:
            return [(year, int(month), int(day))]
        case [first, second, year]:
            year_first = [(first, int(second), int(year))] if len(year) == len(first) == 2 else []
            return [(year, int(second), int(first)), (year, int(first), int(second)), *year_first]
    return []


def _period(digits: str, month: int | None, day: int | None) -> Period | None:
    year = int(digits)
    if len(digits) == 2:
        year += 2000 if year < 60 else 1900
    if not 1900 <= year <= 2100:
        return None
    try:
        if month is None:
            return date(year, 1, 1), date(year, 12, 31)
        if day is None:
            return date(year, month, 1), date(year, month, calendar.monthrange(year, month)[1])
        return date(year, month, day), date(year, month, day)
    except (ValueError, OverflowError):
        return None
