"""`eexi diff`: a resubmission against the revision before it."""

from collections.abc import Iterator
from pathlib import Path

import click

from pipeline.commands.check import UNCHECKED_PATH, checked
from pipeline.diff import Change, Diff, SavedReportError, diff_reports, load_saved_report
from pipeline.evidence import wording
from pipeline.exit_codes import BY_VERDICT
from pipeline.terminal import finding_lines, heading, plain, print_json, table_lines, verdict_line, wrapped
from verify.report import Computed, Stated


@click.command("diff")
@click.argument("old", type=UNCHECKED_PATH)
@click.argument("new", type=UNCHECKED_PATH)
@click.option("--json", "as_json", is_flag=True, help="Print the comparison as JSON.")
@click.option("--password", envvar="EEXI_PASSWORD", help="Open locked PDFs.")
@click.option("--vocabulary", type=UNCHECKED_PATH, metavar="FILE", help="Add your own labels from a TOML file.")
def command(old: Path, new: Path, as_json: bool, password: str | None, vocabulary: Path | None) -> int:
    """Compare a resubmission with the file before it.

    OLD and NEW are technical files, submissions, or reports saved from `eexi check --json`. Exits as
    `eexi check NEW` would, or with 4 if either cannot be compared.
    """
    try:
        saved = [(path, load_saved_report(path)) for path in (old, new)]
    except SavedReportError as error:
        raise click.UsageError(plain(str(error))) from None
    diff = diff_reports(*(report or checked(path, password=password, vocabulary=vocabulary) for path, report in saved))
    if as_json:
        print_json(diff.model_dump())
    else:
        click.echo("\n".join(_lines(diff)))
    return BY_VERDICT[diff.new.verdict if diff.compared else "unreadable"]


def _lines(diff: Diff) -> Iterator[str]:
    revisions = {"Old": diff.old, "New": diff.new}
    for title, revision in revisions.items():
        yield f"{title}: {verdict_line(revision.verdict, revision.file)}"
    for warning in diff.warnings:
        yield from wrapped(warning)
    if not diff.compared:
        return
    groups = {
        "New": diff.added,
        "Remaining": diff.remaining,
        "Not rechecked": diff.not_rechecked,
        "Closed": diff.closed,
    }
    counts = ", ".join(f"{len(group)} {title.lower()}" for title, group in groups.items() if group)
    yield from wrapped(f"Findings: {counts or 'none in either'}.{'' if diff.changes else ' No value changed.'}")
    for title, group in groups.items():
        if group:
            yield heading(title)
        for number, finding in enumerate(group, 1):
            is_open = title in ("New", "Remaining")
            yield from finding_lines(finding if is_open else finding.model_copy(update={"settle": ""}), number)
    for title, revision in revisions.items():
        if revision.corrections:
            yield heading(f"Corrections to the {title.lower()} file")
        for correction in revision.corrections:
            yield from wrapped(wording.correction_text(correction), " " * 4, first="  - ")
    for kind, title in (("stated", "Stated values that changed"), ("computed", "Recomputed values that changed")):
        if rows := [_row(change) for change in diff.changes if change.kind == kind]:
            yield heading(title)
            yield from table_lines(("Quantity", "Old", "New", "Unit"), rows)


def _row(change: Change) -> list[str]:
    name = change.quantity
    old, new = (_value(name, side) for side in (change.old, change.new))
    if old == new:
        old, new = (_value(name, side, decimals=9) for side in (change.old, change.new))
    return [plain(cell) for cell in (wording.label(name), old, new, wording.unit_of(name))]


def _value(name: str, side: Stated | Computed | None, decimals: int = 0) -> str:
    if side is None:
        return "-"
    if isinstance(side, Computed):
        return wording.number_text(side.value, decimals)
    remarks = ", ".join(filter(None, [wording.pages_text([side.page]), "" if side.certain else "uncertain"]))
    return wording.reading_text(name, side) + (f" ({remarks})" if remarks else "")
