"""What the numbers and the title of an axis say."""

import re
import unicodedata
from collections.abc import Sequence

# In knots.
_FASTEST = 50.0
_USUAL_TOP_SPEEDS = (11.0, 32.0)

_GROUPED = re.compile(r"([1-9]\d{0,2}(?:[,.' ’]\d{3})+)(?:[.,]00?)?")
_PLAIN = re.compile(r"(\d{1,6}(?:[.,]\d{1,2})?)([kK]?)")
_WITH_A_UNIT = re.compile(r"(?i)(.*\d) ?(kn|kts?|knots|kw|mw|ps)")
_KNOTS = re.compile(
    r"(?i)(?<![a-z])(?:kn|kts?|knots?|knoten|n[oœ]e?uds|nudos|nodi|knop|knopen)(?![a-z])|节|ノット|노트"
)
_SPEED = re.compile(r"(?i)(?:ship'?s? |vessel )?(?:speed|velocity)\W*(?:v ?s?\W*)?|v ?s")
_OTHER_SPEED = re.compile(r"(?i)m/s|km/h|rpm|r/min|min-1|froude")
_POWER = re.compile(r"(?i)power|output|leistung|puissance|[bs]hp|功率|出力|馬力")
_UNITS = {"kw": 1.0, "mw": 1000.0, "ps": 0.7355, "cv": 0.7355, "hp": 0.7457}
_UNIT = re.compile(r"(?i)(?<![a-wyz])(kw|mw|ps|cv|hp)(?![a-z])")
_TIMES = re.compile(r"(?i)(?<![\d.,])(?:(?:10[ ^]?|1e\+?0?)([234])|1[,. ]?(0{1,4}))(?![\d%])|(thousand|'000)")
_MULTIPLIER = re.compile(r"(?i)\W*(?:[x×] ?10[\d,³⁴^ ]*|[1l]e\+?0?[234])\W*")


def _bare(text: str) -> str:
    return unicodedata.normalize("NFKC", text).strip(" -_一—–")


def number_of(text: str) -> float | None:
    text = _bare(text)
    if with_a_unit := _WITH_A_UNIT.fullmatch(text):
        text = with_a_unit[1]
    if grouped := _GROUPED.fullmatch(text):
        return float(re.sub(r"\D", "", grouped[1]))
    plain = _PLAIN.fullmatch(text)
    return float(plain[1].replace(",", ".")) * (1000 if plain[2] else 1) if plain else None


def unit_of(numbers: Sequence[str]) -> str:
    """The unit that most numbers of a scale carry, as in "12 kn"."""
    units = [found[2] for text in numbers if (found := _WITH_A_UNIT.fullmatch(_bare(text)))]
    return max(units, key=units.count) if 2 * len(units) > len(numbers) else ""


def names_knots(title: str) -> bool:
    return bool(_KNOTS.search(title))


def names_a_unit(title: str) -> bool:
    return names_knots(title) or bool(_UNIT.search(title))


def names_both_axes(texts: Sequence[str]) -> bool:
    short = [text for text in texts if len(text) < 45]
    return any(map(names_knots, short)) and any(map(_POWER.search, short))


def is_a_multiplier(text: str) -> bool:
    return bool(_MULTIPLIER.fullmatch(text))


def is_speed(title: str, highest: float) -> bool:
    if names_knots(title):
        return not _OTHER_SPEED.search(title) and highest <= _FASTEST
    return bool(_SPEED.fullmatch(title.strip())) and _USUAL_TOP_SPEEDS[0] <= highest <= _USUAL_TOP_SPEEDS[1]


def to_kilowatts(title: str) -> float | None:
    """ "BHP" alone names no unit: yards use it for brake power in kW, PS or hp."""
    # In "Ps [kW]" the first is the symbol for shaft power.
    title = re.sub(r"(?i)\bps(?=\W+(?:[x×]? ?1[0,^3 ]+)?[km]w)", "", title)
    title = re.sub(r"(?i)metric [bs]?hp|[bs]?hp\W+metric", "PS", title).replace("千瓦", " kW ")
    units = {_UNITS[unit.lower()] for unit in _UNIT.findall(title)}
    if len(units) != 1 or re.search(r"(?i)kwh", title):
        return None
    times = _TIMES.search(re.sub(r"\ble(?=\d)", "1e", title))
    zeros = 0 if not times else int(times[1]) if times[1] else len(times[2] or "000")
    return float(units.pop() * 10**zeros)
