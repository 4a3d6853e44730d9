"""The report on a PDF that only carries others, such as a portfolio: that of the technical file inside."""

import tempfile
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any

from extractors.reading.pdf_attachments import Attachment
from verify.report import Finding, Report

_JUDGED = ("pass", "review", "fail")


def check_attachments(attachments: Sequence[Attachment], check: Callable[[Path], Report]) -> Report | None:
    """None if each of them is plainly something else."""
    reports = []
    with tempfile.TemporaryDirectory() as folder:
        # Under a name of ours: the attachment's own may lead out of the folder.
        path = Path(folder) / "attachment.pdf"
        for name, content in attachments:
            path.write_bytes(content)
            reports.append((name, check(path)))
    judged = [(name, report) for name, report in reports if report.index]
    if not judged:
        name, doubtful = next(((n, r) for n, r in reports if r.verdict != "not_technical_file"), ("", None))
        return doubtful and _said_of(name, doubtful)
    # A supporting document may look like the start of a technical file, but it gives no index.
    judged = [(name, report) for name, report in judged if "attained" in report.computed] or judged
    (name, report), *others = sorted(judged, key=lambda each: _JUDGED.index(each[1].verdict))
    message = f"The technical file is the attachment {name}. Page numbers are those of the attachment."
    findings = [*report.findings, Finding(code="other-calculation", severity="note", message=message)]
    verdict = report.verdict
    if others:
        # One may be a superseded revision, which must not accuse the ship; nor may the best of them pass it.
        agree = all(other.verdict == verdict for _, other in others)
        listed = ", ".join(f"{other_name} ({other.verdict})" for other_name, other in others)
        message = f"The PDF carries other technical files: {listed}. Save the one that counts, and check it alone."
        findings.append(Finding(code="other-calculation", severity="note", message=message))
        verdict = verdict if agree else "review"
        if not agree:
            findings[-1] = Finding(code="page-unread", severity="review", message=message)
    judged_alone = report.model_copy(update={"verdict": verdict, "findings": tuple(findings)})
    return Report.model_validate(_without_boxes(judged_alone.model_dump()))


def _said_of(name: str, report: Report) -> Report:
    findings = (each.model_copy(update={"message": f"Attachment {name}: {each.message}"}) for each in report.findings)
    return report.model_copy(update={"findings": tuple(findings)})


def _without_boxes(value: Any) -> Any:
    """Crops and marks are made on the outer PDF, where a box of the attachment would point at something else."""
    if isinstance(value, dict):
        return {key: None if key == "bbox" else _without_boxes(each) for key, each in value.items()}
    return [_without_boxes(each) for each in value] if isinstance(value, list | tuple) else value
