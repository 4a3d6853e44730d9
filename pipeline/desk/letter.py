"""The comment letter to the submitter, as a Word document."""

import datetime
import io
import re

import docx
from docx.document import Document
from docx.shared import Mm, Pt, RGBColor
from docx.text.paragraph import Paragraph

from pipeline.desk import phrases
from pipeline.desk.decisions import IN_LETTER, signature_of
from pipeline.desk.model import Change, in_force
from pipeline.diff import Diff
from pipeline.evidence import wording
from verify.report import Finding, Report

_CONFIRM = "Please confirm the value, and show how it was obtained."
_REQUESTS = {
    "exceeds-required": "Please propose a lower power limit or another measure, and revise the calculation.",
    "stated-twice": "Please state which value holds, and use it throughout.",
    "input-not-used": "Please state which value holds, and use it throughout.",
    "imo-check-digit": "Please confirm the IMO number.",
    "missing-value": "Please state the value, or tell us where the file gives it.",
    "uncertain-value": "Please confirm the value, or send a clearer copy of the page.",
    "uncertain-mismatch": "Please confirm the values, or send a clearer copy of the page.",
    "unverified-speed": "Please send the speed-power data at the reference draught as a table.",
    "graph-not-read": "Please send the data of the curve as a table.",
    "beyond-table": "Please send data that cover the reference power.",
    "ship-type-in-doubt": "Please confirm the ship type, as on the IEE certificate.",
    "rule-may-not-apply": "Please state the grounds for applying it.",
    "ambiguous-date": "Please state the date in full.",
    "borderline": "Please state how the Administration rounds the index.",
    "may-exceed": "Please answer the other comments, which decide whether the ship complies.",
    "option-mismatch": "Please check the table.",
    "working-does-not-close": "Please check the figures in this working.",
    "page-unread": "Please send a legible copy.",
    "file-repaired": "Please send a sound copy.",
    "unreadable": "Please send a sound, unlocked copy.",
    "document-differs": "Please use the certified value, or explain the difference.",
    "document-not-understood": "Please tell us where the document gives it.",
    "another-ships-document": "Please send this ship's own document.",
    "document-unreadable": "Please send a sound, unlocked copy.",
    "several-technical-files": "Please tell us which of them counts.",
}
# The other notes are about our own reading, and mean nothing to a submitter.
_NOTES_TO_PASS_ON = (
    "limit-needed",
    "minimum-power",
    "thin-margin",
    "implausible-value",
    "factor-not-claimed",
    "document-missing",
)


def letter(report: Report, changes: list[Change], since: Diff | None) -> bytes:
    """Findings keep their numbers of the desk and the report, and the reviewer's comments follow on."""
    findings = [finding for finding in report.findings if finding.severity != "note"]
    comments = [change for change in in_force(changes) if change.kind == "comment" and change.name == IN_LETTER]
    signature = signature_of(changes, report)
    document = _blank()
    document.core_properties.author = document.core_properties.last_modified_by = signature.who if signature else ""
    document.add_heading(f"Comments on the {report.index or 'EEXI'} technical file", 1)
    day = datetime.datetime.fromisoformat(signature.at).astimezone() if signature else datetime.datetime.now()
    particulars = {
        "Ship": wording.ship_text(report),
        "Submission": ", ".join(dict.fromkeys(entry.file for entry in report.documents)) or report.file,
        "Date": f"{day.day} {day:%B %Y}",
    }
    for title, text in particulars.items():
        if text:
            line = _write(document.add_paragraph(), f"{title}:\t", bold=True)
            line.add_run(_printable(text))
            line.paragraph_format.left_indent, line.paragraph_format.first_line_indent = Mm(28), Mm(-28)
            line.paragraph_format.space_after = Pt(0)
    document.add_paragraph()
    document.add_paragraph("Dear Sir or Madam,")
    unanswered = since.not_rechecked if since else ()
    _write(document.add_paragraph(), _opening(report, len(findings) + len(comments) + len(unanswered)))

    for number, finding in enumerate(findings, 1):
        remains = "This was raised on the earlier submission too." if since and finding in since.remaining else ""
        effect = "" if finding.effect in finding.message else finding.effect
        text = " ".join(filter(None, [phrases.without_options(finding.message), effect, remains]))
        _item(document, number, phrases.subject_of(finding), phrases.where(finding, report), text, _request(finding))
    for number, comment in enumerate(comments, len(findings) + 1):
        where = phrases.pages_in({comment.document: [comment.page]} if comment.page else {})
        _item(document, number, "Reviewer's comment", where, comment.why)

    for number, finding in enumerate(unanswered, len(findings) + len(comments) + 1):
        request = "This submission gives too little to check it again. Please send what is missing."
        _item(document, number, phrases.subject_of(finding), "earlier submission", finding.message, request)

    closed = [phrases.subject_of(each) for each in since.closed if each.severity != "note"] if since else []
    notes = [each.message for each in report.findings if each.code in _NOTES_TO_PASS_ON]
    for title, texts in {"Closed by this submission": closed, "For information": notes}.items():
        if texts:
            document.add_heading(title, 2)
        for text in texts:
            _write(document.add_paragraph(style="List Bullet"), text)

    document.add_paragraph()
    document.add_paragraph("Yours faithfully,").paragraph_format.keep_with_next = True
    document.add_paragraph(signature.who if signature else "Draft: not yet signed off")
    footer = document.sections[0].footer.paragraphs[0]
    hashed = next((entry.file for entry in report.documents if entry.sha256 == report.sha256), report.file)
    footer.add_run(_printable(f"SHA-256 of {hashed}: {report.sha256 or 'not available'}")).font.size = Pt(7)
    out = io.BytesIO()
    document.save(out)
    return out.getvalue()


