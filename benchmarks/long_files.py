"""One technical file at 30 and at 300 pages, as text and as a scan: `python -m benchmarks.long_files`."""

import sys
import tempfile
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

import click

from benchmarks.scans import MEMORY_BAR_MB, check

SHORT, LONG = 30, 300
FORMS = ("text", "scan")


def make(path, pages, form):
    """The same ship each time, with appendices of look-alike figures up to that many pages. Returns its truth."""
    import pymupdf

    from fixtures.appendices import append_pages
    from fixtures.generate import make_file
    from fixtures.scan import scan

    source = path.with_suffix(".source.pdf")
    truth = make_file(source, "classic", "long files")
    with pymupdf.open(source) as document:
        own_pages = len(document)
    append_pages(source, pages - own_pages)
    if form == "scan":
        scan(source, path, "office", dpi=200)
    else:
        source.rename(path)
    return truth, own_pages


def displaced(report, truth, own_pages):
    """The quantities that are not the ship's own figure from the ship's own pages."""
    stated = report["stated"]
    wrong = {name for name, value in truth["stated"].items() if stated.get(name, {}).get("value") != value}
    return sorted(wrong | {name for name, value in stated.items() if value["page"] > own_pages})


def measure(folder, pages, form):
    """Prints one file's figures, and returns its run and whether its result is right."""
    path = folder / f"{form}-{pages}.pdf"
    # In a process of its own, because a child's peak memory starts from its parent's.
    with ProcessPoolExecutor(1) as pool:
        truth, own_pages = pool.submit(make, path, pages, form).result()
    run = check(path)
    report = run.output
    wrong = displaced(report, truth, own_pages)
    click.echo(
        f"{form}, {report['page_count']} pages: {run.cpu_seconds:.1f} s of CPU, {run.peak_mb:.0f} MB, "
        f"{report['verdict']}, displaced or misread: {', '.join(wrong) or 'none'} of {len(truth['stated'])} values"
    )
    return run, not wrong and report["verdict"] == truth["verdict"]


@click.command()
@click.argument("forms", nargs=-1, type=click.Choice(FORMS))
def main(forms):
    """Exits 1 if time or memory grows faster than the pages, or if an appendix changes the result."""
    holds = True
    with tempfile.TemporaryDirectory() as scratch:
        for form in forms or FORMS:
            (short, short_is_right), (long, long_is_right) = (measure(Path(scratch), n, form) for n in (SHORT, LONG))
            time, memory = long.cpu_seconds / short.cpu_seconds, long.peak_mb / short.peak_mb
            click.echo(f"{form}: {LONG // SHORT}× the pages take {time:.1f}× the time and {memory:.1f}× the memory.")
            is_in_step = max(time, memory) <= LONG / SHORT and long.peak_mb < MEMORY_BAR_MB
            holds = holds and is_in_step and short_is_right and long_is_right
    sys.exit(not holds)


if __name__ == "__main__":
    main()
