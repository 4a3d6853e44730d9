"""In a worker: reads a submission once, and judges it again with each correction."""

import math
import pickle
import tempfile
from collections.abc import Callable, Sequence
from pathlib import Path

from extractors.page import Document
from pipeline.audit.pool import usable_cores
from pipeline.core import Case, judge_case, read_case
from pipeline.desk.figures import Figure, figures_on, notation_of
from pipeline.desk.model import DeskError, Kept, LostCaseError, Source
from pipeline.evidence.html import write_html
from pipeline.evidence.markup import write_marked_pdf
from pipeline.evidence.orientation import Turn
from pipeline.evidence.output import OutputError
from pipeline.submissions.files import is_archive, is_folder
from verify.report import Correction, Report

_MOST_CASES = 2
_cases: dict[str, Case] = {}


def read(
    source: Source, vocabulary: Path | None, corrections: Sequence[Correction], progress: Callable[[int, int], None]
) -> tuple[bytes, Report]:
    case = read_case(
        source.path,
        password=source.password,
        vocabulary=vocabulary,
        progress=progress,
        jobs=usable_cores(),
        # As `check_file` reads where there are corrections, so that replaying them gives the same report.
        abridge=is_folder(source.path) or is_archive(source.path),
    )
    return pickle.dumps(case), judge_case(case, corrections)


def _case(kept: Kept) -> Case:
    if kept.key not in _cases:
        try:
            _cases[kept.key] = pickle.loads(
                kept.content.read_bytes() if isinstance(kept.content, Path) else kept.content
            )
        except Exception:
            raise LostCaseError("What was read of this submission is lost, so it is being read again.") from None
        if len(_cases) > _MOST_CASES:
            del _cases[next(iter(_cases))]
    return _cases[kept.key]


def judge(kept: Kept, corrections: Sequence[Correction]) -> Report:
    return judge_case(_case(kept), corrections)


def _document(case: Case, name: str | None) -> Document | None:
    return case.document if name is None else case.beside.get(name)


def turns(kept: Kept, name: str | None) -> dict[int, Turn]:
    """Of the pages that are not upright and level."""
    document, found = _document(_case(kept), name), {}
    for page in document.pages if document else ():
        if degrees := -math.degrees(math.atan2(page.to_shown[1], page.to_shown[0])):
            right_angle = 90 * round(degrees / 90)
            found[page.number] = Turn(right_angle % 360, degrees - right_angle)
    return found


def figures(kept: Kept, name: str | None, number: int) -> list[Figure]:
    document = _document(_case(kept), name)
    page = next((page for page in document.pages if page.number == number), None) if document else None
    return figures_on(page, notation_of(document.pages)) if document and page else []


def export(kind: str, report: Report, source: Source) -> bytes:
    write = {"html": write_html, "pdf": write_marked_pdf}[kind]
    with tempfile.TemporaryDirectory() as folder:
        out = Path(folder) / f"out.{kind}"
        try:
            write(report, source.path, out, password=source.password)
        except OutputError as error:
            raise DeskError(str(error)) from None
        return out.read_bytes()
