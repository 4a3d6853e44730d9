"""Figures, names and options as they appear in messages."""

import math
import re
import shlex
from collections.abc import Iterable

from verify.quantities import QUANTITIES, label_of
from verify.report import Reading, Value

THIN_MARGIN = 0.005
_MOST_DECIMALS = 9
_TYPE_LABELS = {
    "lng_carrier": "LNG carrier",
    "ro_ro_cargo_ship": "ro-ro cargo ship",
    "ro_ro_passenger_ship": "ro-ro passenger ship",
}


def figure(value: float) -> str:
    """A number in a line of working."""
    return f"{value:.7g}" if abs(value) < 1e6 else f"{value:.10g}"


def decimals_of(reading: Reading) -> int:
    """How many decimals show the value as it was printed."""
    value = float(reading.value)
    printed = round(-math.log10(2 * reading.half_step)) if 0 < reading.half_step < 1e9 else 0
    needed = next((places for places in range(7) if abs(round(value, places) - value) < 1e-9), max(printed, 2))
    return min(max(printed, needed, 0), _MOST_DECIMALS)


def with_unit(name: str, text: str) -> str:
    quantity = QUANTITIES.get(name.partition(".")[0])
    unit = quantity.unit if quantity else ""
    # The index is per tonne or per GT, and reads better bare.
    if not unit or unit.startswith("g CO2") or name == "capacity":
        return text
    return f"{text}{unit}" if unit == "%" else f"{text} {unit}"


def printed(name: str, reading: Reading) -> str:
    """The file's value, with its unit."""
    value = reading.value
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, str):
        return type_label(value) if name == "ship_type" else value
    if not abs(value) < 1e12:
        return with_unit(name, f"{value:g}")
    # The value keeps fewer decimals than a spreadsheet may print.
    if re.fullmatch(r"[0-9]+\.[0-9]{10,}", reading.text) and abs(float(reading.text) - value) < 1e-9:
        return with_unit(name, reading.text)
    return with_unit(name, f"{value:,.{decimals_of(reading)}f}")


def ours(name: str, value: float, beside: Reading | None = None) -> str:
    """Our value with its unit, fine enough to be told from the file's."""
    places = max(0, 3 - math.floor(math.log10(abs(value)))) if value else 0
    if beside is not None:
        places = max(places, decimals_of(beside))
        while places < _MOST_DECIMALS and round(value, places) == round(float(beside.value), places):
            places += 1
    text = f"{value:,.{min(places, _MOST_DECIMALS)}f}"
    exact = abs(round(value, places) - value) < 1e-9
    return with_unit(name, text.rstrip("0").rstrip(".") if exact and "." in text else text)


def _digits_that_differ(first: float, second: float) -> int:
    return next((digits for digits in range(4, 18) if f"{first:.{digits}g}" != f"{second:.{digits}g}"), 4)


def distinct(first: float, second: float) -> tuple[str, str]:
    """Both figures, to as many digits as tell them apart."""
    digits = _digits_that_differ(first, second)
    return f"{first:#.{digits}g}".rstrip("."), f"{second:#.{digits}g}".rstrip(".")


def told_apart(attained: float, required: float) -> tuple[str, str]:
    """Both indices to four digits, and to more where the margin is thin."""
    digits = max(_digits_that_differ(attained, required), 5 if abs(attained / required - 1) < THIN_MARGIN else 4)
    return f"{attained:#.{digits}g}", f"{required:#.{digits}g}"


def share(part: float, places: int) -> str:
    """A difference in per cent, which never reads as none."""
    return f"{part:.{places}%}" if part >= 5e-5 else "less than 0.01%"


def label(name: str) -> str:
    """The quantity's name in the middle of a sentence."""
    text = label_of(name)
    is_symbol = "_" in text.split()[0] or text.split()[0].isupper()
    if name in ("csr", "limit_permanent", "conclusion", "carries_lng", "chemical_tanker", "shuttle_tanker"):
        return f'"{text}"'
    return text if is_symbol and not text.startswith(("IMO", "EEDI")) else f"the {_lower_first(text)}"


def _lower_first(text: str) -> str:
    return text if text[:2].isupper() else text[0].lower() + text[1:]


def sentence(text: str) -> str:
    """Starts with a capital, unless it starts with a symbol such as f_i."""
    return text if text[1:2] == "_" else text[:1].upper() + text[1:]


def squeezed(text: str) -> str:
    """In lower case, with only its letters and digits."""
    return re.sub(r"[\W_]+", "", text.lower())


def type_label(ship_type: str) -> str:
    return _TYPE_LABELS.get(ship_type, ship_type.replace("_", " "))


def listed(items: Iterable[str], conjunction: str = "and") -> str:
    *first, last = items
    return f"{', '.join(first)} {conjunction} {last}" if first else last


def on_page(reading: Reading) -> str:
    return f" on page {reading.page}" if reading.page else ""


def set_option(name: str, value: Value = "VALUE") -> str:
    return f"--set {shlex.quote(f'{name}={str(value).lower() if isinstance(value, bool) else value}')}"


def confirm_option(name: str, reading: Reading) -> str:
    """The option by which a reviewer confirms the value as we read it."""
    if isinstance(reading.value, bool | str):
        return set_option(name, reading.value)
    return set_option(name, f"{reading.value:.{decimals_of(reading)}f}")


def accept_option(code: str, quantity: str | None = None) -> str:
    return set_option("accept", f"{code}:{quantity}" if quantity else code)
