"""One typed value of a ship file, checked and brought to its quantity's unit."""

import datetime
import difflib
import re
import unicodedata
from collections.abc import Iterable

from extractors.units import Unit, unit_at
from verify.checks.inputs import LIMITS, is_possible
from verify.dates import periods_of
from verify.quantities import QUANTITIES
from verify.report import Value

_DIMENSIONS = {
    "kW": ("power",),
    "g/kWh": ("sfc",),
    "kJ/kWh": ("heat",),
    "kJ/kg": ("calorific",),
    "kg/m3": ("density",),
    "kn": ("speed",),
    "t": ("mass", "deadweight"),
    "m": ("length",),
    "m3": ("volume",),
    "%": ("percent",),
    "%/day": ("percent",),
}
_FRACTIONS = ("eta_", "tank_filling", "reliquefied_share", "f_eff", "f_aeeff")
_WHOLE = ("n_me", "crane_count", "phase")
_NUMBER = re.compile(r"([-+]?[0-9]+(?:[ _][0-9]{3})*(?:\.[0-9]+)?)\s*(.*)", re.DOTALL)
_OTHER_NAMES = {
    **dict.fromkeys(("mdo", "mgo", "diesel_oil", "gas_oil"), "diesel"),
    "heavy_fuel_oil": "hfo",
    "light_fuel_oil": "lfo",
    "containership": "container_ship",
    "oil_tanker": "tanker",
}


class ShipFileError(ValueError):
    """The ship file cannot be used. The message names the key and the cause."""


def nearest(word: str, known: Iterable[str]) -> str:
    """A sentence that offers the likeliest right word, or else all of them."""
    words = list(known)
    close = difflib.get_close_matches(word.lower(), words, n=1)
    return f"Did you mean {close[0]}?" if close else f"Known: {', '.join(words)}."


def typed_value(name: str, raw: object, where: str) -> Value:
    quantity = QUANTITIES[name]
    match quantity.kind, raw:
        case "number", _:
            return _number(name, raw, where)
        case "flag", bool(flag):
            return flag
        case "flag", _:
            raise ShipFileError(f"{where} must be true or false, without quotes.")
        case "choice", str(text):
            choices = {_plain_word(choice): choice for choice in quantity.choices}
            word = _OTHER_NAMES.get(_plain_word(text), _plain_word(text))
            if word not in choices:
                raise ShipFileError(f'{where} is "{text}", which is not known. {nearest(word, quantity.choices)}')
            return choices[word]
        case "date", datetime.date() | str() | int():
            if not periods_of(str(raw)):
                raise ShipFileError(f'{where} is "{raw}", which is no date. Write it like 2021-03-25.')
            return str(raw)
        case "text", str() | int() if not isinstance(raw, bool):
            return str(raw).strip()
    raise ShipFileError(f"{where} must be {'a date' if quantity.kind == 'date' else 'text in quotes'}.")


def _plain_word(text: str) -> str:
    return re.sub(r"[\s_-]+", "_", unicodedata.normalize("NFKC", text).strip().lower())


def _number(name: str, raw: object, where: str) -> float:
    unit = QUANTITIES[name].unit
    if isinstance(raw, str):
        value = _with_unit(name, raw, where)
    elif isinstance(raw, int | float) and not isinstance(raw, bool) and abs(raw) < 1e15:
        value = float(raw)
    else:
        raise ShipFileError(f"{where} must be a number{f' in {unit}' if unit else ''}.")
    if not is_possible(name, value):
        low, high = LIMITS.get(name, (0, 1e9))
        raise ShipFileError(f"{where} is {value:g}, but it must lie between {low:g} and {high:g} {unit}".rstrip() + ".")
    if name in _WHOLE and not value.is_integer():
        raise ShipFileError(f"{where} must be a whole number.")
    return value


def _with_unit(name: str, text: str, where: str) -> float:
    match = _NUMBER.fullmatch(unicodedata.normalize("NFKC", text).strip())
    if match is None or re.match(r"[,.'0-9]", match[2]):
        raise ShipFileError(f'{where} is "{text}". Write a number with a decimal point and no thousands mark.')
    value, spelling = float(re.sub("[ _]", "", match[1])), match[2]
    if not spelling:
        return value
    found = unit_at(spelling, 0)
    unit, expected = found[0] if found and found[1] == len(spelling) else Unit("unknown"), QUANTITIES[name].unit
    if unit.dimension in _DIMENSIONS.get(expected, ()) or (name, unit.dimension) == ("gt", "tonnage"):
        return value * unit.factor
    if unit.dimension == "percent" and name.startswith(_FRACTIONS):
        return value / 100
    hint = " Give it as gas_heat_rate." if unit.dimension == "heat" else ""
    takes = f"takes {expected}" if expected else "has no unit"
    raise ShipFileError(f'{where} is given in "{spelling}", but it {takes}.{hint}')
