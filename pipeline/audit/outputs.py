"""Writes all that an audit leaves in OUT, from the store alone and a row at a time."""

import contextlib
import json
import os
from collections import Counter
from collections.abc import Iterable
from pathlib import Path

from pipeline.audit.across import entry_of
from pipeline.audit.index import Overview, write_index
from pipeline.audit.ledger import Ledger
from pipeline.audit.model import AuditError, Tally, out_of_room, own_hashes, page_of, unreadable
from pipeline.audit.names import shown
from pipeline.audit.rows import row_of
from pipeline.audit.session import Session
from pipeline.audit.sheets import write_csv, write_workbook
from pipeline.audit.store import Listed
from pipeline.submissions.naming import renamed
from verify.report import Report

_OUTPUTS = ("results.jsonl", "summary.csv", "summary.xlsx", "index.html")


def write_outputs(session: Session) -> Tally:
    store = session.store
    tally, overview = Tally(passed_over=Counter(each.kind for each in store.passed_over())), Overview()
    pageless, unused = 0, dict(session.basis.corrections)
    with contextlib.closing(Ledger(session.scratch / "ledger.sqlite")) as ledger:
        with (session.scratch / "results.jsonl").open("w", encoding="ascii", newline="\n") as lines:
            for listed in store.listed():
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
                for sha256 in own_hashes(report) if listed.identity else ():
                    unused.pop(sha256, None)
                pageless += row.verdict in ("fail", "review") and not row.page
        if pageless:
            tally.warnings.append(f"No HTML report could be made for {pageless:,} of the files. A rerun tries again.")
        for path, _ in unused.values():
            tally.warnings.append(f"{shown(path)} was not applied: no file found has the hash that it names.")
        overview.notes = ledger.compare()
        write_csv(ledger, session.scratch / "summary.csv")
        write_workbook(ledger, store.passed_over(), session.scratch / "summary.xlsx")
        paths = [shown(path) for path in session.paths]
        write_index(ledger, overview, tally, paths, store.passed_over(), session.scratch / "index.html")
    tally.unwritten = put_in_place(session, [session.out / name for name in _OUTPUTS])
    return tally


def put_in_place(session: Session, outputs: Iterable[Path]) -> dict[Path, str]:
    """Replaces each output whole by its draft, and gives the cause for each that it could not. Those drafts stay."""
    unwritten = {}
    for output in outputs:
        draft = session.scratch / output.name
        with draft.open("rb+") as stream:
            os.fsync(stream.fileno())
        try:
            draft.replace(output)
        except OSError as error:
            if out_of_room(error):
                raise
            unwritten[output] = f"{shown(output)} cannot be replaced: {error.strerror}. Is it open in another program?"
    return unwritten


def refuse_if_unwritten(tally: Tally) -> None:
    """A script must not take an old output for this run's."""
    if tally.unwritten:
        raise AuditError(" ".join([*tally.unwritten.values(), "The rest is written, and the same command finishes."]))


def _report_and_line(listed: Listed) -> tuple[Report, str]:
    """The line is ASCII, like `eexi check --json`, so that no reader's choice of encoding can garble it."""
    if listed.report is None:
        report = unreadable(listed.name, None, listed.problem)
    else:
        report = Report.model_validate(json.loads(listed.report))
        # Most reports are stored just as they are listed, and the other cores stand idle while this runs.
        if report.file == listed.name and "Infinity" not in listed.report and "NaN" not in listed.report:
            return report, listed.report
        report = renamed(report, listed.name)
    # JSON has no word for infinity; the round trip turns one into null.
    data = json.loads(json.dumps(report.model_dump()), parse_constant=lambda _: None)
    return report, json.dumps(data, separators=(",", ":"))
