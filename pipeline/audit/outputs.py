"""Writes all that an audit leaves in OUT, from the store alone and a row at a time."""

import contextlib
import json
import os
from collections.abc import Iterator
from pathlib import Path

from pipeline.audit.across import entry_of
from pipeline.audit.index import Overview, write_index
from pipeline.audit.ledger import Ledger
from pipeline.audit.model import Tally, page_of, unreadable
from pipeline.audit.names import shown
from pipeline.audit.rows import row_of
from pipeline.audit.session import Session
from pipeline.audit.sheets import write_csv, write_workbook
from pipeline.audit.store import Listed
from verify.report import Report


def write_outputs(session: Session) -> Tally:
    tally, overview = Tally(passed_over=session.passed_over.copy()), Overview()
    pageless = 0
    with contextlib.closing(Ledger(session.scratch / "ledger.sqlite")) as ledger:
        with _replacing(session, "results.jsonl") as draft, draft.open("w", encoding="ascii", newline="\n") as lines:
            for listed in session.store.listed():
                report, line = _report_and_line(listed)
                lines.write(line + "\n")
                row = row_of(
                    report,
                    duplicate_of=listed.first_name if listed.first_name not in (None, listed.name) else "",
                    page=page_of(listed.identity) if listed.identity and listed.has_page else "",
                )
                ledger.add(row, entry_of(report))
                overview.add(row)
                tally.verdicts[row.verdict] += 1
                pageless += row.verdict in ("fail", "review") and not row.page
        if pageless:
            tally.warnings.append(f"No HTML report could be made for {pageless:,} of the files. A rerun tries again.")
        tally.warnings += _unused_corrections(session)
        overview.notes = ledger.compare()
        with _replacing(session, "summary.csv") as draft:
            write_csv(ledger, draft)
        with _replacing(session, "summary.xlsx") as draft:
            write_workbook(ledger, draft)
        with _replacing(session, "index.html") as draft:
            write_index(ledger, overview, tally, [shown(path) for path in session.paths], draft)
    return tally


def _report_and_line(listed: Listed) -> tuple[Report, str]:
    """The line is ASCII, like `eexi check --json`, so that no reader's choice of encoding can garble it."""
    if listed.report is None:
        report = unreadable(listed.name, None, listed.problem)
    else:
        report = Report.model_validate(json.loads(listed.report))
        # Most reports are stored just as they are listed, and the other cores stand idle while this runs.
        if report.file == listed.name and "Infinity" not in listed.report and "NaN" not in listed.report:
            return report, listed.report
        report = report.model_copy(update={"file": listed.name})
    # JSON has no word for infinity; the round trip turns one into null.
    data = json.loads(json.dumps(report.model_dump()), parse_constant=lambda _: None)
    return report, json.dumps(data, separators=(",", ":"))


def _unused_corrections(session: Session) -> Iterator[str]:
    for sha256, (path, _) in session.basis.corrections.items():
        if not session.store.lists_hash(sha256):
            yield f"{shown(path)} was not applied: no file found has the hash that it names."


@contextlib.contextmanager
def _replacing(session: Session, name: str) -> Iterator[Path]:
    """Whoever opens an output finds the old one or the new one, never a part."""
    draft = session.scratch / name
    yield draft
    with draft.open("rb+") as stream:
        os.fsync(stream.fileno())
    draft.replace(session.out / name)
