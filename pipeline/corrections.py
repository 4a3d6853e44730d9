"""A reviewer's corrections: read from `--set` or a TOML file, and applied to a submission."""

import dataclasses
import datetime
import difflib
import re
import stat
import unicodedata
from collections.abc import Iterable, Sequence
from decimal import Decimal
from pathlib import Path
from typing import Any

from verify.codes import CODES
from verify.quantities import FUELS, QUANTITIES, Quantity, quantity_of
from verify.report import Correction, Finding, Reading, Stated, Value
from verify.submission import Submission

FORMAT_VERSION = 1
MAX_FILE_BYTES = 1_000_000
ACCEPT = "accept"
INDEX = "index"
NONE = "none"

_INDEX_QUANTITY = Quantity("Index", kind="choice", choices=("EEXI", "EEDI"))
_FLAGS = {"true": True, "yes": True, "1": True, "false": False, "no": False, "0": False}
# A quantity without a unit may still be typed with one of these.
_BARE_UNITS = {"percent": 0.01, "tonnage": 1.0, "count": 1.0}
_NUMBER = re.compile(r"(?P<digits>\.?[0-9](?:[0-9.,]|[\s'_](?=[0-9]{3}))*)\s*(?P<unit>.*)", re.DOTALL)


class CorrectionError(ValueError):
    """A correction cannot be used. The message names the cause, in words for the user."""


class _Typed(Correction):
    """A correction that still knows its digits, since 18.00 says more than 18."""

    text: str = ""
    half_step: float = 0.0
    converted: bool = False


def parse_setting(setting: str) -> Correction:
    """The correction that `--set NAME=VALUE` stands for."""
    name, equals, text = setting.partition("=")
    if not equals:
        raise CorrectionError(f"{setting!r} is not NAME=VALUE, such as v_ref=14.2.")
    return _parse(name, text)


def load_corrections(path: Path, sha256: str) -> list[Correction]:
    """The corrections in a file, which must have been written for the submission with this hash."""
    table = _read_table(path)
    named = _hash_in(table, path)
    if named != sha256.lower():
        raise CorrectionError(
            f"{path} was written for another file, or another revision: it names SHA-256 {named}, "
            f"and this file has {sha256}."
        )
    entries = table.get("correction")
    if not isinstance(entries, list) or not entries or not all(isinstance(entry, dict) for entry in entries):
        raise CorrectionError(f"{path} has no [[correction]] tables.")
    corrections: list[Correction] = []
    for number, entry in enumerate(entries, 1):
        try:
            correction = _parse_entry(entry, table.get("who"))
            if _key(correction) in map(_key, corrections):
                raise CorrectionError(f"{_key(correction)} is given twice.")
        except CorrectionError as error:
            raise CorrectionError(f"{path}, correction {number}: {error}") from None
        corrections.append(correction)
    return corrections


def named_hash(path: Path) -> str:
    """The SHA-256, in lower case, of the submission that a corrections file was written for."""
    return _hash_in(_read_table(path), path)


def apply_corrections(
    submission: Submission, corrections: Sequence[Correction]
) -> tuple[Submission, tuple[Correction, ...]]:
    """The corrected submission, and the corrections with what was first read. Of two for one name, the last holds."""
    stated, accepted, index = dict(submission.stated), set(submission.accepted), submission.index
    applied = []
    for correction in {_key(each): each for each in map(_as_typed, corrections)}.values():
        name, first = correction.name, None
        if name == ACCEPT:
            accepted.add(str(correction.value))
        elif name == INDEX:
            first, index = Reading(value=index, text=index), "EEDI" if correction.value == "EEDI" else "EEXI"
        elif is_removal(correction):
            removed = [key for key in submission.stated if name in (key, key.partition(".")[0])]
            first = _first_read(submission.stated[min(removed)]) if removed else None
            stated = {key: value for key, value in stated.items() if key not in removed or value.source == "correction"}
        else:
            first = _first_read(submission.stated[name]) if name in submission.stated else None
            stated[name] = _corrected(correction, first)
        applied.append(
            Correction(name=name, value=correction.value, first_read=first, who=correction.who, why=correction.why)
        )
    names = {correction.name for correction in applied} - {ACCEPT}
    remarks = tuple(remark for remark in submission.remarks if not _settled(remark, names))
    corrected = dataclasses.replace(
        submission, index=index, stated=stated, remarks=remarks, accepted=frozenset(accepted)
    )
    return corrected, tuple(applied)


def is_removal(correction: Correction) -> bool:
    if correction.name in (ACCEPT, INDEX):
        return False
    return correction.value == NONE and NONE not in quantity_of(correction.name).choices


def _key(correction: Correction) -> str:
    return f"{ACCEPT}={correction.value}" if correction.name == ACCEPT else correction.name


