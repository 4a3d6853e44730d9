"""Units as files print them, each with its dimension and its factor to our own unit."""

import re
from functools import lru_cache
from typing import NamedTuple

KW_PER_PS = 0.73549875
KW_PER_HP = 0.745699872
_PER = r"\s?(?:/|per)\s?\(?\s?"
_DOT = r"[\s·*×.\-/]{0,3}"
_CO2 = r"(?:[\s\-·_(]{0,3}(?:of )?C\s?[O0][\s_]{0,2}2?\)?)"
_GRAM = r"g(?:rs?|ms?|rams?|rammes?)?\.?"
_HOUR = r"h(?:r|our)?\)?"
_TONNE = r"(?:t\s?o\s?n(?:ne)?s?|dwt|gt|tn|mt|t)"


class Unit(NamedTuple):
    dimension: str
    factor: float = 1.0


# The first that fits is taken, so compound units come first.
_SPELLINGS = [
    (
        rf"{_GRAM}{_CO2}?{_PER}(?:{_TONNE}|capacity){_DOT}(?:n\.?\s?m(?:iles?|i)?|sm|(?:nautical "
        r"|sea |n\.? ?)?m\s?i\s?(?:l\s?l?[ae]s?|glio)|海里)\)?",
        Unit("index"),
    ),
    (rf"{_GRAM}(?:[ -]fuel)?{_PER}(?:k\s?W|kilowatt){_DOT}{_HOUR}|g[ ·]kWh\^?-1", Unit("sfc")),
    (rf"kg{_PER}kW{_DOT}{_HOUR}", Unit("sfc", 1000)),
    (rf"gr?{_PER}PS{_DOT}{_HOUR}", Unit("sfc", 1 / KW_PER_PS)),
    (rf"gr?{_PER}[BS]?HP{_DOT}{_HOUR}", Unit("sfc", 1 / KW_PER_HP)),
    (rf"kJ{_PER}kW{_DOT}{_HOUR}", Unit("heat")),
    (rf"kJ{_PER}kg\)?", Unit("calorific")),
    (rf"MJ{_PER}kg\)?", Unit("calorific", 1000)),
    (rf"kg{_PER}m[\s^]{{0,2}}3\)?", Unit("density")),
    (rf"t{_PER}m[\s^]{{0,2}}3\)?", Unit("density", 1000)),
    (
        rf"(?:t|g|kg|tonnes?){_CO2}?{_PER}(?:t|g|kg|tonne)(?:[\s\-·_]{{0,2}}(?:of )?fuel)?\)?|tonnes of CO_?2",
        Unit("carbon"),
    ),
    (
        rf"(?:t|kg|g|tonnes?|tons?|mt|l|m\^?3){_CO2}?{_PER}(?:d|day|h|hr|year|yr|nm)|t[ ·-]nm/hr?|k?g{_CO2}|m/s"
        r"|[kM]Wh|kVA|kV|V|Hz|mm|bar|[hkM]Pa|ppm|TEU|CEU|t/cm"
        r"|°\s?C?|hours?|days?|years?|months?|nm|cyl(?:inders?)?|blades?|persons?|passengers|cars",
        Unit("other"),
    ),
    (r"rpm|r\.p\.m\.?|r/min|rev/min|1/min|/min|min\s?\^?\s?-\s?1", Unit("rotation")),
    (r"k\s?We?|kWm|bkW|ekW|kilowatts?|千瓦", Unit("power")),
    (r"MW|megawatts?", Unit("power", 1000)),
    (r"PS|CV|metric (?:b?hp|horsepower)|[BS]?HP \(metric\)", Unit("power", KW_PER_PS)),
    (r"[BS]?HP|(?:brake )?horsepower", Unit("power", KW_PER_HP)),
    (r"k\s?n\s?o\s?t\s?s?|kts?|kns?|nudos|n(?:oe|œ)uds|knoten|nodi|节|節|ノット|노트", Unit("speed")),
    (r"m[\s^]{0,2}3|cbm|cu\.? ?m|cubic met(?:re|er)s?", Unit("volume")),
    (
        r"(?:(?:metric )?(?:tonnes?|tons?|mt|t) ?(?:of )?(?:summer |scantling )?)?(?:dwt|tdw|tpm"
        r"|deadweight(?: tonnes| tons)?)",
        Unit("deadweight"),
    ),
    (r"long tons?|L(?: ?\. ?)?T\b(?: ?\.)?", Unit("mass", 1.0160469)),
    (r"GT|GRT|gross ton(?:nage|ne|)s?", Unit("tonnage")),
    (r"(?:metric )?(?:tonnes?|tons?)|M \. T \.|m\.?/?t(?:on(?:ne)?s?)?|tn|te|t|吨|トン|톤", Unit("mass")),
    (r"met(?:re|er)s?|mtrs?|m|米", Unit("length")),
    (r"%\s?(?:/|per )\s?d(?:ay)?|%|per ?cent|pct", Unit("percent")),
    (r"sets?|units?|off|pcs|pieces|nos|engines?|台|基|대", Unit("count")),
]
_UNIT = re.compile("(?:" + "|".join(f"({spelling})" for spelling, _ in _SPELLINGS) + r")(?![A-WYZa-wyz_]|/E\b)", re.I)
_COMPOUND = re.compile(
    r"\b(?:" + "|".join(s for s, unit in _SPELLINGS if unit.dimension in ("index", "sfc", "carbon")) + ")", re.I
)
_BRACKETED = re.compile(
    r"[(\[]\s*(?:in )?|(?:,|/|\bin)\s+|(?<!g)/(?=k[nW]\b)|\s(?=(?:kW|MW|kn|knots|kts?|g/\S+|%)\s*:?$)", re.I
)


