"""The traced curve, P_ME and both speeds, drawn over the file's own graph."""

import base64
from pathlib import Path
from typing import NamedTuple

import pymupdf

from extractors.reading.pdf import PDF_ERRORS
from pipeline.evidence.output import OutputError
from pipeline.evidence.source import open_source
from pipeline.evidence.wording import plain
from verify.report import Point, Report

_LONGEST_SIDE = 1100
"""In pixels."""
_TRACED, _OURS, _STATED = (0.9, 0.0, 0.8), (0.0, 0.5, 0.25), (0.85, 0.1, 0.0)


class Line(NamedTuple):
    points: tuple[Point, ...]
    text: str
    colour: tuple[float, float, float]
    width: float = 1.2
    opacity: float = 1.0
    is_dashed: bool = False

    @property
    def css(self) -> str:
        return "#" + "".join(f"{round(255 * channel):02x}" for channel in self.colour)


class Overlay(NamedTuple):
    uri: str
    lines: list[Line]


def overlay_of(report: Report, source: Path, password: str | None) -> Overlay | None:
    """The graph as an upright picture. None if no graph was read, or its page cannot be shown."""
    if not (graph := report.graph):
        return None
    try:
        opened = open_source(report, source, password)
        if isinstance(opened, str):
            return None
        with opened, pymupdf.open() as copy:
            if not opened.is_pdf:
                copy.insert_pdf(pymupdf.open("pdf", opened.convert_to_pdf(graph.page - 1, graph.page - 1)))
            page = opened[graph.page - 1] if opened.is_pdf else copy[0]
            annotate_graph(page, report, "")
            box = pymupdf.Rect(graph.bbox) & page.rect
            zoom = _LONGEST_SIDE / max(box.width, box.height, 1)
            matrix = pymupdf.Matrix(zoom, zoom).prerotate(90 * round(graph.turn / 90))
            picture = page.get_pixmap(matrix=matrix, clip=box).tobytes("jpeg", jpg_quality=85)
    except (OutputError, *PDF_ERRORS):
        return None
    return Overlay(f"data:image/jpeg;base64,{base64.b64encode(picture).decode()}", _lines(report))


def annotate_graph(page: pymupdf.Page, report: Report, author: str) -> None:
    for line in _lines(report):
        # Annotations are placed on the page as it is before /Rotate.
        annotation = page.add_polyline_annot([pymupdf.Point(each) * page.derotation_matrix for each in line.points])
        annotation.set_info(title=author, subject="Graph", content=plain(line.text))
        annotation.set_colors(stroke=line.colour)
        annotation.set_border(width=line.width, dashes=[4, 3] if line.is_dashed else None)
        annotation.update(opacity=line.opacity)


def _lines(report: Report) -> list[Line]:
    if not (graph := report.graph):
        return []
    power = "Propulsion power" if "p_propulsion" in report.computed else "P_ME"
    lines = [
        Line(graph.curve, f'The curve that we traced: "{graph.label}"', _TRACED, width=4.5, opacity=0.35),
        Line(graph.power_line, f"{power}, {graph.power:,.0f} kW", _OURS),
        Line(graph.speed_line, f"V_ref as we read it, {graph.speed:.2f} ± {graph.uncertainty:.2f} kn", _OURS),
    ]
    if graph.stated_line and (stated := report.stated.get("v_ref")):
        lines.append(Line(graph.stated_line, f"V_ref as stated, {stated.text} kn", _STATED, is_dashed=True))
    return lines
