"""Measures what the evidence adds to a check: `python -m benchmarks.report [FILE ...]`."""

import resource
import statistics
import subprocess
import sys
import tempfile
import time
from functools import partial
from pathlib import Path

import click

from pipeline.core import check_file
from pipeline.evidence.html import write_html
from pipeline.evidence.markup import write_marked_pdf

SAMPLES = Path(__file__).parents[1] / "fixtures" / "samples"
BAR_SECONDS = 1.0


def whole_check(file, *options):
    """Wall and CPU seconds of a fresh process."""
    start, before = time.perf_counter(), resource.getrusage(resource.RUSAGE_CHILDREN)
    run = subprocess.run([sys.executable, "-m", "pipeline", "check", file, *options], capture_output=True, text=True)
    if run.returncode not in (0, 1, 3):
        raise click.ClickException(f"{file} was not checked: {run.stderr or run.stdout}")
    after = resource.getrusage(resource.RUSAGE_CHILDREN)
    return time.perf_counter() - start, sum(after[:2]) - sum(before[:2])


def warm_milliseconds(write, runs):
    write()
    start = time.process_time()
    for _ in range(runs):
        write()
    return 1000 * (time.process_time() - start) / runs


def measure(file, scratch, runs):
    """Prints one file's figures, and returns the wall seconds that --html adds."""
    html, pdf = scratch / "report.html", scratch / "marked.pdf"
    variants = {"check": (), "--html": ("--html", html), "--annotate": ("--annotate", pdf)}
    # The variants take turns, so that a busy spell falls on all alike.
    rounds = [{name: whole_check(file, *options) for name, options in variants.items()} for _ in range(runs)]
    wall, cpu = ({name: statistics.median(each[name][n] for each in rounds) for name in variants} for n in (0, 1))
    click.echo(f"{file.name}\n  check       {wall['check']:.2f} s ({cpu['check']:.2f} s of CPU)")
    for name in ("--html", "--annotate"):
        click.echo(f"  {name:<10} {wall[name] - wall['check']:+.2f} s ({cpu[name] - cpu['check']:+.2f} s of CPU)")
    report = check_file(file)
    for name, write, out in (
        ("full report", write_html, html),
        ("brief report", partial(write_html, brief=True), html),
        ("marked-up PDF", write_marked_pdf, pdf),
    ):
        milliseconds = warm_milliseconds(partial(write, report, file, out), runs)
        click.echo(f"  {name}, warm: {milliseconds:.0f} ms of CPU, {out.stat().st_size / 1000:.0f} kB")
    return wall["--html"] - wall["check"]


@click.command()
@click.argument("files", nargs=-1, type=click.Path(exists=True, dir_okay=False, path_type=Path))
@click.option("--runs", type=click.IntRange(1), default=7, show_default=True)
def main(files, runs):
    """Time the report of born-digital FILES, by default the bundled ones. Exits 1 if it adds more than a second."""
    files = files or [
        SAMPLES / f"{name}.pdf" for name in ("bulk-carrier-pass", "tanker-v-ref-mismatch", "full-length-pass")
    ]
    with tempfile.TemporaryDirectory() as scratch:
        most = max(measure(file, Path(scratch), runs) for file in files)
    click.echo(f"The report adds at most {most:.2f} s; the bar is {BAR_SECONDS:.0f} s.")
    sys.exit(most > BAR_SECONDS)


if __name__ == "__main__":
    main()
