"""The process that checks files, one after another. It never imports Prefect."""

import dataclasses
import gc
import os
import pkgutil
import sys
import traceback
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path

from extractors.reading.limits import is_out_of_memory
from extractors.vocabulary import VocabularyError
from pipeline.audit.child import Parent
from pipeline.audit.intake import present_hash
from pipeline.audit.model import (
    Job,
    Options,
    Outcome,
    changed,
    is_page_due,
    out_of_room,
    outcome_of,
    own_hashes,
    page_of,
)
from pipeline.audit.names import SUBMISSION
from pipeline.corrections import CorrectionError
from pipeline.submissions.naming import renamed
from verify.report import Report


def main() -> None:
    """Answers each job with its outcomes, or with the cause of a failure."""
    parent = Parent()
    options, out = parent.receive()
    forbid_core_dumps()
    # A check makes many small objects and few cycles; at the default threshold, much time goes on looking for them.
    gc.set_threshold(50_000, 10, 10)
    try:
        check = pkgutil.resolve_name(options.checker)
    except Exception as error:
        parent.send(repr(error))
        return
    gc.freeze()
    parent.send(None)
    while True:
        job = parent.receive()
        try:
            for outcome in outcomes(check, job, options, out, Path.cwd()):
                parent.send(outcome)
        except Exception as error:
            traceback.print_exc()
            is_callers = not job.identity and isinstance(error, CorrectionError | VocabularyError)
            parent.send(error if is_callers else _cause(error))
        _empty_pdf_cache()


def outcomes(check: Callable[..., Report], job: Job, options: Options, out: Path, scratch: Path) -> Iterator[Outcome]:
    """The job's outcome, and the same again once its page is written, if one is due."""
    report = _checked(check, job, options, out)
    outcome = outcome_of(job, report) if report else changed(job)
    yield outcome
    if report and is_page_due(job, report.verdict):
        from pipeline.evidence.html import write_html

        # Drafted in the scratch folder, so that a kill leaves nothing among the reports.
        draft = scratch / f"{os.getpid()}-{job.identity}.html"
        write_html(report, job.location, draft, password=options.password, brief=True)
        draft.replace(out / page_of(job.identity))
        yield dataclasses.replace(outcome, has_page=True)


def _empty_pdf_cache() -> None:
    """MuPDF keeps the fonts and pictures of closed files, a megabyte for each, until it holds 256 MB."""
    if pymupdf := sys.modules.get("pymupdf"):
        pymupdf.TOOLS.store_shrink(100)


def _cause(error: Exception) -> str | OSError:
    if full := out_of_room(error):
        return OSError(full.errno, full.strerror)
    return "ran out of memory" if is_out_of_memory(error) else f"met a defect of ours ({error!r})"


def _checked(check: Callable[..., Report], job: Job, options: Options, out: Path) -> Report | None:
    """None if the file is no longer what was hashed."""
    run = partial(check, job.location, password=options.password, vocabulary=options.vocabulary)
    if not job.identity:
        return run(documents=job.documents, corrections=job.corrections).model_copy(update={"file": job.name})
    report = run(corrections=job.corrections)
    if job.identity.endswith(SUBMISSION):
        if due := [each for sha256 in own_hashes(report) for each in job.corrections_by_hash.get(sha256, ())]:
            report = run(corrections=due)
        return renamed(report, job.name) if present_hash(job.location, out) == job.sha256 else None
    # A file that is refused unread has no hash in its report.
    if (report.sha256 or present_hash(job.location, out)) != job.sha256:
        return None
    return renamed(report, job.name).model_copy(update={"sha256": job.sha256})


def forbid_core_dumps() -> None:
    """A crash must not leave a confidential file's content wherever the system keeps its dumps."""
    if sys.platform != "win32":
        import resource

        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))


if __name__ == "__main__":
    main()
