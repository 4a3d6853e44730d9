"""A submission as read: all that judging it needs, or the reason why it cannot be judged."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path

from extractors.page import Document, UnreadableError
from extractors.resolve.remarks import is_plainly_something_else
from pipeline.submissions.files import File, is_pdf
from pipeline.submissions.members import Bound, Member, Options, loose_papers, read_member, technical_files, unbind
from verify.documents.check import with_engines_told
from verify.documents.papers import KIND_NAMES, Paper
from verify.report import DocumentEntry, Finding, Report, Verdict
from verify.wording import listed

_NOT_TECHNICAL = "The document holds no EEXI or EEDI calculation of a ship."
_PAGE_FORMATS = (".pdf", ".tif", ".tiff", ".png", ".jpg", ".jpeg", ".zip", ".rar", ".7z")
_MOST_NAMED = 12


@dataclass(frozen=True)
class Case:
    report: Report
    """Without a judgement. It is the whole answer where there is no technical file to judge."""
    path: Path
    documents: tuple[Path, ...] = ()
    password: str | None = field(default=None, repr=False)
    vocabulary: Path | None = None
    bound: Bound | None = None
    papers: tuple[Paper, ...] = ()
    remarks: tuple[Finding, ...] = ()
    """About the files beside the technical file."""
    beside: Mapping[str, Document] = field(default_factory=dict)
    """Their pages by name, so that the desk can offer the figures of a scanned one."""

    @property
    def document(self) -> Document | None:
        """The technical file's pages."""
        return self.bound.member.document if self.bound else None


def refused(report: Report, verdict: Verdict, message: str) -> Report:
    severity = "review" if verdict == "unreadable" else "note"
    finding = Finding(code=verdict.replace("_", "-"), severity=severity, message=message)  # type: ignore[arg-type]
    return report.model_copy(update={"verdict": verdict, "findings": (finding,)})


def of_one_file(case: Case, file: File, options: Options) -> Case:
    """Raises `UnreadableError`. What is no technical file can still be judged, once a reviewer gives its values."""
    member = read_member(file, options)
    report = case.report.model_copy(update={"page_count": member.page_count})
    if not member.extraction.is_technical_file:
        report = _without_a_calculation(report, member)
    return _with_technical_file(replace(case, report=report), member, [], {}, options)


def of_several_files(case: Case, files: Sequence[File], options: Options) -> Case:
    members, problems = list[Member](), dict[File, str]()
    for file in {file.sha256 or file.name: file for file in reversed(files)}.values():
        try:
            members.append(read_member(file, options))
        except UnreadableError as error:
            problems[file] = str(error)
    copies = _marked_copies(technical_files(members))
    members = [member for member in reversed(members) if member.file not in copies]
    candidates = technical_files(members)
    if len(candidates) == 1:
        own = candidates[0]
        named = {"technical_file": own.file.name, "page_count": own.page_count}
        report = case.report.model_copy(update=named | {"sha256": case.report.sha256 or own.file.sha256})
        others = [member for member in members if member is not own]
        return _with_technical_file(replace(case, report=report), own, others, problems, options)
    entries = [e for m in members for e in _entries(m, [] if m in candidates else loose_papers(m, options.words))]
    report = case.report.model_copy(update={"documents": (*entries, *_unreadable_entries(problems))})
    if candidates:
        names = listed([member.file.name for member in candidates[:_MOST_NAMED]])
        message = f"The submission holds {len(candidates)} technical files: {names}. Check the one that counts."
        finding = Finding(code="several-technical-files", severity="review", message=message)
        return replace(case, report=report.model_copy(update={"verdict": "review", "findings": (finding,)}))
    return replace(case, report=_without_a_technical_file(report, members, problems))


def _marked_copies(candidates: list[Member]) -> list[File]:
    """A marked-up copy is its original with more bytes behind it."""
    if not 1 < len(candidates) < _MOST_NAMED:
        return []
    contents = [member.file.path.read_bytes() if member.file.path else b"" for member in candidates]
    return [
        member.file
        for member, content in zip(candidates, contents, strict=True)
        if any(content.startswith(other) and b"eexi-verify" in content[len(other) :] for other in contents)
    ]


