"""Whole checks of scans beside RapidOCR alone on the same pages: `python -m benchmarks.scans [FOLDER]`."""

import json
import os
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import NamedTuple

import click

CPU_BAR, MEMORY_BAR_MB = 0.3, 1000
STYLES = "classic,parameter_sheet,horsepower_yard"

# It gets each page's picture as the PDF stores it. Its imports and the loading of its models are not counted.
# It gets one thread, since more would spin while they wait and so add to its CPU time.
RAPIDOCR_ALONE = """
import json, sys, time
import cv2, pymupdf
from rapidocr import RapidOCR

cv2.setNumThreads(1)
threads = {f"EngineConfig.onnxruntime.{kind}_op_num_threads": 1 for kind in ("intra", "inter")}
engine, lines, start = RapidOCR(params=threads), 0, time.process_time()
with pymupdf.open(sys.argv[1]) as document:
    for page in document:
        lines += sum(len(engine(document.extract_image(image[0])["image"])) for image in page.get_images())
    print(json.dumps({"seconds": time.process_time() - start, "pages": len(document), "lines": lines}))
"""


class Run(NamedTuple):
    output: dict
    cpu_seconds: float
    peak_mb: float


def run(*arguments):
    """A fresh Python process that prints JSON. Its CPU time includes that of its children, such as Tesseract."""
    environment = {**os.environ, "ORT_DISABLE_TELEMETRY": "1"}
    with tempfile.TemporaryFile("w+") as errors:
        process = subprocess.Popen([sys.executable, *arguments], stdout=subprocess.PIPE, stderr=errors, env=environment)
        output = process.stdout.read()
        _, _, usage = os.wait4(process.pid, 0)
        if not output:
            errors.seek(0)
            raise click.ClickException(errors.read())
    peak_bytes = usage.ru_maxrss * (1 if sys.platform == "darwin" else 1024)
    return Run(json.loads(output), usage.ru_utime + usage.ru_stime, peak_bytes / 1e6)


def check(file):
    return run("-m", "pipeline", "check", file, "--json")


def compare(files):
    """Prints a row a file, and returns whether the bars are met."""
    click.echo(f"{'':36}{'pages':>6}{'check, s':>10}{'MB':>6}{'RapidOCR, s':>13}{'MB':>6}  verdict")
    pairs = []
    for file in files:
        # The two take turns, so that a busy spell falls on both alike.
        ours, theirs = check(file), run("-c", RAPIDOCR_ALONE, file)
        if ours.output["verdict"] == "unreadable" or not theirs.output["lines"]:
            raise click.ClickException(f"{file} is not a readable scan.")
        pairs.append((ours, theirs))
        click.echo(
            f"{file.name:36}{theirs.output['pages']:6}{ours.cpu_seconds:10.1f}{ours.peak_mb:6.0f}"
            f"{theirs.output['seconds']:13.1f}{theirs.peak_mb:6.0f}  {ours.output['verdict']}"
        )
    seconds, peak = sum(ours.cpu_seconds for ours, _ in pairs), max(ours.peak_mb for ours, _ in pairs)
    alone, pages = (sum(theirs.output[key] for _, theirs in pairs) for key in ("seconds", "pages"))
    click.echo(f"{pages} pages: {seconds:.0f} s of CPU against {alone:.0f} s, {seconds / alone:.2f}× (bar {CPU_BAR}×).")
    click.echo(f"Peak memory of a check: {peak:.0f} MB (bar {MEMORY_BAR_MB} MB).")
    return seconds <= CPU_BAR * alone and peak < MEMORY_BAR_MB


@click.command()
@click.argument("folder", required=False, type=click.Path(exists=True, file_okay=False, path_type=Path))
@click.option("--match", default="*scan*.pdf", show_default=True, help="Which files of FOLDER are scans.")
def main(folder, match):
    """Measure the scans in FOLDER, by default six generated ones. Exits 1 if a bar is missed."""
    with tempfile.TemporaryDirectory() as scratch:
        if folder is None:
            folder = Path(scratch)
            # In a process of its own, because a child's peak memory starts from its parent's.
            options = ["--styles", STYLES, "--ships", "2", "--scans"]
            subprocess.run([sys.executable, "-m", "fixtures.generate", folder, *options], check=True)
        if not (files := sorted(folder.glob(match))):
            raise click.UsageError(f"No file in {folder} matches {match}.")
        sys.exit(not compare(files))


if __name__ == "__main__":
    main()
