"""`eexi check`: one file, from reading to verdict and evidence."""

import contextlib
import os
import sys
import time
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path

import click

from pipeline.corrections import CorrectionError, load_corrections, named_hash, parse_setting
from pipeline.evidence.output import OutputError, refuse_bad_target, same_file
from pipeline.exit_codes import BY_VERDICT
from pipeline.terminal import plain, print_json, print_report
from verify.report import Correction, Report

# Not checked by Click: a FILE that cannot be opened is a verdict, and the others get messages of our own.
UNCHECKED_PATH = click.Path(path_type=Path, readable=False)
_QUIET_SECONDS = 1.0


@click.command("check")
@click.argument("file", type=UNCHECKED_PATH)
@click.argument("more", nargs=-1, type=UNCHECKED_PATH, metavar="")
@click.option(
    "--with", "documents", multiple=True, type=UNCHECKED_PATH, metavar="DOCUMENT", help="Add a supporting document."
)
@click.option("--json", "as_json", is_flag=True, help="Print the report as JSON.")
@click.option("--html", type=UNCHECKED_PATH, metavar="OUT.html", help="Write a report with crops of the pages.")
@click.option(
    "--annotate", type=UNCHECKED_PATH, metavar="OUT.pdf", help="Write a copy of FILE with each finding marked."
)
@click.option("--set", "settings", multiple=True, metavar="NAME=VALUE", help="Supply, mend or confirm a value.")
@click.option("--corrections", type=UNCHECKED_PATH, metavar="FILE", help="Apply the corrections in a TOML file.")
@click.option(
    "--password", envvar="EEXI_PASSWORD", help="Open a locked PDF or ZIP archive. Also read from EEXI_PASSWORD."
)
@click.option("--vocabulary", type=UNCHECKED_PATH, metavar="FILE", help="Add your own labels from a TOML file.")
def command(
    file: Path,
    more: tuple[Path, ...],
    documents: tuple[Path, ...],
    as_json: bool,
    html: Path | None,
    annotate: Path | None,
    settings: tuple[str, ...],
    corrections: Path | None,
    password: str | None,
    vocabulary: Path | None,
) -> int:
    """Check one technical file, or one submission: a folder, a ZIP archive or a PDF portfolio.

    Exits 0 for pass, 1 for fail, 3 for review, and 4 if FILE is unreadable or no technical file.
    """
    if more and not documents:
        raise click.UsageError(
            plain(f"Got unexpected extra argument ({more[0]}). Use --with, or audit for many files.")
        )
    documents += more  # --with a.pdf b.pdf
    try:
        for out in filter(None, (html, annotate)):
            refuse_bad_target(out, *filter(None, (file, *documents, corrections, vocabulary)))
        if html and annotate and same_file(html, annotate):
            raise OutputError("--html and --annotate name the same file.")
        given = [*_corrections_for(file, documents, password, corrections), *map(parse_setting, settings)]
    except (CorrectionError, OutputError) as error:
        raise click.UsageError(plain(str(error))) from None

    report = checked(file, documents=documents, password=password, vocabulary=vocabulary, corrections=given)
    _refuse_corrections_of_another(report, corrections)
    # The evidence comes first, so that a pipe closed early (`| head`) cannot lose it.
    problems = list(_write_evidence(report, file, documents, html, annotate, password))
    if as_json:
        print_json(report.model_dump())
    else:
        print_report(report)
    for problem in problems:
        click.echo(f"Error: {plain(problem)}", err=True)
    return click.UsageError.exit_code if problems else BY_VERDICT[report.verdict]


def checked(
    file: Path,
    *,
    documents: Sequence[Path] = (),
    password: str | None,
    vocabulary: Path | None,
    corrections: Sequence[Correction] = (),
) -> Report:
    """`check_file` as a command runs it: on every core, with progress, and a bad vocabulary as wrong usage."""
    from extractors.vocabulary import VocabularyError
    from pipeline.core import check_file

    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    try:
        with _progress() as progress:
            return check_file(
                file,
                documents=documents,
                password=password,
                vocabulary=vocabulary,
                corrections=corrections,
                progress=progress,
                jobs=cores,
            )
    except VocabularyError as error:
        raise click.BadParameter(plain(str(error)), param_hint="--vocabulary") from None


def _corrections_for(
    file: Path, documents: Sequence[Path], password: str | None, corrections: Path | None
) -> list[Correction]:
    """They may name the file or archive as given, or the technical file in it."""
    if corrections is None:
        return []
    from extractors.page import UnreadableError
    from pipeline.submissions.files import gathered, sha256_of

    own = sha256_of(file)
    try:
        with gathered(file, documents, password) as files:
            hashes = [each for each in (own, *(member.sha256 for member in files)) if each]
    except UnreadableError:
        hashes = []
    if not hashes:
        return []  # The check names the cause.
    named = named_hash(corrections)
    return load_corrections(corrections, named if named in hashes else hashes[0])


def _refuse_corrections_of_another(report: Report, corrections: Path | None) -> None:
    own = [report.sha256, *(entry.sha256 for entry in report.documents if entry.file == report.technical_file)]
    if corrections and report.technical_file and named_hash(corrections) not in own:
        raise click.UsageError(plain(f"{corrections} was not written for the technical file, {report.technical_file}."))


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
    report: Report,
    file: Path,
    documents: Sequence[Path],
    html: Path | None,
    annotate: Path | None,
    password: str | None,
) -> Iterator[str]:
    """Writes each output that was asked for, and yields the cause for each that failed."""
    if html:
        from pipeline.evidence.html import write_html

        try:
            write_html(report, file, html, documents=documents, password=password)
        except OutputError as error:
            yield str(error)
    if annotate and report.verdict == "unreadable":
        click.echo(plain(f"{annotate} was not written, because {file} is unreadable."), err=True)
    elif annotate and report.documents and not report.index:
        click.echo(plain(f"{annotate} was not written, because {file} has no one technical file."), err=True)
    elif annotate:
        from pipeline.evidence.markup import write_marked_pdf

        try:
            write_marked_pdf(report, file, annotate, documents=documents, password=password)
        except OutputError as error:
            yield str(error)
