"""`eexi audit`: every technical file in folders and ZIP archives."""

from functools import partial
from pathlib import Path
from typing import Any

import click

from pipeline.audit.commandline import PATH, shared_options, started, warn
from pipeline.audit.model import Tally, verdict_counts
from pipeline.audit.names import shown
from pipeline.terminal import plain


@click.command("audit")
@click.argument("paths", nargs=-1, required=True, type=PATH, metavar="PATH...")
@shared_options
def command(paths: tuple[Path, ...], out: Path, **chosen: Any) -> int:
    """Check every file in folders and ZIP archives.

    Leaves index.html, summary.xlsx, summary.csv, results.jsonl and audit.sqlite in DIR. If it is stopped, the same
    command resumes. Exits 1 if any file fails, else 3 if any needs review or is unreadable, else 0.
    """
    try:
        with started(paths, out, chosen) as (session, recorder):
            from pipeline.audit.flow import audit_archive, list_check_and_report
            from pipeline.audit.outputs import refuse_if_unwritten

            # These only label the run. The server limits their size, and a shell pattern can name thousands of files.
            labels = {name: chosen[name] for name in ("workers", "timeout", "submissions", "forget_missing")}
            flow = partial(
                audit_archive, list(map(shown, paths[:100])), shown(out), memory_limit=chosen["memory_mb"], **labels
            )
            tally = recorder.run(flow, partial(list_check_and_report, session), needs_server=True)
            _print_summary(tally, out)
            refuse_if_unwritten(tally)
    except KeyboardInterrupt:
        click.echo("Stopped. Finished results are kept, and the same command resumes.", err=True)
        raise
    return tally.exit_code


def _print_summary(tally: Tally, out: Path) -> None:
    click.echo(f"Files found: {tally.found:,} ({verdict_counts(tally.verdicts)})")
    click.echo(f"Checked in this run: {tally.checked:,}")
    if tally.passed_over:
        click.echo(f"Passed over: {tally.passed_over_text}, each named in the results")
    click.echo(f"Results: {plain(shown(out / 'index.html'))}")
    warn(tally.warnings if tally.found else ["No PDF, image, text or Markdown file was found.", *tally.warnings])
