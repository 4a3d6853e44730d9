"""One file, from its bytes to its report. Every command and flow goes through here."""

import gc
import hashlib
import os
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import NamedTuple

from extractors.extract import extract
from extractors.layout.second_reader import ruled_rows
from extractors.page import Document, UnreadableError
from extractors.reading import read_document
from extractors.reading.intake import identify
from extractors.reading.limits import MAX_FILE_BYTES
from extractors.resolve import Extraction
from extractors.resolve.amendments import amendment_remarks
from extractors.resolve.remarks import is_plainly_something_else
from extractors.vocabulary import Vocabulary, load_vocabulary
from pipeline.corrections import apply_corrections
from pipeline.version import VERSION
from verify import RULES_VERSION
from verify.checks.guesses import judge_without_accusing_on_a_guess
from verify.report import Correction, Finding, Report, Verdict

_NOT_TECHNICAL = "The document holds no EEXI or EEDI calculation of a ship."
_DEEPEST_ATTACHMENT = 2


class _Options(NamedTuple):
    words: Vocabulary
    password: str | None
    corrections: Sequence[Correction]
    progress: Callable[[int, int], None] | None
    jobs: int


def check_file(
    path: str | os.PathLike[str],
    *,
    password: str | None = None,
    vocabulary: str | os.PathLike[str] | None = None,
    corrections: Sequence[Correction] = (),
    progress: Callable[[int, int], None] | None = None,
    jobs: int = 1,
) -> Report:
    """Read, recompute and judge one technical file. A file that cannot be read is a verdict, not an exception."""
    words = load_vocabulary(None if vocabulary is None else Path(vocabulary))
    report = _check(Path(path), _Options(words, password, corrections, progress, jobs), _DEEPEST_ATTACHMENT)
    return report.model_copy(update={"file": os.fspath(path), "sha256": _sha256(Path(path))})


def _check(source: Path, options: _Options, depth: int) -> Report:
    report = Report(file="", verdict="unreadable", product_version=VERSION, rules_version=RULES_VERSION)
    try:
        document, extraction = _read(source, options, abridge=not options.corrections)
        if document.abridged and extraction.is_technical_file:
            document, extraction = _read(source, options, abridge=False)
        # A cover sheet may bear the title of the technical file that is attached to it, and even quote its result.
        is_whole = extraction.is_technical_file and {"v_ref", "sfc_me"} <= extraction.submission.stated.keys()
        inner = None if is_whole or not depth else _check_attached(source, options, depth - 1)
    except UnreadableError as error:
        return _refusal(report, "unreadable", str(error))
    if inner and ("attained" in inner.computed or not extraction.is_technical_file):
        return inner
    report = report.model_copy(update={"page_count": _page_count(document)})
    if not extraction.is_technical_file and not (options.corrections and depth == _DEEPEST_ATTACHMENT):
        return _without_a_calculation(report, document, extraction)
    return _judged(source, report, document, extraction, options)


def _read(source: Path, options: _Options, *, abridge: bool) -> tuple[Document, Extraction]:
    words, password, _, progress, jobs = options
    document = read_document(source, password=password, progress=progress, jobs=jobs, abridge=abridge)
    with _collector_paused():
        return document, extract(document, words, partial(ruled_rows, source, password=password))


def _check_attached(source: Path, options: _Options, depth: int) -> Report | None:
    if identify(source) != "pdf":
        return None
    from extractors.reading.pdf_attachments import attached_pdfs
    from pipeline.attachments import check_attachments

    attachments = attached_pdfs(source, options.password)
    return check_attachments(attachments, lambda path: _check(path, options, depth)) if attachments else None


def _judged(source: Path, report: Report, document: Document, extraction: Extraction, options: _Options) -> Report:
    submission, applied = apply_corrections(extraction.submission, options.corrections)
    amended = amendment_remarks(
        document, extraction, submission.stated, lambda text: extract(Document(text=text), options.words)
    )
    submission = replace(submission, remarks=(*submission.remarks, *amended))
    submission, judgement = judge_without_accusing_on_a_guess(submission)
    graph = None
    if any(finding.code == "unverified-speed" for finding in judgement.findings):
        from extractors.graphs import with_graph

        submission, graph = with_graph(submission, judgement, document, options.words, source, options.password)
        submission, judgement = judge_without_accusing_on_a_guess(submission)
    return report.model_copy(
        update={
            "index": submission.index,
            "verdict": judgement.verdict,
            "stated": dict(submission.stated),
            "computed": dict(judgement.computed),
            "findings": judgement.findings,
            "chain": extraction.chain,
            "corrections": applied,
            "graph": graph,
        }
    )


@contextmanager
def _collector_paused() -> Iterator[None]:
    """Extraction makes many small objects that all live to its end, so looking for garbage among them is wasted."""
    was_on = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_on:
            gc.enable()


def _without_a_calculation(report: Report, document: Document, extraction: Extraction) -> Report:
    gaps = tuple(remark for remark in extraction.submission.remarks if remark.code in ("page-unread", "file-repaired"))
    if not gaps or is_plainly_something_else(document):
        return _refusal(report, "not_technical_file", _NOT_TECHNICAL)
    if any(gap.code == "file-repaired" for gap in gaps):
        return _refusal(report, "unreadable", "The PDF is truncated or damaged, and what is left holds no calculation.")
    # The calculation may be on the page that could not be read.
    return report.model_copy(update={"verdict": "review", "findings": gaps})


def _refusal(report: Report, verdict: Verdict, message: str) -> Report:
    finding = Finding(
        code=verdict.replace("_", "-"), severity="review" if verdict == "unreadable" else "note", message=message
    )
    return report.model_copy(update={"verdict": verdict, "findings": (finding,)})


def _page_count(document: Document) -> int:
    return len(document.pages) if document.text is None else document.text.count("\f") + 1


def _sha256(path: Path) -> str | None:
    try:
        if not path.is_file() or path.stat().st_size > MAX_FILE_BYTES:
            return None
        with path.open("rb") as stream:
            return hashlib.file_digest(stream, "sha256").hexdigest()
    except (OSError, ValueError):
        return None
