"""What changed between two revisions of a technical file."""

import json
import math
from pathlib import Path
from typing import Literal

from pydantic import ValidationError

from pipeline.evidence.wording import in_order
from verify.documents.papers import KIND_NAMES
from verify.report import SCHEMA_VERSION, Computed, Correction, Finding, Frozen, Report, Stated, Value, Verdict

DIFF_SCHEMA_VERSION = 1
_NO_AUTHORITY = {"technical_file", "other", "unreadable"}
MAX_REPORT_BYTES = 50_000_000


class SavedReportError(Exception):
    """A JSON file is no report of ours. The message names the cause, in words for the user."""


class Revision(Frozen):
    file: str
    sha256: str | None
    verdict: Verdict
    corrections: tuple[Correction, ...]


class Change(Frozen):
    """A quantity whose value differs; `None` on the side that lacks it."""

    quantity: str
    kind: Literal["stated", "computed"]
    old: Stated | Computed | None
    new: Stated | Computed | None


class Diff(Frozen):
    schema_version: int = DIFF_SCHEMA_VERSION
    old: Revision
    new: Revision
    compared: bool
    warnings: tuple[str, ...] = ()
    changes: tuple[Change, ...] = ()
    closed: tuple[Finding, ...] = ()
    not_rechecked: tuple[Finding, ...] = ()
    """Gone only because the new revision gives too little to repeat the check."""
    remaining: tuple[Finding, ...] = ()
    added: tuple[Finding, ...] = ()


def diff_reports(old: Report, new: Report) -> Diff:
    # A file that could not be checked has no findings to speak of, which must not read as "all closed".
    unchecked = [report for report in (old, new) if report.verdict in ("unreadable", "not_technical_file")]
    if unchecked:
        causes = tuple(
            " ".join([f"{report.file} cannot be compared.", *(finding.message for finding in report.findings)])
            for report in unchecked
        )
        return Diff(old=_revision(old), new=_revision(new), compared=False, warnings=causes)
    gone, remaining, added = _match(old.findings, new.findings)
    blind = [finding for finding in gone if not _rechecked(finding, old, new)]
    return Diff(
        old=_revision(old),
        new=_revision(new),
        compared=True,
        warnings=_warnings(old, new),
        changes=_changes(old, new),
        closed=tuple(finding for finding in gone if finding not in blind),
        not_rechecked=tuple(blind),
        remaining=tuple(remaining),
        added=tuple(added),
    )


def load_saved_report(path: Path) -> Report | None:
    """The report that `eexi check --json` saved there, or None if the file is not JSON and is to be checked."""
    named_json = path.suffix.lower() == ".json"
    try:
        if not path.is_file():
            return None
        with path.open("rb") as stream:
            head = stream.read(64)
            # Windows shells save redirected output as UTF-16, which `json` reads by itself.
            if not named_json and not head.translate(None, b"\0\xff\xfe\xef\xbb\xbf \t\r\n").startswith(b'{"'):
                return None
            content = head + stream.read(MAX_REPORT_BYTES)
    except OSError:
        return None
    try:
        data = json.loads(content)
    except (ValueError, RecursionError) as error:
        raise SavedReportError(f"{path} is not one JSON report: {error}.") from None
    version = data.get("schema_version") if isinstance(data, dict) else None
    if version is None:
        raise SavedReportError(f"{path} is no report of `eexi check --json`: it has no schema_version.")
    if version != SCHEMA_VERSION:
        raise SavedReportError(f"{path} has schema_version {version!r}; this release reads {SCHEMA_VERSION}.")
    try:
        return Report.model_validate(data)
    except ValidationError as error:
        first = error.errors()[0]
        where = ".".join(map(str, first["loc"]))
        raise SavedReportError(f"{path} is no report of `eexi check --json`: {where}: {first['msg']}.") from None


def _revision(report: Report) -> Revision:
    return Revision(file=report.file, sha256=report.sha256, verdict=report.verdict, corrections=report.corrections)


def _match(old: tuple[Finding, ...], new: tuple[Finding, ...]) -> tuple[list[Finding], list[Finding], list[Finding]]:
    """Pairs findings by code and quantity, since pages and figures move between revisions."""
    gone, remaining, added = list(old), [], []
    messages = {finding.message for finding in old}
    for finding in sorted(new, key=lambda each: each.message not in messages):
        alike = [each for each in gone if (each.code, each.quantity) == (finding.code, finding.quantity)]
        if alike:
            gone.remove(min(alike, key=lambda each: each.message != finding.message))
            remaining.append(finding)
        else:
            added.append(finding)
    return gone, sorted(remaining, key=new.index), sorted(added, key=new.index)


def _rechecked(finding: Finding, old: Report, new: Report) -> bool:
    if finding.code in ("document-differs", "document-not-understood"):
        # Leaving the document out closes nothing.
        return any(each.quantity == finding.quantity and each.status != "on_trust" for each in new.primary_data)
    if new.verdict == "pass" or finding.severity == "note":
        return True
    names = ("attained", "required") if finding.quantity in ("compliance", "conclusion") else (finding.quantity,)
    return all(name in new.computed for name in names if name in old.computed)


def _same(old: Value, new: Value) -> bool:
    if isinstance(old, float) and isinstance(new, float):
        return math.isclose(old, new, rel_tol=1e-9)
    return old == new


def _changes(old: Report, new: Report) -> tuple[Change, ...]:
    changes = []
    for name in in_order([*old.stated, *new.stated, *old.computed, *new.computed]):
        changes.append(Change(quantity=name, kind="stated", old=old.stated.get(name), new=new.stated.get(name)))
        changes.append(Change(quantity=name, kind="computed", old=old.computed.get(name), new=new.computed.get(name)))
    return tuple(
        change
        for change in changes
        if (not _same(change.old.value, change.new.value) if change.old and change.new else change.old or change.new)
    )


def _warnings(old: Report, new: Report) -> tuple[str, ...]:
    warnings = []
    was, now = old.stated.get("imo_number"), new.stated.get("imo_number")
    before, after = ({entry.sha256 for entry in report.documents} - {report.sha256} for report in (old, new))
    if old.sha256 and old.sha256 == new.sha256:
        is_whole = before == after
        warnings.append(f"Both {'are the same' if is_whole else 'have the same technical'} file, byte for byte.")
    if gone := {entry.kind for entry in old.documents} - {entry.kind for entry in new.documents} - _NO_AUTHORITY:
        names = ", ".join(sorted(KIND_NAMES.get(kind, kind) for kind in gone))
        warnings.append(f"The new submission lacks what the old one had: {names}.")
    if was and now and was.value != now.value:
        warnings.append(f"The IMO numbers differ ({was.value} and {now.value}): these may be two ships.")
    if old.index != new.index:
        warnings.append(f"The old file is for the {old.index} and the new one for the {new.index}.")
    if (old.product_version, old.rules_version) != (new.product_version, new.rules_version):
        warnings.append(
            "They were checked by different versions of the product or the rules, which may explain a change."
        )
    return tuple(warnings)