def unit_at(text: str, start: int) -> tuple[Unit, int] | None:
    """The unit that begins at `start`, and where it ends."""
    match = _UNIT.match(text, start)
    if match is None or match.lastindex is None:
        # Unlike a letter, the sign may have a word written on to it: 75%MCR.
        return (Unit("percent"), start + 1) if text.startswith("%", start) else None
    end = match.end()
    if text[end - 1] == ")" and "(" not in match[0]:
        end -= 1
    return _SPELLINGS[match.lastindex - 1][1], end


@lru_cache(maxsize=4096)
def unit_alone(text: str) -> Unit | None:
    """The unit, if the text is nothing else."""
    bare = text.strip(" []:.").removeprefix("(").removesuffix(")").strip()
    found = unit_at(bare, 0)
    return found[0] if found and not re.search(r"[A-Za-z\d]", re.sub(r"[x×/@].{0,12}$", "", bare[found[1] :])) else None


@lru_cache(maxsize=4096)
def unit_in_label(text: str) -> Unit | None:
    """The unit in `MCR (kW)`, `MCR [kW]`, `MCR, kW` or `MCR in kW`."""
    text = text.replace("G/T", "GT")
    for opening in reversed(list(_BRACKETED.finditer(text))):
        found = unit_at(text, opening.end())
        if (
            found
            and text[opening.end() : found[1]] != "Ps"  # The symbol of a trial's power, where horsepower is PS.
            and found[0].dimension not in ("count", "deadweight", "tonnage")
            and (found[0].dimension != "other" or re.search("/|kVA", text[opening.end() : found[1]]))
        ):
            rest = text[found[1] :].lstrip()
            if not rest or rest[0] in ")],:;=x×/@" or (rest[0].isalpha() and not rest[0].isascii()):
                return found[0]
    loose = re.search(r"(?:^|(?<=[A-Za-z][ _]))(?:(?i:kW|knots|g/kWh)|MW)\b", text)
    found = unit_at(text, loose.start()) if loose else None
    return found[0] if found else None


def without_ratios(text: str) -> str:
    """Blanks out units whose letters would pass for words: the GT of g/t·nm, the fuel of t CO2/t fuel."""
    return (
        _COMPOUND.sub(lambda unit: unit[0] if unit[0] == "G/T" else " " * len(unit[0]), text) if "/" in text else text
    )
