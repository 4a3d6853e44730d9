"""One file, from its bytes to its report. Every command and flow goes through here."""

import gc
import hashlib
import os
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from functools import partial
from pathlib import Path

from extractors.extract import extract
from extractors.layout.second_reader import ruled_rows
from extractors.page import Document, UnreadableError
from extractors.reading import read_document
from extractors.reading.limits import MAX_FILE_BYTES
from extractors.resolve import Extraction
from extractors.vocabulary import load_vocabulary
from pipeline.corrections import apply_corrections
from pipeline.version import VERSION
from verify import RULES_VERSION
from verify.checks.guesses import judge_without_accusing_on_a_guess
from verify.report import Correction, Finding, Report, Verdict

_NOT_TECHNICAL = "The document holds no EEXI or EEDI calculation of a ship."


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
    source = Path(path)
    report = Report(file=os.fspath(path), verdict="unreadable", product_version=VERSION, rules_version=RULES_VERSION)
    try:
        document = read_document(source, password=password, progress=progress, jobs=jobs)
    except UnreadableError as error:
        return _refusal(report.model_copy(update={"sha256": _sha256(source)}), "unreadable", str(error))
    report = report.model_copy(update={"sha256": _sha256(source), "page_count": _page_count(document)})
    with _collector_paused():
        extraction = extract(document, words, partial(ruled_rows, source, password=password))
    if not extraction.is_technical_file and not corrections:
        return _without_a_calculation(report, extraction)
    submission, applied = apply_corrections(extraction.submission, corrections)
    submission, judgement = judge_without_accusing_on_a_guess(submission)
    graph = None
    if any(finding.code == "unverified-speed" for finding in judgement.findings):
        from extractors.graphs import with_graph

        submission, graph = with_graph(submission, judgement, document, words, source, password)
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


def _without_a_calculation(report: Report, extraction: Extraction) -> Report:
    gaps = tuple(remark for remark in extraction.submission.remarks if remark.code in ("page-unread", "file-repaired"))
    if not gaps:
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
