"""A submission's documents and primary data, in words for the terminal and the HTML report."""

from typing import NamedTuple

from pipeline.evidence import wording
from verify.documents.papers import KIND_NAMES
from verify.report import DocumentEntry, PrimaryDatum, Reading, Report
from verify.wording import sentence

_STATUS = {"confirmed": "confirmed", "differs": "differs", "on_trust": "taken on trust"}


class DatumRow(NamedTuple):
    label: str
    stated: str
    status: str
    source: str


def datum_rows(report: Report) -> list[DatumRow]:
    return [_datum_row(datum, report) for datum in report.primary_data if datum.quantity in report.stated]


def _datum_row(datum: PrimaryDatum, report: Report) -> DatumRow:
    name, kind = datum.quantity, KIND_NAMES.get(datum.kind, datum.kind)
    stated = wording.with_unit(name, wording.reading_text(name, report.stated[name]))
    place = place_text(datum.reading) if datum.reading else ""
    source = f"no {kind} bears on it" if datum.status == "on_trust" else f"{kind}{f' ({place})' if place else ''}"
    return DatumRow(wording.label(name), stated, _STATUS[datum.status], source)


def place_text(reading: Reading) -> str:
    return ", ".join(filter(None, (reading.document, wording.pages_text([reading.page]))))


def entry_row(entry: DocumentEntry) -> tuple[str, str, str]:
    pages = " to ".join(map(str, dict.fromkeys(entry.pages)))
    return sentence(KIND_NAMES.get(entry.kind, entry.kind)), entry.file, pages
