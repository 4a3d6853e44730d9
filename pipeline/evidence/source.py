"""The submission, opened again to show its pages."""

import hashlib
from pathlib import Path

import pymupdf

from extractors.page import UnreadableError
from extractors.reading import intake
from extractors.reading.pdf import PDF_ERRORS
from pipeline.evidence.output import OutputError
from verify.report import Report


def open_source(report: Report, source: Path, password: str | None) -> pymupdf.Document | str:
    """The pages of a PDF or a picture, or the text of a text file, provided that it is the file that was checked."""
    # MuPDF would print its complaints on standard output, into the JSON.
    pymupdf.TOOLS.mupdf_display_errors(False)
    pymupdf.TOOLS.mupdf_display_warnings(False)
    try:
        kind = intake.identify(source)
        content = source.read_bytes()
        if report.sha256 and hashlib.sha256(content).hexdigest() != report.sha256:
            raise OutputError(f"{source.name} has changed since it was checked.")
        if kind == "text":
            return intake.read_text(source)
        document = pymupdf.open(stream=content, filetype=kind)
    except (UnreadableError, OSError, *PDF_ERRORS) as error:
        raise OutputError(f"{source.name} cannot be opened again: {error}") from None
    if document.needs_pass and not document.authenticate(password or ""):
        document.close()
        raise OutputError(f"{source.name} needs its password.")
    return document
