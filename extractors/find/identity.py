"""Finds which ship a file is of: her name, IMO number, type and dates."""

import re
from collections.abc import Iterator

from extractors.find.facts import Fact, Tie
from extractors.find.heads import HEADS, TEXT_HEADS
from extractors.find.passage import Passage
from verify.quantities import SHIP_TYPES

_IMO = re.compile(r"(?<!\d)(?<!\d[.,-])\d{7}(?![\d-]|[.,]\d)")
_ANY_IMO = re.compile(r"^\W*(?:IMO\W*)?(\d(?: ?\d){5,7})\W*$", re.I)
_MOTOR_VESSEL = re.compile(r"\b(?:M[./]? ?[VT]\.?|M/S)\s+(?:\"([^\"]{2,40})\"|([A-Z][\w'-]+(?: [A-Z\d][\w'-]*){0,3}))")
_OTHER_LABELS = frozenset({"ship_type", "imo_number", "ship_name", "gt", "dwt"})
_MONTH = r"(?:Jan|Feb|Mar|Apr|May|Jun|Jul|Aug|Sep|Oct|Nov|Dec)[a-z]*\.?"
_DATE = re.compile(
    rf"\d{{4}} ?[-/.年년] ?\d{{1,2}}(?: ?[-/.月월] ?\d{{1,2}}[日일]?)?|\d{{1,2}}[-/.]\d{{1,2}}[-/.]\d{{2,4}}"
    rf"|\d{{4}}[- ]{_MONTH}[- ]\d\d?\b"
    rf"|(?:\d{{1,2}}(?:\^?(?:st|nd|rd|th))?(?: of)?[-./ ]*)?{_MONTH}[-/ ]*(?:\d{{1,2}}(?:\^?(?:st|nd|rd"
    rf"|th))?,? +)?\d{{2,4}}"
    r"|\d{1,2}[/.]\d{4}|\b(?:19|20)\d\d\b",
    re.I,
)


def identity(passage: Passage) -> Iterator[Fact]:
    text = passage.cell.text
    for hit in (hit for hit in passage.hits if hit.meanings[0] == "imo_number"):
        found = _IMO.search(text, hit.end, hit.end + 32)
        if (
            found
            and not re.search(r"\d|MEPC|res", text[hit.end : found.start()])
            and not re.search(r"(?i)company|owner", text[max(hit.start - 12, 0) : found.start()])
        ):
            yield passage.fact("imo_number", found[0], found.span(), Tie.PLAIN, "follows IMO")
    is_labelled = "IMO" not in text and passage.is_under("imo_number")
    found = _ANY_IMO.match(text) or _IMO.search(text) if is_labelled else None
    if found and not re.search(r"(?i)company|owner", passage.beside):
        digits = found.lastindex or 0
        number = found[digits].replace(" ", "")
        yield passage.fact("imo_number", number, found.span(digits), Tie.PLAIN, "labelled IMO number")
    if (bracketed := re.search(r"[A-Za-z\"] \(([5-9]\d{6})\)", text)) and "IMO" not in text:
        yield passage.fact("imo_number", bracketed[1], bracketed.span(1), Tie.GUESS, "follows a name")
    named = re.match(r"(?:ship|vessel|name)\s*:", text, re.I)
    start = named.end() if named else passage.after("ship_name")
    if (
        start is None
        and re.fullmatch(r"(?i)\W*(?:ship|vessel|name|M/V)\W*", passage.beside)
        and not passage.vocabulary.meanings(text) & {*SHIP_TYPES, *HEADS, *TEXT_HEADS}
    ):
        start = 0
    if start is not None and not passage.label.headers[1:]:
        name = re.compile(
            r"[^\x00-\x7f]*[\s:/=)]*(?:is )?(?:M[./]?[VT]\.?\s)?\"?(.*?)\"?\s*(?:[,;(/-]?\s*IMO\b.*"
            r"|(?<=\w)\([^\x00-\x7f]+\))?$"
        ).match(text, start)
        if name and 1 < len(name[1]) <= 120 and not passage.vocabulary.meanings(name[1]) & _OTHER_LABELS:
            yield passage.fact("ship_name", name[1], name.span(1), Tie.PLAIN, "labelled as the ship's name")
    elif found := _MOTOR_VESSEL.search(text):
        span = found.span(found.lastindex or 0)
        yield passage.fact("ship_name", re.sub(r" IMO\b.*", "", text[slice(*span)]), span, Tie.LOOSE, "follows M/V")


def ship_type(passage: Passage) -> Iterator[Fact]:
    types = [hit for hit in passage.hits if hit.meanings[0] in SHIP_TYPES]
    if not types:
        return
    start = passage.after("ship_type")
    if start is None and re.fullmatch(
        r"(?i)\W*(?:type|kind|category)(?: \(.*\)| acc.*)?\W*", passage.beside or passage.above
    ):
        start = 0
    # A passenger ship may be a ro-ro or a cruise ship too, and then that is her type.
    types = [hit for hit in types if hit.meanings[0] != "passenger_ship"] or types
    labelled = [hit for hit in types if start is not None and start <= hit.start < start + 70]
    hit = (labelled or [hit for hit in types if len(hit.meanings) > 1] or types)[0]
    if (
        not labelled
        and passage.cell.text[hit.start : hit.end].lower() in ("container", "bulk", "cruise", "reefer")
        and not re.match(r"\W*$|[.,]| (?:of|with|built)", passage.cell.text[hit.end :])
    ):
        return
    tie = Tie.PLAIN if labelled else Tie.LOOSE
    kind = hit.meanings[0]
    if kind == "ro_ro_cargo_ship" and re.search(r"(?i)^\W*passenger (?:ship|vessel)", passage.cell.text[start or 0 :]):
        kind = "ro_ro_passenger_ship"
    if kind == "passenger_ship" and not labelled:
        return
    tie = Tie.GUESS if kind == "passenger_ship" else tie
    yield passage.fact("ship_type", kind, hit[1:], tie, "labelled ship type" if labelled else "names a ship type")
    around = passage.cell.text[max(hit.start - 30, 0) : hit.end + 30].lower()
    if hit.meanings[0] == "tanker" and "chemical" in around and not re.search("no[nt][ -]+(?:a )?chemical", around):
        yield passage.fact("chemical_tanker", True, hit[1:], tie, "part of the ship type")
    if "shuttle" in hit.meanings:
        yield passage.fact("shuttle_tanker", True, hit[1:], tie, "part of the ship type")
    if hit.meanings[0] == "gas_carrier" and re.search(r"\blng\b", around):
        yield passage.fact("carries_lng", True, hit[1:], tie, "part of the ship type")


def dates(passage: Passage) -> Iterator[Fact]:
    for name in ("contract_date", "keel_date", "delivery_date") if re.search(r"\d\d", passage.cell.text) else ():
        start = passage.after(name)
        found = _DATE.search(passage.cell.text, start, start + 60) if start is not None else None
        between = passage.cell.text[start : found.start()] if found else ""
        if (
            found
            and len(between) < 32
            and not re.search(r"(?i)\bno\b|\d|before|after", between + (passage.beside if start == 0 else ""))
        ) and not passage.vocabulary.meanings(between) & {"contract_date", "keel_date", "delivery_date"} - {name}:
            yield passage.fact(name, found[0], found.span(), Tie.PLAIN if start == 0 else Tie.LOOSE, "a labelled date")
