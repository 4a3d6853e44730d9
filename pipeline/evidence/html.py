"""The report as one self-contained HTML file."""

import functools
import re
from collections.abc import Mapping, Sequence
from pathlib import Path

import jinja2
from markupsafe import Markup, escape

from pipeline.evidence import documents as listing
from pipeline.evidence import wording, workings
from pipeline.evidence.charts import required_chart, speed_power_chart
from pipeline.evidence.crops import EQUATION, LINE, LINE_WITH_HEADER, PASSAGE, PIXELS_PER_POINT, TABLE, Reach
from pipeline.evidence.exhibits import Request, gather_exhibits
from pipeline.evidence.output import refuse_bad_target, replacing
from pipeline.evidence.overlay import overlay_of
from pipeline.evidence.source import sources_of
from pipeline.evidence.tables import grids_of
from pipeline.evidence.wording import Row, plain
from verify.codes import title_of
from verify.quantities import INDEX_UNIT
from verify.report import Link, Reading, Report

_MOST_PLACES = 6
_STACKED = 1.6
"""A working that is this many lines high holds a fraction."""


def write_html(
    report: Report,
    source: Path,
    out: Path,
    *,
    documents: Sequence[Path] = (),
    password: str | None = None,
    brief: bool = False,
) -> None:
    """Writes the report on `source` to `out`, or raises `OutputError`.

    With `brief`, only errors and items for review get crops; every other value has its line quoted.
    """
    with sources_of(report, source, documents, password) as (own, paths):
        refuse_bad_target(out, source, *documents, *(path for path in paths.values() if path.suffix != ".html"))
        page = _render(report, own, paths, password, brief)
    with replacing(out) as partial:
        partial.write_bytes(page.encode())


def _render(report: Report, source: Path, paths: Mapping[str, Path], password: str | None, brief: bool) -> str:
    rows = wording.comparison(report)
    listed = [row for row in rows if not row.is_quiet_cell]
    grids, steps = grids_of(rows), workings.steps_of(report)
    requests: dict[tuple[str, int | str], Request] = {}
    for number, finding in enumerate(report.findings):
        readings = [each for each in wording.evidence_of(finding, report) if each.source != "graph"][:_MOST_PLACES]
        requests["finding", number] = Request(readings, PASSAGE, cropped=not brief or finding.severity != "note")
    for row in listed:
        if row.stated:
            requests["row", row.name] = Request([row.stated], _reach(row.stated, report), cropped=not brief)
    for table, grid in grids.items():
        requests["grid", table] = Request(grid.readings, TABLE, cropped=not brief, is_table=True)
    for number, step in enumerate(steps):
        if step.link.closes is False:
            requests["step", number] = Request([step.place], EQUATION, cropped=not brief)
    for number, correction in enumerate(report.corrections):
        if (first := correction.first_read) and first.page:
            requests["correction", number] = Request([first], _reach(first, report), cropped=not brief)
    for datum in report.primary_data:
        if datum.reading and datum.status == "confirmed":
            requests["datum", wording.label(datum.quantity)] = Request([datum.reading], LINE_WITH_HEADER, not brief)
    sources: dict[str | None, Path] = {None: source, **{name: path for name, path in paths.items()}}  # noqa: C416
    exhibits, caveat = gather_exhibits(report, sources, password, requests)
    groups = {
        "Recomputed": [row for row in listed if row.computed and not _is_what_if(row)],
        "Taken as stated": [row for row in listed if not row.computed and not _is_what_if(row)],
        "What-if figures, which are not the ship's result": [row for row in listed if _is_what_if(row)],
    }
    return _template().render(
        report=report,
        file_name=re.split(r"[/\\]", report.file)[-1],
        short_hash=re.sub(r"[^0-9a-f]", "", report.sha256 or "")[:12],
        rows=rows,
        row_groups=groups,
        grids=grids,
        steps=steps,
        charts=[chart for chart in (required_chart(report), speed_power_chart(report)) if chart],
        graph=overlay_of(report, source, password),
        exhibits=exhibits,
        caveat=caveat,
    )


def _reach(reading: Reading, report: Report) -> Reach:
    """A value that opens a row of cells, or stands among other figures, has its label above it."""
    if any(_is_level_with_a_fraction(reading, link) for link in report.chain):
        return EQUATION
    cells = reading.quote.split("  ")
    figures = sum(cell[:1].isdigit() for cell in cells)
    return LINE_WITH_HEADER if len(cells) > 1 and (figures > 1 or cells[0][:1].isdigit()) else LINE


def _is_level_with_a_fraction(reading: Reading, link: Link) -> bool:
    if reading.page != link.page or not reading.bbox or not link.bbox:
        return False
    (_, top, _, bottom), (_, working_top, _, working_bottom) = reading.bbox, link.bbox
    is_stacked = working_bottom - working_top > _STACKED * (bottom - top)
    return is_stacked and working_top < (top + bottom) / 2 < working_bottom


def _is_total(row: Row) -> bool:
    """A power summed over engines, whose crop shows the figure of one."""
    stated = row.stated
    if not stated or row.unit != "kW" or stated.converted or stated.source == "correction":
        return False
    return re.sub(r"\D", "", stated.text).strip("0") != re.sub(r"\D", "", row.stated_text).strip("0")


def _is_what_if(row: Row) -> bool:
    return row.name.startswith("option_")


@functools.lru_cache(maxsize=1024)
def symbols(text: str) -> Markup:
    """Sets the subscripts of symbols such as V_ref and C_F,ME."""
    if text == INDEX_UNIT:
        return Markup("g&nbsp;CO<sub>2</sub>/(t·nm)")
    parts = re.split(r"(?<=[A-Za-z])_([A-Za-z]+(?:,[A-Za-z]+)*)", plain(text))
    return Markup().join(
        Markup("<sub>{}</sub>").format(part) if place % 2 else escape(part) for place, part in enumerate(parts)
    )


def _visible(value: object) -> object:
    return plain(value) if isinstance(value, str) and not isinstance(value, Markup) else value


def escaping_environment(package: str) -> jinja2.Environment:
    """For the package's templates. Everything put into one is escaped, and its control characters are spelt out."""
    return jinja2.Environment(
        loader=jinja2.PackageLoader(package),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        finalize=_visible,
        trim_blocks=True,
        lstrip_blocks=True,
        auto_reload=False,
    )


@functools.cache
def _template() -> jinja2.Template:
    environment = escaping_environment("pipeline.evidence")
    environment.filters["symbols"] = symbols
    environment.globals.update(
        listing=listing,
        wording=wording,
        workings=workings,
        title_of=title_of,
        is_total=_is_total,
        pixels_per_point=PIXELS_PER_POINT,
    )
    return environment.get_template("report.html")
