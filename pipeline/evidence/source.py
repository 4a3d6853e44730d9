"""The submission, opened again to show its pages."""

import hashlib
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager
from pathlib import Path

import pymupdf

from extractors.page import UnreadableError
from extractors.reading import intake
from extractors.reading.pdf import PDF_ERRORS
from pipeline.evidence.output import OutputError
from pipeline.submissions import open_files
from verify.report import Report


@contextmanager
def sources_of(
    report: Report, source: Path, documents: Sequence[Path], password: str | None
) -> Iterator[tuple[Path, dict[str, Path]]]:
    """The technical file, and the files of its submission by name. One that has gone is told when it is opened."""
    with ExitStack() as stack:
        try:
            paths = stack.enter_context(open_files(source, documents, password)) if report.technical_file else {}
        except UnreadableError:
            paths = {}
        yield paths.get(report.technical_file or "", source), paths


def open_source(report: Report, source: Path, password: str | None, name: str | None = None) -> pymupdf.Document | str:
    """The pages of a PDF or a picture, or the text of a text file, provided that it is the file that was checked.

    `name` is that of a submission's file, where it is not the technical file.
    """
    name = name or report.technical_file
    sha256 = next((entry.sha256 for entry in report.documents if entry.file == name), None) if name else report.sha256
    # MuPDF would print its complaints on standard output, into the JSON.
    pymupdf.TOOLS.mupdf_display_errors(False)
    pymupdf.TOOLS.mupdf_display_warnings(False)
    try:
        kind = intake.identify(source)
        content = source.read_bytes()
        if sha256 and hashlib.sha256(content).hexdigest() != sha256:
            raise OutputError(f"{name or source.name} has changed since it was checked.")
        if kind == "text":
            return intake.read_text(source)
        document = pymupdf.open(stream=content, filetype=kind)
    except (UnreadableError, OSError, *PDF_ERRORS) as error:
        raise OutputError(f"{name or source.name} cannot be opened again: {error}") from None
    if document.needs_pass and not document.authenticate(password or ""):
        document.close()
        raise OutputError(f"{name or source.name} needs its password.")
    return document
