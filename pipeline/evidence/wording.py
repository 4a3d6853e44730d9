"""A report's values in words, the same in every output."""

import math
import unicodedata
from collections.abc import Iterable
from dataclasses import dataclass

from pipeline.corrections import ACCEPT, INDEX, is_removal
from verify.quantities import QUANTITIES, label_of
from verify.report import Computed, Correction, Finding, Reading, Report, Severity, Stated, Value, Verdict
from verify.rules.sources import AS_GIVEN
from verify.wording import type_label

VERDICT_NAMES: dict[Verdict, str] = {
    "pass": "Pass",
    "fail": "Fail",
    "review": "Review",
    "not_technical_file": "Not a technical file",
    "unreadable": "Unreadable",
}
_MEANINGS: dict[Verdict, str] = {
    "pass": "Everything that the index needs was read and recomputed, and agrees.",
    "fail": "The file must be corrected.",
    "review": "No error was found, but something needed is missing, uncertain or cannot be verified.",
    "not_technical_file": "The file holds no EEXI or EEDI calculation of a ship.",
    "unreadable": "The file could not be read.",
}
_ORDER = {name: position for position, name in enumerate(QUANTITIES)}
_UNSAFE_CATEGORIES = ("Cc", "Cf", "Cs", "Zl", "Zp")


def plain(text: str) -> str:
    """Text on one line, with control characters, escapes and direction marks spelt out."""
    if text.isprintable():
        return text
    return "".join(ascii(char)[1:-1] if unicodedata.category(char) in _UNSAFE_CATEGORIES else char for char in text)


def cells(text: str) -> int:
    """The width of text in a fixed pitch, where a Chinese character takes two places."""
    return sum(2 if unicodedata.east_asian_width(char) in "WF" else 1 for char in text)


def label(name: str) -> str:
    if name.partition(".")[0] in QUANTITIES:
        return label_of(name)
    return name.replace("_", " ").capitalize()


def unit_of(name: str) -> str:
    quantity = QUANTITIES.get(name.partition(".")[0])
    return quantity.unit if quantity else ""


def is_tabular(name: str) -> bool:
    """One cell of a table, such as a point of the speed-power curve."""
    base = name.partition(".")[0]
    return base == "sfc_ae_test" or (base in QUANTITIES and QUANTITIES[base].suffix == "row")


def in_order(names: Iterable[str]) -> list[str]:
    def position(name: str) -> tuple[int, str, str]:
        base, _, suffix = name.partition(".")
        return _ORDER.get(base, len(_ORDER)), base, suffix.zfill(6)

    return sorted(set(names), key=position)


def number_text(value: float, decimals: int = 0) -> str:
    """Five significant figures, or `decimals` places if that is more, without needless zeros."""
    if not math.isfinite(value) or abs(value) >= 1e12:
        return f"{value:.5g}"
    places = max(decimals, 4 - math.floor(math.log10(abs(value)))) if value else 0
    text = f"{value:.{min(places, 12)}f}"
    return text.rstrip("0").rstrip(".") if "." in text else text


def value_text(name: str, value: Value) -> str:
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, str):
        quantity = QUANTITIES.get(name.partition(".")[0])
        if not quantity or quantity.kind != "choice":
            return value
        return value.upper() if value in ("hfo", "lfo", "lng") else type_label(value)
    return f"{value:.10g}"


def _printed_decimals(reading: Reading) -> int:
    return max(0, math.ceil(-math.log10(2 * reading.half_step) - 1e-9)) if reading.half_step > 0 else 0


def reading_text(name: str, reading: Reading) -> str:
    """A value in the quantity's own unit, to the places that the file prints."""
    if not isinstance(reading.value, float):
        return value_text(name, reading.value)
    text = f"{reading.value:.{_printed_decimals(reading)}f}"
    if math.isclose(float(text), reading.value, rel_tol=1e-12) and len(text) < 20:
        return text
    return number_text(reading.value, 2) if reading.converted else value_text(name, reading.value)


def with_unit(name: str, text: str) -> str:
    return f"{text} {unit_of(name)}".rstrip()


def pages_text(pages: Iterable[int | None]) -> str:
    numbers = sorted({page for page in pages if page})
    if not numbers:
        return ""
    listed = ", ".join(map(str, numbers[:8])) + (f" and {len(numbers) - 8} more" if len(numbers) > 8 else "")
    return f"{'page' if len(numbers) == 1 else 'pages'} {listed}"


def counted(count: int, noun: str) -> str:
    return f"{count} {noun}{'' if count == 1 else 's'}"


def tally(report: Report) -> str:
    """Such as "1 error, 2 items for review"."""
    errors, reviews, notes = (
        sum(finding.severity == severity for finding in report.findings) for severity in ("error", "review", "note")
    )
    parts = [
        errors and counted(errors, "error"),
        reviews and f"{counted(reviews, 'item')} for review",
        notes and counted(notes, "note"),
        len(report.corrections) and counted(len(report.corrections), "correction"),
    ]
    return ", ".join(part for part in parts if part) or "no findings"


def meaning(report: Report) -> str:
    exceeds = any(each.severity == "error" and each.code == "exceeds-required" for each in report.findings)
    return "The ship does not comply." if exceeds else _MEANINGS[report.verdict]


def ship_text(report: Report) -> str:
    name, imo = report.stated.get("ship_name"), report.stated.get("imo_number")
    return ", ".join(str(part) for part in (name and name.value, imo and f"IMO {imo.value}") if part)