def _with_technical_file(
    case: Case, own: Member, others: list[Member], problems: dict[File, str], options: Options
) -> Case:
    bound = unbind(own, options)
    stated = bound.member.extraction.submission.stated
    papers = with_engines_told(bound.papers, stated)
    behind = (paper.pages[0] for paper in papers if paper.stands_alone and paper.pages[0] > bound.first_page)
    pages = bound.first_page, min(behind, default=own.page_count + 1) - 1
    entries = [*_entries(own, [], pages), *(_entries(own, papers) if papers else ())]
    remarks = list(_problem_remarks(problems))
    for member in others:
        is_a_twin = member.claim >= own.claim
        loose = [] if is_a_twin else with_engines_told(loose_papers(member, options.words), stated)
        papers += loose
        entries += _entries(member, loose)
        remarks += _twin_remark(member) if is_a_twin else _gap_remarks(member, loose)
    listing = (*entries, *_unreadable_entries(problems)) if own.extraction.is_technical_file else ()
    report = case.report.model_copy(update={"documents": listing})
    beside = {member.file.name: member.document for member in others}
    return replace(case, report=report, bound=bound, papers=tuple(papers), remarks=tuple(remarks), beside=beside)


def _entries(member: Member, papers: Sequence[Paper], own_pages: tuple[int, int] | None = None) -> list[DocumentEntry]:
    """Without papers, the entry of a technical file."""
    parts = [(paper.kind, paper.pages) for paper in papers] or [("technical_file", own_pages or (1, member.page_count))]
    file = member.file
    return [DocumentEntry(file=file.name, kind=kind, pages=pages, sha256=file.sha256) for kind, pages in parts]


def _should_be_read(file: File) -> bool:
    """A letter in Word or a spreadsheet is no gap in the check."""
    return not file.path or file.name.lower().endswith(_PAGE_FORMATS) or is_pdf(file.path) or not file.sha256


def _unreadable_entries(problems: dict[File, str]) -> Iterator[DocumentEntry]:
    for file in reversed(problems):
        yield DocumentEntry(file=file.name, kind="unreadable" if _should_be_read(file) else "other", sha256=file.sha256)


def _problem_remarks(problems: dict[File, str]) -> Iterator[Finding]:
    for file, problem in reversed(problems.items()):
        message = f"{'Attachment ' if file.carrier else ''}{file.name}: {problem}"
        yield Finding(
            code="document-unreadable", severity="review" if _should_be_read(file) else "note", message=message
        )


def _twin_remark(member: Member) -> list[Finding]:
    message = f"{member.file.name} is a technical file too. It was not judged."
    return [Finding(code="several-technical-files", severity="note", message=message)]


def _gaps(member: Member) -> tuple[Finding, ...]:
    remarks = member.extraction.submission.remarks
    return tuple(remark for remark in remarks if remark.code in ("page-unread", "file-repaired"))


def _gap_remarks(member: Member, papers: list[Paper]) -> list[Finding]:
    is_unknown = all(paper.kind == "other" for paper in papers)
    if is_unknown and is_plainly_something_else(member.document):
        return []
    name = member.file.name
    return [
        Finding(code="document-unreadable", severity="review", message=f"{name}: {g.message}") for g in _gaps(member)
    ]


def _without_a_calculation(report: Report, member: Member) -> Report:
    gaps = _gaps(member)
    if not gaps or is_plainly_something_else(member.document):
        return refused(report, "not_technical_file", _NOT_TECHNICAL)
    if any(gap.code == "file-repaired" for gap in gaps):
        return refused(report, "unreadable", "The PDF is truncated or damaged, and what is left holds no calculation.")
    # The calculation may be on the page that could not be read.
    return report.model_copy(update={"verdict": "review", "findings": gaps})


def _without_a_technical_file(report: Report, members: list[Member], problems: dict[File, str]) -> Report:
    held = [f"{entry.file} ({KIND_NAMES[entry.kind]})" for entry in report.documents[:_MOST_NAMED]]
    more = " and more" * (len(report.documents) > _MOST_NAMED)
    holds = f"It holds {', '.join(held)}{more}." if held else "It holds no file that we read."
    message = f"The submission has no EEXI or EEDI technical file. {holds}"
    gaps = [*_problem_remarks(problems), *(gap for member in members for gap in _gap_remarks(member, []))]
    if doubts := [gap.message for gap in gaps if gap.severity == "review"]:
        # The technical file may be the one that could not be read.
        return refused(report, "unreadable", f"No technical file could be read. {' '.join(doubts[:_MOST_NAMED])}")
    return refused(report, "not_technical_file", message)
