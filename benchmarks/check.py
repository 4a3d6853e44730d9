"""Times `eexi check` beside its baselines, in one run: `python -m benchmarks.check [FILE] [FOLDER]`."""

import os
import statistics
import subprocess
import sys
import sysconfig
import tempfile
import time
from pathlib import Path
from typing import NamedTuple

import click

ROOT = Path(__file__).parents[1]
SAMPLE = ROOT / "fixtures" / "samples" / "bulk-carrier-pass.pdf"
IMPORTS = "import pymupdf; from pydantic import BaseModel"
COLD_BAR, MEMORY_BAR_MB, WARM_BAR = 3.0, 250, 0.5
# These need no outside program, so every machine times the same files.
STYLES = "classic,parameter_sheet,drawing_office,horsepower_yard,designer_memo,manager_letter"


class Run(NamedTuple):
    seconds: float
    megabytes: float


def run_once(command, exit_codes, scratch):
    # An installed package has its bytecode. Without it, both sides would mostly time Python's compiler.
    environment = os.environ | {"PYTHONDONTWRITEBYTECODE": "", "PYTHONPYCACHEPREFIX": str(scratch / "bytecode")}
    start = time.perf_counter()
    process = subprocess.Popen(command, stdout=subprocess.DEVNULL, env=environment)
    _, status, usage = os.wait4(process.pid, 0)
    seconds = time.perf_counter() - start
    process.returncode = os.waitstatus_to_exitcode(status)
    if process.returncode not in exit_codes:
        raise click.ClickException(f"{' '.join(map(str, command))} exited {process.returncode}.")
    return Run(seconds, usage.ru_maxrss * (1 if sys.platform == "darwin" else 1024) / 1e6)


def cold(file, runs, scratch):
    """Rows for a whole command. Called while this process is small, since a child's peak starts at its parent's."""
    check = [Path(sysconfig.get_path("scripts"), "eexi"), "check", file]
    imports = [sys.executable, "-c", IMPORTS]
    # The two take turns, so that a busy spell falls on both. The first pair only fills the caches.
    pairs = [(run_once(check, (0, 1, 3), scratch), run_once(imports, (0,), scratch)) for _ in range(runs + 1)]
    ours, baseline = zip(*pairs[1:], strict=True)
    seconds, baseline_seconds = (statistics.median(run.seconds for run in side) for side in (ours, baseline))
    peak, baseline_peak = (max(run.megabytes for run in side) for side in (ours, baseline))
    return [
        ratio_row(f"Whole check of {file.name}, median of {runs}", seconds, baseline_seconds, COLD_BAR),
        (
            "Its peak memory",
            f"{peak:.0f} MB",
            f"{baseline_peak:.0f} MB",
            "",
            f"{MEMORY_BAR_MB} MB",
            peak < MEMORY_BAR_MB,
        ),
    ]


def warm(folder):
    """Rows for a process that has its imports. Each file is read once, so no cache holds its answer."""
    import pdfplumber
    import pymupdf

    from pipeline import check_file

    def born_digital(file):
        with pymupdf.open(file) as pdf:
            return not pdf.needs_pass and all(page.get_text().strip() or not page.get_images() for page in pdf)

    def plumb(file):
        with pdfplumber.open(file) as pdf:
            return [(page.extract_words(), page.extract_tables()) for page in pdf.pages]

    def timed(read, file):
        # CPU time, with that of Tesseract, since other work on the machine would count in the time by the clock.
        start = cpu_seconds()
        read(file)
        return cpu_seconds() - start

    def cpu_seconds():
        times = os.times()
        return time.process_time() + times.children_user + times.children_system

    # pdfplumber reads nothing from a scan, so there would be nothing to compare.
    files = [file for file in sorted(folder.glob("*.pdf")) if born_digital(file)]
    if len(files) < 2:
        raise click.ClickException(f"{folder} needs two born-digital PDFs or more: the first is the warm-up.")
    pairs = [(timed(check_file, file), timed(plumb, file)) for file in files][1:]
    ours, baseline = zip(*pairs, strict=True)
    # Not the mean: a few files hold a pasted scan, which pdfplumber passes over and a check reads by OCR.
    title = f"Warm check, median CPU time of {len(pairs)} files"
    return [ratio_row(title, statistics.median(ours), statistics.median(baseline), WARM_BAR)]


def ratio_row(title, ours, baseline, bar):
    ratio = ours / baseline
    return title, f"{1000 * ours:.0f} ms", f"{1000 * baseline:.0f} ms", f"{ratio:.2f}×", f"{bar:g}×", ratio <= bar


@click.command()
@click.argument("file", default=SAMPLE, type=click.Path(exists=True, dir_okay=False, path_type=Path))
@click.argument("folder", required=False, type=click.Path(exists=True, file_okay=False, path_type=Path))
@click.option("--runs", type=click.IntRange(1), default=11, show_default=True, help="Whole checks of FILE.")
def main(file, folder, runs):
    """Time a whole check of FILE, and a warm check of each PDF in FOLDER. Exits 1 if a bar is missed.

    By default FILE is a bundled sample, and FOLDER is generated.
    """
    with tempfile.TemporaryDirectory() as scratch:
        rows = cold(file, runs, Path(scratch))
        if folder is None:
            generate = [sys.executable, "-m", "fixtures.generate", scratch, "--styles", STYLES, "--ships", "8"]
            subprocess.run(generate, cwd=ROOT, check=True, stdout=subprocess.DEVNULL)
        rows += warm(folder or Path(scratch))
    click.echo("| Measure | eexi | Baseline | Ratio | Bar | Met |\n|---|--:|--:|--:|--:|---|")
    for *cells, met in rows:
        click.echo(f"| {' | '.join(cells)} | {'yes' if met else 'no'} |")
    click.echo(f'\nBaselines: `python -c "{IMPORTS}"`; warm, pdfplumber\'s `extract_words` and `extract_tables`.')
    sys.exit(not all(met for *_, met in rows))


if __name__ == "__main__":
    main()
