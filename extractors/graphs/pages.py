"""Where a file's speed-power graphs are. Paths are tried first, because pixels take far longer."""

import re
from collections.abc import Iterable
from dataclasses import replace
from functools import reduce
from pathlib import Path
from typing import ClassVar

from extractors.graphs.conditions import Loading
from extractors.graphs.figure import Figure, NotReadError, bounds
from extractors.graphs.paths import figure_of
from extractors.graphs.series import Graph, graphs_of
from extractors.graphs.typeset import labels_of
from extractors.page import Document, Page, UnreadableError
from extractors.reading import intake
from extractors.reading.drawn import Raster
from extractors.reading.geometry import area, around, common, grown, inverse, move_box, then, touches
from extractors.reading.pdf import PDF_ERRORS, PdfPage, open_pdf
from extractors.reading.visibility import split_by_visibility
from verify.report import Box

_MOST_PAGES = 24
_MOST_PICTURES = 6
_DPI = 180.0
# In points.
_LEAST_PICTURE = 130.0
_CAPTION = 30.0
_LETTERING = 110.0

_TOPICS = tuple(
    re.compile(each, re.IGNORECASE)
    for each in (r"speed|knot|\bkn\b|\bkts\b|速", r"power|\b[bs]hp\b|功率|出力|馬力", r"curve|graph|diagram|\bfig|曲")
)


class Search:
    """The graphs of one file, and the page and reason of each that was seen and not made out."""

    _last: ClassVar["Search | None"] = None
    """Pixels take seconds, and the desk judges one document again with each correction."""

    def __init__(self, document: Document, loading: Loading) -> None:
        self._document = document
        self.graphs: list[Graph] = []
        self.failures: list[tuple[int, str]] = []
        self._loading, self._pictures_left = loading, _MOST_PICTURES
        ranked = sorted(((_promise(page), page) for page in document.pages), key=lambda each: -each[0])
        self._pages = [page for promise, page in ranked if promise >= 2][:_MOST_PAGES]

    def run(self, path: Path, password: str | None) -> None:
        last, Search._last = Search._last, None
        if last and last._document is self._document and last._loading == self._loading:
            self.graphs, self.failures = last.graphs, last.failures
        else:
            self._search(path, password)
        Search._last = self

    def _search(self, path: Path, password: str | None) -> None:
        if not self._pages:
            return
        page = self._pages[0]
        try:
            kind = intake.identify(path)
            if kind == "pdf":
                with open_pdf(path, password) as pdf:
                    for page in self._pages:
                        self._search_pdf_page(pdf.page(page.number), page)
            else:
                self._search_pictures(path, kind)
        except (UnreadableError, *PDF_ERRORS):
            # The graph that was missed might contradict those found.
            self.failures = [(page.number, "its page could not be searched")]
            self.graphs = []

    def _search_pdf_page(self, source: PdfPage, page: Page) -> None:
        drawn = source.drawn
        to_upright = then(drawn.to_shown, inverse(page.to_shown))
        sheet = (0.0, 0.0, drawn.width, drawn.height)
        figure = figure_of(drawn.shapes, (), to_upright, page.to_shown)
        places = [grown(box, _CAPTION) for box in _picture_boxes([each.box for each in drawn.pictures])]
        if figure.curves:
            shown, _ = split_by_visibility([span for span in drawn.spans if span["chars"]], source)
            if self._take([replace(figure, labels=labels_of(shown, to_upright))], page):
                return
            extent = move_box(bounds([p for curve in figure.curves for p in curve.points]), inverse(to_upright))
            places.append(sheet if area(extent) > area(sheet) / 8 else grown(extent, 2 * _LETTERING))
        elif not places:
            # Curves may be drawn as filled outlines.
            places = [grown(move_box(box, inverse(to_upright)), _LETTERING / 2) for box in page.charts]
        for place in places:
            if self._pictures_left > 0 and area(box := common(place, sheet)):
                raster = source.preview_in_colour(box, _DPI * min(1.0, 1000 / max(box[2] - box[0], box[3] - box[1])))
                self._take_picture(raster._replace(to_points=then(raster.to_points, drawn.to_shown)), page, figure)

    def _search_pictures(self, path: Path, kind: intake.Kind) -> None:
        from extractors.reading.pictures import open_pictures

        with open_pictures(path, kind) as pictures:
            for page in self._pages[:_MOST_PICTURES]:
                raster, (width, height), _ = pictures.frame(page.number)
                to_shown = (width / raster.width, 0.0, 0.0, height / raster.height, 0.0, 0.0)
                self._take_picture(raster._replace(to_points=to_shown), page, None)

    def _take_picture(self, raster: Raster, page: Page, paths: Figure | None) -> None:
        from extractors.graphs.pixels import figures_of

        self._pictures_left -= 1
        self._take(figures_of(raster, page, paths if paths and paths.curves else None), page)

    def _take(self, figures: Iterable[Figure], page: Page) -> bool:
        """The figures are other views of one drawing, of which the first that shows a graph counts."""
        for figure in figures:
            try:
                graphs = graphs_of(figure, page.number, self._loading)
            except NotReadError as error:
                self.failures.append((page.number, str(error)))
                return False
            if graphs:
                self.graphs += graphs
                return True
        return False


def _promise(page: Page) -> int:
    text = " ".join(word.text for word in page.words)
    topics = sum(bool(topic.search(text)) for topic in _TOPICS)
    return topics + 3 if page.charts else 2 * (topics == len(_TOPICS) or len(page.words) < 25)


def _picture_boxes(boxes: list[Box]) -> list[Box]:
    """A picture may be stored in strips."""
    merged: list[Box] = []
    for box in boxes[:200]:
        near = [other for other in merged if touches(grown(box, 1.0), other)]
        merged = [*(other for other in merged if other not in near), reduce(around, near, box)]
    return [box for box in merged if min(box[2] - box[0], box[3] - box[1]) > _LEAST_PICTURE]
