"""`eexi audit`: every technical file in folders and ZIP archives."""

from pathlib import Path
from typing import Any

import click

from pipeline.audit.commandline import PATH, shared_options, started, verdict_counts, warn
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
        with started(paths, out, chosen):
            from pipeline.audit.flow import command_audit, outlasting_the_server

            # The server limits the size of parameters, and a shell pattern can name thousands of files.
            tally = outlasting_the_server(lambda: command_audit([shown(path) for path in paths[:100]], shown(out)))
    except KeyboardInterrupt:
        click.echo("Stopped. Finished results are kept, and the same command resumes.", err=True)
        raise
    click.echo(f"Files found: {tally.found:,} ({verdict_counts(tally)})")
    click.echo(f"Checked in this run: {tally.checked:,}")
    if tally.passed_over:
        click.echo(f"Passed over: {tally.passed_over_text}")
    click.echo(f"Results: {plain(shown(out / 'index.html'))}")
    warn(tally.warnings if tally.found else ["No PDF, image, text or Markdown file was found.", *tally.warnings])
    return tally.exit_code
