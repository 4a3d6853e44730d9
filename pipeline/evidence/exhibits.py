"""What the HTML report shows of the file: a crop where there is one to be had, else the quoted line."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple, TypeVar

import pymupdf

from pipeline.evidence.crops import Crop, Reach, Spot, are_neighbours, cut_crops
from pipeline.evidence.orientation import Turn, page_turns, readings_of
from pipeline.evidence.output import OutputError
from pipeline.evidence.quotes import Quote, quote_of
from pipeline.evidence.source import open_source
from pipeline.evidence.wording import as_printed
from verify.report import Reading, Report

Key = TypeVar("Key")


class Request(NamedTuple):
    readings: Sequence[Reading]
    reach: Reach
    cropped: bool
    is_table: bool = False
    """The readings of a page share one crop, or else one quoted line for each row."""


@dataclass(frozen=True)
class Exhibit:
    """One place in the file, with the values that it holds."""

    page: int | None
    crop: Crop | None
    quotes: list[Quote]
    remarks: list[str]
    document: str | None = None


def gather_exhibits(
    report: Report, sources: Mapping[str | None, Path], password: str | None, requests: Mapping[Key, Request]
) -> tuple[dict[Key, list[Exhibit]], str]:
    """The exhibits for each request, and why there are no crops if a file would not open: a report is still due."""
    shown: dict[Key, list[Exhibit]] = {key: [] for key in requests}
    caveats = []
    names = dict.fromkeys((report.technical_file, *(r.document for each in requests.values() for r in each.readings)))
    for name in names:
        own = {
            key: request._replace(readings=[each for each in request.readings if each.document == name])
            for key, request in requests.items()
        }
        exhibits, caveat = _of_one_file(report, name, sources.get(name), password, own)
        caveats.append(caveat)
        for key in shown:
            shown[key] += exhibits[key]
    return shown, " ".join(filter(None, caveats))


def _of_one_file(
    report: Report, name: str | None, source: Path | None, password: str | None, requests: Mapping[Key, Request]
) -> tuple[dict[Key, list[Exhibit]], str]:
    wanted = [request for request in requests.values() if request.cropped]
    readings = [each for request in wanted for each in request.readings if each.page and each.bbox]
    pages = {each.page for each in readings if each.page}
    turns: dict[int, Turn] = {}
    crops: dict[Spot, Crop] = {}
    caveat = ""
    try:
        if pages and source is None:
            raise OutputError(f"{name} is no longer in the submission.")
        document = open_source(report, source, password, name) if pages and source else None
    except OutputError as error:
        document, caveat = None, f"Lines are quoted in place of crops, because {error}"
    if isinstance(document, pymupdf.Document):
        with document:
            turns = page_turns(document, [r for r in readings_of(report) if r.document == name], pages)
            spots = [_spot(place, request) for request in wanted for place in _places(request, turns)]
            crops = cut_crops(document, spots, turns)

    def exhibits(request: Request) -> list[Exhibit]:
        shown = (
            _exhibit(report, place, crops.get(_spot(place, request)) if request.cropped else None, request.is_table)
            for place in _places(request, turns)
        )
        return [each for each in shown if each.crop or each.quotes]

    return {key: exhibits(request) for key, request in requests.items()}, caveat


def _places(request: Request, turns: Mapping[int, Turn]) -> list[list[Reading]]:
    """The readings in their order, those that can share a crop together."""

    def near(one: Reading, other: Reading) -> bool:
        if one.page is None or one.page != other.page:
            return False
        if request.is_table:
            return True
        if not request.cropped or one.page not in turns or not one.bbox or not other.bbox:
            return False
        return are_neighbours(one.bbox, other.bbox, turns[one.page])

    places: list[list[Reading]] = []
    for reading in request.readings:
        if place := next((place for place in places if near(place[0], reading)), None):
            place.append(reading)
        else:
            places.append([reading])
    return places


def _spot(place: list[Reading], request: Request) -> Spot:
    return Spot(place[0].page or 0, tuple(reading.bbox for reading in place if reading.bbox), request.reach)


def _exhibit(report: Report, place: list[Reading], crop: Crop | None, is_table: bool) -> Exhibit:
    printed = [as_printed(reading, report) for reading in place]
    remarks = []
    for reading, first in zip(place, printed, strict=True):
        if reading.source == "correction":
            if reading.value != first.value:
                remarks.append(f"Read as {first.text}; the reviewer corrected it to {reading.text}.")
        elif not reading.certain:
            doubt = f"but it may be {reading.other_reading}" if reading.other_reading else "but not with certainty"
            remarks.append(f"Read as {reading.text}, {doubt}.")
    if is_table:
        printed = list({reading.quote or reading.text: reading for reading in printed}.values())
    return Exhibit(
        place[0].page, crop, [quote for quote in map(quote_of, printed) if quote], remarks, place[0].document
    )
