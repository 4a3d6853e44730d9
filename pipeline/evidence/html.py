"""The report as one self-contained HTML file."""

import functools
import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from pathlib import Path

import jinja2
from markupsafe import Markup, escape

from pipeline.evidence import wording
from pipeline.evidence.charts import required_chart, speed_power_chart
from pipeline.evidence.crops import PIXELS_PER_POINT, Crop, Spot, cut_crops
from pipeline.evidence.orientation import page_turns
from pipeline.evidence.output import OutputError, refuse_bad_target, replacing
from pipeline.evidence.quotes import Quote, quote_of
from pipeline.evidence.source import open_source
from pipeline.evidence.wording import Row, plain
from verify.codes import title_of
from verify.quantities import INDEX_UNIT
from verify.report import Finding, Reading, Report

_MOST_EXHIBITS = 4


@dataclass(frozen=True)
class Exhibit:
    """One place in the file: its crop where there is one, else its quoted line."""

    reading: Reading
    crop: Crop | None
    quote: Quote | None


def write_html(report: Report, source: Path, out: Path, *, password: str | None = None, brief: bool = False) -> None:
    """Writes the report on `source` to `out`, or raises `OutputError`.

    With `brief`, only errors and items for review get crops; every other value has its line quoted.
    """
    refuse_bad_target(out, source)
    page = _render(report, source, password, brief)
    with replacing(out) as partial:
        partial.write_bytes(page.encode())


def _render(report: Report, source: Path, password: str | None, brief: bool) -> str:
    rows = wording.comparison(report)
    passages = [
        reading
        for finding in report.findings
        if not (brief and finding.severity == "note")
        for reading in wording.evidence_of(finding, report)[:_MOST_EXHIBITS]
    ]
    lines = [row.stated for row in rows if row.stated] + [each.first_read for each in report.corrections]
    spots = [*_spots(passages, passage=True), *_spots([] if brief else lines, passage=False)]
    crops, caveat = _crops(report, source, password, spots)

    def exhibit(reading: Reading, passage: bool = False) -> Exhibit:
        crop = next((crops.get(spot) for spot in _spots([reading], passage=passage)), None)
        return Exhibit(reading, crop, quote_of(wording.as_printed(reading, report)))

    def exhibits(finding: Finding) -> list[Exhibit]:
        shown = (exhibit(reading, True) for reading in wording.evidence_of(finding, report)[:_MOST_EXHIBITS])
        return [each for each in shown if each.crop or each.quote]

    return _template().render(
        report=report,
        file_name=re.split(r"[/\\]", report.file)[-1],
        short_hash=re.sub(r"[^0-9a-f]", "", report.sha256 or "")[:12],
        row_groups=_grouped(rows),
        charts=[chart for chart in (required_chart(report), speed_power_chart(report)) if chart],
        caveat=caveat,
        exhibit=exhibit,
        exhibits=exhibits,
    )


def _spots(readings: Iterable[Reading | None], *, passage: bool) -> list[Spot]:
    return [Spot(each.page, each.bbox, passage) for each in readings if each and each.page and each.bbox]


def _crops(report: Report, source: Path, password: str | None, spots: list[Spot]) -> tuple[Mapping[Spot, Crop], str]:
    """The crops, or why there are none: a report without them is still worth having."""
    if not spots:
        return {}, ""
    try:
        document = open_source(report, source, password)
    except OutputError as error:
        return {}, f"Lines are quoted in place of crops, because {error}"
    if isinstance(document, str):
        return {}, ""
    with document:
        return cut_crops(document, spots, page_turns(document, report, {spot.page for spot in spots})), ""


def _grouped(rows: list[Row]) -> dict[str, list[Row]]:
    groups = {
        "Derived values": [row for row in rows if row.computed and not row.tabular],
        "Primary data, taken as stated": [row for row in rows if not row.computed and not row.tabular],
        "Tables": sorted((row for row in rows if row.tabular), key=_by_table_row),
    }
    return {title: group for title, group in groups.items() if group}


def _by_table_row(row: Row) -> tuple[str, str]:
    return row.name.partition("_")[0], row.name.partition(".")[2].zfill(6)


def _symbols(text: str) -> Markup:
    """Sets the subscripts of symbols such as V_ref and C_F,ME."""
    if text == INDEX_UNIT:
        return Markup("g&nbsp;CO<sub>2</sub>/(t·nm)")
    parts = re.split(r"(?<=[A-Za-z])_([A-Za-z]+(?:,[A-Za-z]+)*)", plain(text))
    return Markup().join(
        Markup("<sub>{}</sub>").format(part) if place % 2 else escape(part) for place, part in enumerate(parts)
    )


def _visible(value: object) -> object:
    return plain(value) if isinstance(value, str) and not isinstance(value, Markup) else value


@functools.cache
def _template() -> jinja2.Template:
    environment = jinja2.Environment(
        loader=jinja2.PackageLoader("pipeline.evidence"),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        finalize=_visible,
        trim_blocks=True,
        lstrip_blocks=True,
        auto_reload=False,
    )
    environment.filters["symbols"] = _symbols
    environment.globals.update(wording=wording, title_of=title_of, pixels_per_point=PIXELS_PER_POINT)
    return environment.get_template("report.html")