def _settled(remark: Finding, names: set[str]) -> bool:
    """A doubt about a reading ends when the reviewer gives the values that it asks for."""
    asked = set(re.findall(r"--set\s+['\"]?([\w.]+)=", remark.settle))
    return remark.severity == "review" and bool(asked) and asked <= names


def _first_read(stated: Stated) -> Reading:
    return Reading(**{field: getattr(stated, field) for field in Reading.model_fields})


def _corrected(correction: _Typed, first: Reading | None) -> Stated:
    return Stated(
        value=correction.value,
        unit=quantity_of(correction.name).unit,
        text=correction.text,
        page=first.page if first else None,
        bbox=first.bbox if first else None,
        quote=first.quote if first else "",
        source="correction",
        half_step=correction.half_step,
        converted=correction.converted,
    )


def _as_typed(correction: Correction) -> _Typed:
    """A correction built in Python passes the same checks as a typed one."""
    if isinstance(correction, _Typed):
        return correction
    value = correction.value
    text = format(Decimal(repr(value)).normalize(), "f") if isinstance(value, float) else str(value)
    return _parse(correction.name, text, correction.who, correction.why)


def _parse(name: str, text: str, who: str = "", why: str = "") -> _Typed:
    name, text = name.strip().lower(), text.strip()
    if name not in (ACCEPT, INDEX):
        name = _checked_name(name, removing=text.lower() == NONE)
    if not text:
        raise CorrectionError(f"{name} has no value.")
    value: Value
    half_step, factor = 0.0, 1.0
    if name == ACCEPT:
        value = _parse_acceptance(text)
    elif name == INDEX:
        value = _parse_word(name, _INDEX_QUANTITY, text)
    elif text.lower() == NONE:
        value = NONE
    elif quantity_of(name).kind == "number":
        number, factor = _parse_number(name, text)
        value = float(number * Decimal(repr(factor)))
        half_step = 0.5 * 10 ** int(number.as_tuple().exponent) * factor
    else:
        value = _parse_word(name, quantity_of(name), text)
    return _Typed(name=name, value=value, who=who, why=why, text=text, half_step=half_step, converted=factor != 1)


def _suggestion(word: str, known: Iterable[str]) -> str:
    close = difflib.get_close_matches(word, list(known), n=1)
    return f" Did you mean {close[0]}?" if close else ""


def _checked_name(name: str, *, removing: bool) -> str:
    base, point, suffix = name.partition(".")
    if base not in QUANTITIES:
        raise CorrectionError(f"No quantity is called {base!r}.{_suggestion(base, [*QUANTITIES, ACCEPT, INDEX])}")
    kind = QUANTITIES[base].suffix
    if not point and (kind in ("", "engine") or removing):
        return name
    if not kind:
        raise CorrectionError(f"{base} takes nothing after a point.")
    if kind == "fuel" and suffix not in FUELS:
        raise CorrectionError(f"{base} needs a fuel after a point, as in {base}.lng. Fuels: {', '.join(FUELS)}.")
    if kind != "fuel" and not re.fullmatch(r"[1-9][0-9]{0,3}", suffix):
        raise CorrectionError(f"{base} needs the number of its {kind}, from 1, after a point, as in {base}.1.")
    return name


def _parse_acceptance(text: str) -> str:
    code, colon, quantity = (part.strip() for part in text.lower().partition(":"))
    if code not in CODES:
        raise CorrectionError(
            f"accept takes CODE or CODE:QUANTITY, and no finding has the code {code!r}.{_suggestion(code, CODES)}"
        )
    if "review" not in CODES[code].severities:
        raise CorrectionError(f"Only a review finding can be accepted, and {code} is never one.")
    if colon and quantity != "compliance":
        _checked_name(quantity, removing=True)
    return f"{code}{colon}{quantity}"


def _squeeze(text: str) -> str:
    return re.sub(r"[\s_-]", "", text.lower())


def _parse_number(name: str, text: str) -> tuple[Decimal, float]:
    """The number as typed, and the factor from its unit to the quantity's own."""
    unit = quantity_of(name).unit
    match = _NUMBER.fullmatch(text)
    digits = re.sub(r"[\s'_]", "", match["digits"]) if match else ""
    if re.fullmatch(r"[1-9][0-9]{0,2},[0-9]{3}", digits):
        raise CorrectionError(
            f"{name}: {digits} can be read two ways. Write {digits.replace(',', '')} or {digits.replace(',', '.')}."
        )
    thousands = re.fullmatch(r"[1-9][0-9]{0,2}(,[0-9]{3})+(\.[0-9]*)?", digits)
    digits = digits.replace(",", "" if thousands else ".")
    if not match or not re.fullmatch(r"[0-9]{0,12}(\.[0-9]{0,20})?", digits) or not digits:
        raise CorrectionError(f"{name} takes a number of zero or more{f' in {unit}' if unit else ''}, not {text!r}.")
    return Decimal(digits), _factor(name, match["unit"])


