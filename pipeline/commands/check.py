"""`eexi check`: one file, from reading to verdict and evidence."""

import contextlib
import hashlib
import os
import sys
import time
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path

import click

from pipeline.corrections import CorrectionError, load_corrections, parse_setting
from pipeline.evidence.output import OutputError, refuse_bad_target, same_file
from pipeline.exit_codes import BY_VERDICT
from pipeline.terminal import plain, print_json, print_report
from verify.report import Correction, Report

# Not checked by Click: a FILE that cannot be opened is a verdict, and the others get messages of our own.
UNCHECKED_PATH = click.Path(path_type=Path, readable=False)
_QUIET_SECONDS = 1.0


@click.command("check")
@click.argument("file", type=UNCHECKED_PATH)
@click.option("--json", "as_json", is_flag=True, help="Print the report as JSON.")
@click.option("--html", type=UNCHECKED_PATH, metavar="OUT.html", help="Write a report with crops of the pages.")
@click.option(
    "--annotate", type=UNCHECKED_PATH, metavar="OUT.pdf", help="Write a copy of FILE with each finding marked."
)
@click.option("--set", "settings", multiple=True, metavar="NAME=VALUE", help="Supply, mend or confirm a value.")
@click.option("--corrections", type=UNCHECKED_PATH, metavar="FILE", help="Apply the corrections in a TOML file.")
@click.option("--password", help="Open a locked PDF.")
@click.option("--vocabulary", type=UNCHECKED_PATH, metavar="FILE", help="Add your own labels from a TOML file.")
def command(
    file: Path,
    as_json: bool,
    html: Path | None,
    annotate: Path | None,
    settings: tuple[str, ...],
    corrections: Path | None,
    password: str | None,
    vocabulary: Path | None,
) -> int:
    """Check one technical file.

    Exits 0 for pass, 1 for fail, 3 for review, and 4 if FILE is unreadable or no technical file.
    """
    try:
        for out in filter(None, (html, annotate)):
            refuse_bad_target(out, *filter(None, (file, corrections, vocabulary)))
        if html and annotate and same_file(html, annotate):
            raise OutputError("--html and --annotate name the same file.")
        given = [*_corrections_for(file, corrections), *map(parse_setting, settings)]
    except (CorrectionError, OutputError) as error:
        raise click.UsageError(plain(str(error))) from None

    report = checked(file, password=password, vocabulary=vocabulary, corrections=given)
    # The evidence comes first, so that a pipe closed early (`| head`) cannot lose it.
    problems = list(_write_evidence(report, file, html, annotate, password))
    if as_json:
        print_json(report.model_dump())
    else:
        print_report(report)
    for problem in problems:
        click.echo(f"Error: {plain(problem)}", err=True)
    return click.UsageError.exit_code if problems else BY_VERDICT[report.verdict]


def checked(
    file: Path, *, password: str | None, vocabulary: Path | None, corrections: Sequence[Correction] = ()
) -> Report:
    """`check_file` as a command runs it: on every core, with progress, and a bad vocabulary as wrong usage."""
    from extractors.vocabulary import VocabularyError
    from pipeline.core import check_file

    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    try:
        with _progress() as progress:
            return check_file(
                file, password=password, vocabulary=vocabulary, corrections=corrections, progress=progress, jobs=cores
            )
    except VocabularyError as error:
        raise click.BadParameter(plain(str(error)), param_hint="--vocabulary") from None


def _corrections_for(file: Path, corrections: Path | None) -> list[Correction]:
    if corrections is None or not os.path.isfile(file):  # noqa: PTH113 (Path.is_file raises on an overlong name)
        return []
    try:
        with file.open("rb") as stream:
            sha256 = hashlib.file_digest(stream, "sha256").hexdigest()
    except OSError:
        return []  # The check names the cause.
    return load_corrections(corrections, sha256)


@contextlib.contextmanager
def _progress() -> Iterator[Callable[[int, int], None] | None]:
    """A page counter on a terminal's standard error, once the file proves slow."""
    if not sys.stderr.isatty():
        yield None
        return
    start, line = time.monotonic(), ""

    def show(done: int, total: int) -> None:
        nonlocal line
        if time.monotonic() - start >= _QUIET_SECONDS:
            line = f"Reading page {done} of {total}".ljust(len(line))
            click.echo(f"\r{line}", nl=False, err=True)

    try:
        yield show
    finally:
        if line:
            click.echo(f"\r{' ' * len(line)}\r", nl=False, err=True)


def _write_evidence(
    report: Report, file: Path, html: Path | None, annotate: Path | None, password: str | None
) -> Iterator[str]:
    """Writes each output that was asked for, and yields the cause for each that failed."""
    if html:
        from pipeline.evidence.html import write_html

        try:
            write_html(report, file, html, password=password)
        except OutputError as error:
            yield str(error)
    if annotate and report.verdict == "unreadable":
        click.echo(plain(f"{annotate} was not written, because {file} is unreadable."), err=True)
    elif annotate:
        from pipeline.evidence.markup import write_marked_pdf

        try:
            write_marked_pdf(report, file, annotate, password=password)
        except OutputError as error:
            yield str(error)