def _printable(text: str) -> str:
    """XML also forbids the two code points that are no characters."""
    return re.sub("[\ufffe\uffff]", "\ufffd", wording.plain(text))


def _blank() -> Document:
    document = docx.Document()
    section = document.sections[0]
    section.page_width, section.page_height = Mm(210), Mm(297)
    section.left_margin = section.right_margin = Mm(25)
    document.core_properties.comments = ""
    document.core_properties.created = document.core_properties.modified = datetime.datetime.now(datetime.UTC)
    for name, size in {"Normal": 10, "Heading 1": 15, "Heading 2": 11}.items():
        font = document.styles[name].font
        font.name, font.size, font.color.rgb = "Arial", Pt(size), RGBColor(0, 0, 0)
    document.styles["Heading 1"].paragraph_format.space_after = Pt(10)
    return document


def _opening(report: Report, count: int) -> str:
    if not report.index:
        return f"We could not examine this submission. {wording.meaning(report)}"
    result = "We have no comments."
    if count:
        result = f"Please answer the {'comment' if count == 1 else f'{count} comments'} below"
        result += " and send a revised file." if report.verdict == "fail" else "."
    opening = "We have examined this submission and recomputed the index from its data."
    # A figure that rests on an open question is not one to quote to the submitter.
    margin = wording.margin_text(report) if report.verdict == "pass" else ""
    return " ".join(filter(None, [opening, margin, result]))


def _request(finding: Finding) -> str:
    otherwise = "Please correct this and the values that follow from it." if finding.severity == "error" else _CONFIRM
    return _REQUESTS.get(finding.code, otherwise)


def _item(document: Document, number: int, subject: str, where: str, text: str, request: str = "") -> None:
    head = _write(document.add_paragraph(), f"{number}.\t", bold=True)
    _write(head, subject, bold=True).add_run(_printable(f" ({where})") if where else "")
    head.paragraph_format.first_line_indent = Mm(-8)
    lines = [head, *(_write(document.add_paragraph(), each) for each in (text, request) if each)]
    for line in lines:
        line.paragraph_format.left_indent = Mm(8)
    for line in lines[:-1]:
        line.paragraph_format.space_after, line.paragraph_format.keep_with_next = Pt(2), True


def _write(paragraph: Paragraph, text: str, *, bold: bool = False) -> Paragraph:
    """With the subscripts of symbols such as V_ref set as subscripts."""
    for part, is_subscript in phrases.runs_of("\t".join(map(_printable, text.split("\t")))):
        run = paragraph.add_run(part)
        run.bold, run.font.subscript = bold or None, is_subscript or None
    return paragraph