def _factor(name: str, typed: str) -> float:
    unit = quantity_of(name).unit
    if typed in ("", unit):
        return 1.0
    from extractors.units import unit_alone

    given, own = unit_alone(unicodedata.normalize("NFKC", typed)), unit_alone(unit)
    if given and own and own.dimension == given.dimension.replace("deadweight", "mass"):
        return float(given.factor)
    if given and not unit and given.dimension in _BARE_UNITS:
        return _BARE_UNITS[given.dimension]
    raise CorrectionError(f"{name} {f'is given in {unit}' if unit else 'has no unit'}, so {typed!r} does not fit.")


def _parse_word(name: str, quantity: Quantity, text: str) -> Value:
    if quantity.kind == "flag":
        if text.lower() not in _FLAGS:
            raise CorrectionError(f"{name} takes yes or no, not {text!r}.")
        return _FLAGS[text.lower()]
    if quantity.kind == "choice":
        for choice in quantity.choices:
            if _squeeze(choice) == _squeeze(text):
                return choice
        choices = ", ".join(quantity.choices)
        raise CorrectionError(f"{name} takes one of {choices}, not {text!r}.{_suggestion(text, quantity.choices)}")
    if quantity.kind == "date":
        try:
            return datetime.date.fromisoformat(text).isoformat()
        except ValueError:
            raise CorrectionError(f"{name} takes a date as YYYY-MM-DD, not {text!r}.") from None
    if name == "imo_number":
        if not (match := re.fullmatch(r"(?:IMO)?\s*([0-9]{7})", text, re.IGNORECASE)):
            raise CorrectionError(f"imo_number takes seven digits, not {text!r}.")
        return match[1]
    return text


def _read_table(path: Path) -> dict[str, Any]:
    import tomllib

    from extractors.page import UnreadableError
    from extractors.reading.intake import read_text

    text = ""
    try:
        status = path.stat()
        if not stat.S_ISREG(status.st_mode) or status.st_size > MAX_FILE_BYTES:
            raise UnreadableError
        # A mail or word processor leaves no-break spaces, which look like any other and which TOML refuses.
        text = re.sub("[\u00a0\u202f\u3000]", " ", read_text(path))
        # Decimal keeps the digits as typed.
        table = tomllib.loads(text, parse_float=Decimal)
    except OSError as error:
        raise CorrectionError(f"{path} cannot be read: {error.strerror}.") from None
    except UnreadableError as error:
        cause = f"it is empty, or no text file of at most {MAX_FILE_BYTES:,} bytes"
        if isinstance(error.__context__, OSError):
            cause = str(error.__context__.strerror)
        raise CorrectionError(f"{path} cannot be read: {cause}.") from None
    except (ValueError, RecursionError) as error:
        curled = ' Text needs straight quotation marks, as in "text".' if re.search(r"=\s*[“”„‘«]", text) else ""
        raise CorrectionError(f"{path} is not valid TOML: {error}.{curled}") from None
    version = table.get("format_version")
    if version is None:
        raise CorrectionError(f"{path} lacks the line: format_version = {FORMAT_VERSION}")
    if str(version) != str(FORMAT_VERSION):
        raise CorrectionError(f"{path} has format_version {version!r}; this release reads {FORMAT_VERSION}.")
    _refuse_unknown_keys(table, ("format_version", "sha256", "who", "correction"), f"{path}: ")
    return table


def _refuse_unknown_keys(table: dict[str, Any], known: tuple[str, ...], prefix: str = "") -> None:
    for key in table:
        if key not in known:
            raise CorrectionError(f"{prefix}unknown key {key!r}.{_suggestion(key, known)}")


def _hash_in(table: dict[str, Any], path: Path) -> str:
    named = table.get("sha256")
    if not isinstance(named, str) or not re.fullmatch(r"[0-9a-fA-F]{64}", named.strip()):
        raise CorrectionError(f"{path} needs sha256: the submission's hash in 64 hex digits, as its report gives it.")
    return named.strip().lower()


def _parse_entry(entry: dict[str, Any], default_who: object) -> Correction:
    _refuse_unknown_keys(entry, ("name", "value", "who", "why"))
    words = {"who": default_who, **entry}
    for key in ("name", "who", "why"):
        if not isinstance(words.get(key), str) or not words[key].strip():
            raise CorrectionError(f'it needs {key} = "...".')
    value = entry.get("value")
    if value is None or isinstance(value, list | dict):
        raise CorrectionError("it needs one value.")
    return _parse(words["name"], str(value), words["who"].strip(), words["why"].strip())
