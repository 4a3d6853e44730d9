"""What a reviewer's changes mean: the corrections in force, the errors that one closes, and a signature's standing."""

import hashlib
import json
from collections import Counter

from pipeline.corrections import ACCEPT, FORMAT_VERSION, CorrectionError, parse_setting
from pipeline.desk.model import Change, DeskError, in_force
from pipeline.evidence.wording import plain
from verify.report import Correction, Finding, Report

IN_LETTER, INTERNAL = "letter", "internal"
_LONGEST_TEXT = 4000


class ClosesErrorsError(DeskError):
    """The change would close errors, and the reviewer has not said that a misreading caused them."""

    status = 428


def checked_text(text: str, what: str) -> str:
    """On one line, and fit for every output."""
    text = plain(" ".join(text.split()))
    if not text:
        raise DeskError(f"Give {what}.")
    if len(text) > _LONGEST_TEXT:
        raise DeskError(f"Keep {what} to {_LONGEST_TEXT:,} characters.")
    return text


def correction_of(change: Change) -> Correction:
    try:
        correction = parse_setting(f"{change.name}={change.value}")
    except CorrectionError as error:
        raise DeskError(str(error)) from None
    return correction.model_copy(update={"who": change.who, "why": reason_of(change)})


def reason_of(change: Change) -> str:
    """The reviewer's reason, with what only the desk knows, so that it reaches every output."""
    parts = [change.why]
    if change.bbox:
        parts.append(f"(Picked on page {change.page}{f' of {plain(change.document)}' if change.document else ''}.)")
    if change.closed:
        parts.append(f"(Corrects a misreading that caused this error: {' '.join(change.closed)})")
    return " ".join(parts)


def correcting(changes: list[Change]) -> list[Change]:
    """The changes that the report rests on. Of two for one value, the later holds."""
    kept = (change for change in in_force(changes) if change.kind in ("value", "accept"))
    return list({(change.name, change.name == ACCEPT and change.value): change for change in kept}.values())


def corrections_of(changes: list[Change]) -> list[Correction]:
    return [correction_of(change) for change in correcting(changes)]


def errors_closed(before: Report, after: Report) -> list[Finding]:
    """An error that only changes its name, or moves to its cause, is closed all the same: the reviewer moved it."""
    left = Counter((finding.code, finding.quantity) for finding in after.findings if finding.severity == "error")
    closed = []
    for finding in (each for each in before.findings if each.severity == "error"):
        left[finding.code, finding.quantity] -= 1
        if left[finding.code, finding.quantity] < 0:
            closed.append(finding)
    return closed


def acceptance_of(finding: Finding) -> str:
    return f"{finding.code}:{finding.quantity}" if finding.quantity else finding.code


def digest_of(report: Report) -> str:
    """Of what a signature vouches for. A new release that only rewords a finding leaves it as it is."""
    findings = [(each.severity, each.code, each.quantity) for each in report.findings if each.severity != "note"]
    return hashlib.sha256(json.dumps([report.sha256, report.verdict, findings]).encode()).hexdigest()


def signature_of(changes: list[Change], report: Report | None) -> Change | None:
    """A signature stands until the next change, or until a new release judges the submission otherwise."""
    last = next(reversed(changes), None)
    return last if last and last.kind == "sign" and report and last.name == digest_of(report) else None


def corrections_file(changes: list[Change], sha256: str) -> str:
    """What `eexi check --corrections` takes."""
    lines = [f"format_version = {FORMAT_VERSION}", f'sha256 = "{sha256}"']
    for change in correcting(changes):
        entry = {"name": change.name, "value": change.value, "who": change.who, "why": reason_of(change)}
        lines += ["", f"# {change.at}", "[[correction]]"]
        # Without control characters, a JSON string is a TOML string.
        lines += [f"{key} = {json.dumps(plain(text), ensure_ascii=False)}" for key, text in entry.items()]
    return "\n".join(lines) + "\n"