def margin_text(report: Report) -> str:
    """Our own attained index against our own required one."""
    attained, required = report.computed.get("attained"), report.computed.get("required")
    if not attained:
        return ""
    opening = f"Recomputed attained {report.index or 'index'} {number_text(attained.value)}"
    if not required or required.value <= 0:
        return f"{opening}."
    share = (attained.value / required.value - 1) * 100
    side = "above" if share > 0 else "below"
    return f"{opening} is {abs(share):.2f}% {side} the required {number_text(required.value)}."


def correction_text(correction: Correction, report: Report | None = None) -> str:
    """What was corrected, what was first read, and by whom and why."""
    name, first = correction.name, correction.first_read
    if name == ACCEPT:
        notes = (finding for finding in (report.findings if report else ()) if finding.severity == "note")
        used = not report or any(correction.value in (each.code, f"{each.code}:{each.quantity}") for each in notes)
        text = f"Finding {correction.value} accepted." if used else f"Accepting {correction.value} settled nothing."
    else:
        given = with_unit(name, value_text(name, correction.value))
        if is_removal(correction):
            text = f"{label(name)} removed"
        elif first and first.value == correction.value:
            text = f"{label(name)} confirmed as {given}"
        else:
            text = f"{label(name)} set to {given}"
        if first:
            where = f" on page {first.page}" if first.page and name != INDEX else ""
            text += f"; first read as {with_unit(name, reading_text(name, first))}{where}."
        else:
            text += "; nothing was first read."
    by = f" By {correction.who}." if correction.who else ""
    return f"{text}{by}" + (f" Reason: {correction.why}" if correction.why else "")


@dataclass(frozen=True)
class Row:
    """One quantity, stated beside recomputed."""

    name: str
    label: str
    unit: str
    stated: Stated | None
    computed: Computed | None
    stated_text: str
    computed_text: str
    severity: Severity | None
    result: str

    @property
    def tabular(self) -> bool:
        return is_tabular(self.name)

    @property
    def is_quiet_cell(self) -> bool:
        """A cell of a table of which there is nothing to say."""
        return self.tabular and self.result in ("", "agrees")


def comparison(report: Report) -> list[Row]:
    flagged: dict[str | None, Severity] = {}
    for severity in ("review", "error"):
        flagged |= {finding.quantity: finding.severity for finding in report.findings if finding.severity == severity}
    sound = not flagged.keys() - {"compliance", "conclusion", "imo_number"}
    rows = []
    for name in in_order([*report.stated, *report.computed]):
        stated, computed = report.stated.get(name), report.computed.get(name)
        if stated and stated.source == "graph":
            continue  # The file does not print it, and the reports draw the traced curve instead.
        if stated and computed and computed.rule == str(AS_GIVEN) and computed.value == stated.value:
            computed = None  # It was not recomputed, so it must not be said to agree.
        decimals = _printed_decimals(stated) + 1 if stated else 0
        rows.append(
            Row(
                name=name,
                label=label(name),
                unit=unit_of(name) or (computed.unit if computed else ""),
                stated=stated,
                computed=computed,
                stated_text=reading_text(name, stated) if stated else "",
                computed_text=number_text(computed.value, decimals) if computed else "",
                severity=flagged.get(name),
                result=_result(stated, computed, flagged.get(name), sound=sound),
            )
        )
    return rows


def _result(stated: Stated | None, computed: Computed | None, severity: Severity | None, *, sound: bool) -> str:
    words: list[str] = [severity] if severity else []
    if not severity and stated and computed and isinstance(stated.value, float):
        # A gap with no finding of its own comes from an earlier figure: its rounding, or a fault flagged there.
        near = abs(stated.value - computed.value) <= stated.half_step + 1e-9 * abs(computed.value)
        words.append("agrees" if near or sound else "differs")
    if stated and stated.source == "correction":
        words.append("corrected")
    elif stated and not stated.certain:
        words.append("uncertain")
    return ", ".join(words)


def evidence_of(finding: Finding, report: Report) -> list[Reading]:
    """The places to show for a finding: those that it names, else where its quantity is stated."""
    readings = list(finding.evidence)
    if not readings:
        names = ("attained", "required") if finding.quantity == "compliance" else (finding.quantity,)
        readings = [report.stated[name] for name in names if name in report.stated]
    by_place: dict[object, Reading] = {}
    for reading in readings:
        by_place.setdefault((reading.document, reading.page, reading.bbox or reading.quote), reading)
    return list(by_place.values())


def grounds(finding: Finding, report: Report) -> tuple[str, str]:
    """The working and the rule of a finding, else of its quantity. A value taken as given has neither."""
    computed = report.computed.get(finding.quantity or "") or Computed(value=0)
    working, rule = finding.working or computed.working, finding.rule or computed.rule
    return ("", "") if rule == str(AS_GIVEN) and working == computed.working else (working, rule)


def as_printed(reading: Reading, report: Report) -> Reading:
    """For a corrected value, what was first read in its place, since that is what the page shows."""
    if reading.source != "correction":
        return reading
    firsts = (correction.first_read for correction in report.corrections if correction.first_read)
    place = (reading.page, reading.bbox, reading.quote)
    unprinted = reading.model_copy(update={"text": ""})
    return next((first for first in firsts if first.page and (first.page, first.bbox, first.quote) == place), unprinted)
