"""The server's side of showing pages: which documents there are, and where on them a reading stands."""

import functools
from pathlib import Path

from pipeline.desk.cases import Cases
from pipeline.desk.figures import Figure
from pipeline.desk.model import Docket, NotFoundError, Sheaf, Source
from pipeline.desk.workers import Worker, WorkerError
from pipeline.evidence.orientation import Turn
from verify.report import Box, Reading, Report

_DRAWING_SECONDS = 60


class Viewer:
    """A document is asked for by its place in `sheaves`, so no request ever names a path."""

    def __init__(self, scratch: Path, cases: Cases) -> None:
        self._worker, self._cases = Worker("pipeline.desk.sheets", scratch, _DRAWING_SECONDS), cases
        self._listed = functools.lru_cache(maxsize=16)(self._list)

    def close(self) -> None:
        self._worker.close()

    def release(self) -> None:
        self._worker.call("release")

    def copy_out(self, docket: Docket, names: list[str], folder: Path) -> None:
        self._worker.call("copy_out", self._cases.source(docket), names, folder)

    def _list(self, source: Source) -> list[Sheaf]:
        try:
            sheaves: list[Sheaf] = self._worker.call("sheaves", source)
        except WorkerError as error:
            return [Sheaf(source.path.name, (), problem=str(error))]
        return sheaves

    def sheaves(self, docket: Docket) -> list[Sheaf]:
        return self._listed(self._cases.source(docket))

    def sheaf(self, docket: Docket, document: int) -> Sheaf:
        sheaves = self.sheaves(docket)
        if not 0 <= document < len(sheaves):
            raise NotFoundError("There is no such document.")
        return sheaves[document]

    def number_of(self, docket: Docket, report: Report, name: str | None) -> int | None:
        """Of the document that a reading names; None names the technical file."""
        names, name = [sheaf.name for sheaf in self.sheaves(docket)], name or report.technical_file
        if name in names:
            return names.index(name)
        return 0 if names and not name else None

    def name_in_report(self, docket: Docket, report: Report, document: int) -> str | None:
        return None if document == self.number_of(docket, report, None) else self.sheaf(docket, document).name

    def placed(self, docket: Docket, document: int, reading: Reading) -> Reading:
        sheaf = self.sheaf(docket, document)
        if sheaf.is_text:
            reading = self._worker.call("placed", self._cases.source(docket), sheaf.name, reading)
        return reading

    def turns(self, docket: Docket, report: Report, document: int) -> dict[int, Turn]:
        turns: dict[int, Turn] = self._cases.ask(docket, "turns", self.name_in_report(docket, report, document))
        return turns

    def picture(self, docket: Docket, document: int, page: int, width: int) -> bytes:
        name = self.sheaf(docket, document).name
        picture: bytes = self._worker.call("picture", self._cases.source(docket), name, page, width)
        return picture

    def crop(self, docket: Docket, report: Report, document: int, page: int, box: Box) -> bytes:
        name, turn = self.sheaf(docket, document).name, self.turns(docket, report, document).get(page, Turn())
        crop: bytes = self._worker.call("crop", self._cases.source(docket), name, page, box, turn)
        return crop

    def figures(self, docket: Docket, report: Report, document: int, page: int) -> list[Figure]:
        read: list[Figure] = self._cases.ask(docket, "figures", self.name_in_report(docket, report, document), page)
        return read or self._worker.call("figures", self._cases.source(docket), self.sheaf(docket, document).name, page)
