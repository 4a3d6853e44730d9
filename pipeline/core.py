"""One file or submission, from its bytes to its report. Every command and flow goes through here."""

import os
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from pathlib import Path

from extractors.enclosures.contents import contents_of
from extractors.extract import extract
from extractors.page import Document, UnreadableError
from extractors.resolve.amendments import amendment_remarks
from extractors.vocabulary import load_vocabulary
from pipeline.corrections import apply_corrections
from pipeline.submissions.case import Case, of_one_file, of_several_files, refused
from pipeline.submissions.files import gathered, is_archive, is_folder, open_files, sha256_of
from pipeline.submissions.members import Member, Options
from pipeline.submissions.naming import with_documents_named
from pipeline.version import VERSION
from verify import RULES_VERSION
from verify.check import conclude, with_acceptance
from verify.checks.guesses import judge_without_accusing_on_a_guess
from verify.documents.check import hold_against, missing_documents
from verify.report import Content, Correction, Finding, GraphReading, Report
from verify.submission import Judgement, Submission
from verify.wording import listed

__all__ = ["Case", "check_file", "judge_case", "read_case"]

AnyPath = str | os.PathLike[str]


def check_file(
    path: AnyPath,
    *,
    documents: Sequence[AnyPath] = (),
    password: str | None = None,
    vocabulary: AnyPath | None = None,
    corrections: Sequence[Correction] = (),
    progress: Callable[[int, int], None] | None = None,
    jobs: int = 1,
) -> Report:
    """Read, recompute and judge one technical file, or one submission: a folder, a ZIP archive or a PDF portfolio.

    `documents` are further supporting documents. A file that cannot be read is a verdict, not an exception.
    """
    case = read_case(
        path,
        documents=documents,
        password=password,
        vocabulary=vocabulary,
        progress=progress,
        jobs=jobs,
        abridge=not corrections or bool(documents) or is_folder(Path(path)) or is_archive(Path(path)),
    )
    return judge_case(case, corrections)


def read_case(
    path: AnyPath,
    *,
    documents: Sequence[AnyPath] = (),
    password: str | None = None,
    vocabulary: AnyPath | None = None,
    progress: Callable[[int, int], None] | None = None,
    jobs: int = 1,
    abridge: bool = True,
) -> Case:
    """The slow half of `check_file`. With `abridge`, a long document that is no technical file is read in part."""
    source, own_words = Path(path), None if vocabulary is None else Path(vocabulary)
    options = Options(load_vocabulary(own_words), password, progress, jobs, abridge)
    report = Report(
        file=os.fspath(path),
        sha256=sha256_of(source),
        verdict="unreadable",
        product_version=VERSION,
        rules_version=RULES_VERSION,
    )
    case = Case(report, source, tuple(map(Path, documents)), password, own_words)
    try:
        with gathered(source, case.documents, password) as files:
            if [file.path for file in files] == [source]:
                return of_one_file(case, files[0], options)
            return of_several_files(case, files, options)
    except UnreadableError as error:
        return replace(case, report=refused(report, "unreadable", str(error)))


def judge_case(case: Case, corrections: Sequence[Correction] = ()) -> Report:
    """The quick half of `check_file`."""
    if case.bound is None or (case.report.findings and not corrections):
        return case.report
    member, extraction = case.bound.member, case.bound.member.extraction
    words = load_vocabulary(case.vocabulary)
    submission, applied = apply_corrections(extraction.submission, corrections)
    amended = amendment_remarks(
        member.document, extraction, submission.stated, lambda text: extract(Document(text=text), words)
    )
    submission = replace(submission, remarks=(*submission.remarks, *amended))
    submission, judgement = judge_without_accusing_on_a_guess(submission)
    graph = None
    if any(finding.code == "unverified-speed" for finding in judgement.findings):
        submission, graph = _with_graph(case, member, submission, judgement)
        submission, judgement = judge_without_accusing_on_a_guess(submission)
    judgement, primary_data = hold_against(submission, judgement, case.papers, case.bound.identity)
    contents = contents_of(extraction.found, submission.stated)
    remarks = (*case.remarks, *_missing_contents(contents))
    remarks += tuple(missing_documents(submission.stated, case.papers)) if case.report.technical_file else ()
    findings = (*judgement.findings, *(with_acceptance(each, submission.accepted) for each in remarks))
    judgement = conclude(judgement.computed, findings)
    report = case.report.model_copy(
        update={
            "index": submission.index,
            "verdict": judgement.verdict,
            "stated": dict(submission.stated),
            "computed": dict(judgement.computed),
            "findings": judgement.findings,
            "chain": extraction.chain,
            "corrections": applied,
            "graph": graph,
            "primary_data": primary_data,
            "contents": contents,
        }
    )
    return with_documents_named(report)


def _with_graph(
    case: Case, member: Member, submission: Submission, judgement: Judgement
) -> tuple[Submission, GraphReading | None]:
    from extractors.graphs import with_graph

    words = load_vocabulary(case.vocabulary)
    try:
        with open_files(case.path, case.documents, case.password) as paths:
            if path := paths.get(member.file.name):
                facts = (fact for fact, _ in member.extraction.rulings)
                return with_graph(submission, judgement, member.document, words, path, case.password, facts)
    except UnreadableError:
        pass  # The file has gone since it was read, so its speed stays unverified.
    return submission, None


def _missing_contents(contents: Sequence[Content]) -> Iterator[Finding]:
    if missing := [f'"{content.item}"' for content in contents if content.page is None]:
        message = f"Of the contents that the guidelines ask for, we did not find {listed(missing)}."
        yield Finding(code="content-missing", severity="note", message=message)
