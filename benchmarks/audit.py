"""Measures `eexi audit` on two cores: `python -m benchmarks.audit WORK [speed] [scale] [kills]`."""

import contextlib
import json
import os
import random
import shutil
import sqlite3
import subprocess
import sys
import time
from collections import Counter
from multiprocessing import Pool
from pathlib import Path
from typing import NamedTuple

import click
import pdfplumber
import psutil

FIXTURES = Path(__file__).parents[1] / "fixtures"
CORES = 2
PARTS = ("speed", "scale", "kills")
SPEED_BAR, MEMORY_BAR = 0.75, 1.25


class Run(NamedTuple):
    seconds: float
    cpu_seconds: float
    peak_mb: float
    out_mb: float = 0


def make(path, number, models):
    if path.exists():
        return
    draft = path.with_suffix(".part")
    # A comment after the end of a PDF changes its hash and nothing else.
    draft.write_bytes(models[number % len(models)].read_bytes() + f"\n% copy {number}\n".encode())
    draft.rename(path)


def archive(work, count, models):
    """Folders of 100 distinct files each, kept for the next run."""
    root = work / f"{models[0].parent.name}-{count}"
    paths = [root / f"{number // 100:03d}" / f"{number:05d}.pdf" for number in range(count)]
    for folder in {path.parent for path in paths}:
        folder.mkdir(parents=True, exist_ok=True)
    with Pool(CORES) as pool:
        pool.starmap(make, [(path, number, models) for number, path in enumerate(paths)], chunksize=20)
    return root


def children_cpu():
    times = os.times()
    return times.children_user + times.children_system


def start_audit(folder, out):
    environment = {name: value for name, value in os.environ.items() if not name.startswith("PREFECT_")}
    command = [sys.executable, "-m", "pipeline", "audit", folder, "--out", out, "--workers", str(CORES)]
    return subprocess.Popen(command, env=environment, stdout=subprocess.DEVNULL)


def tree_mb(pid):
    total = 0
    with contextlib.suppress(psutil.NoSuchProcess):
        for process in [psutil.Process(pid), *psutil.Process(pid).children(recursive=True)]:
            with contextlib.suppress(psutil.NoSuchProcess):
                total += process.memory_info().rss
    return total / 2**20


def timed_audit(folder, out):
    """From the start of the command to its end, with the resident memory of all its processes summed."""
    start, cpu, peak = time.monotonic(), children_cpu(), 0.0
    process = start_audit(folder, out)
    while process.poll() is None:
        peak = max(peak, tree_mb(process.pid))
        with contextlib.suppress(subprocess.TimeoutExpired):
            process.wait(0.5)
    if process.returncode not in (0, 1, 3):
        raise click.ClickException(f"The audit exited with {process.returncode}.")
    return Run(time.monotonic() - start, children_cpu() - cpu, peak)


def fresh(out):
    shutil.rmtree(out, ignore_errors=True)
    return out


def keep_bytecode(work):
    """pip compiles what it installs and uv does not, so a run that is not timed fills a cache of bytecode."""
    os.environ.pop("PYTHONDONTWRITEBYTECODE", None)
    os.environ["PYTHONPYCACHEPREFIX"] = str(work / "bytecode")
    timed_audit(FIXTURES / "samples" / "bulk-carrier-pass.pdf", fresh(work / "out"))


def measured(folder, out, count):
    run = timed_audit(folder, fresh(out))
    with (out / "results.jsonl").open() as lines:
        reports = [(report["sha256"], report["verdict"]) for report in map(json.loads, lines)]
    if not len(reports) == len(dict(reports)) == count:
        raise click.ClickException(f"Expected {count} distinct files in the results, and found {len(dict(reports))}.")
    out_mb = sum(path.stat().st_size for path in out.rglob("*")) / 1e6
    click.echo(
        f"eexi audit, {count:,} files: {run.seconds:.1f} s ({run.seconds / count * 1000:.1f} ms a file), "
        f"{run.cpu_seconds:.0f} s of CPU, peak {run.peak_mb:.0f} MB, {out_mb:.0f} MB in OUT, "
        f"{dict(Counter(verdict for _, verdict in reports))}"
    )
    return run._replace(out_mb=out_mb)


def plumb(path):
    start = time.process_time()
    with pdfplumber.open(path) as pdf:
        for page in pdf.pages:
            page.extract_words()
            page.extract_tables()
            page.close()
    return time.process_time() - start


def against_pdfplumber(folder, out, count):
    """Both run at once, because a shared machine's speed drifts by a fifth from one run to the next."""
    with Pool(CORES) as pool:
        plumbing = pool.map_async(plumb, sorted(folder.rglob("*.pdf")), chunksize=10)
        ours = measured(folder, out, count).cpu_seconds
        theirs = sum(plumbing.get())
    click.echo(f"pdfplumber, {count:,} files, at the same time: {theirs:.0f} s of CPU")
    return ours / theirs


def stored(out):
    try:
        with contextlib.closing(sqlite3.connect(f"{(out / 'audit.sqlite').as_uri()}?mode=ro", uri=True)) as db:
            return db.execute("SELECT count(*) FROM results").fetchone()[0]
    except sqlite3.OperationalError:
        return 0


def survives_kills(folder, out, calm, count, rng):
    """Each kill falls as soon as a random number of results is stored."""
    fresh(out)
    for moment in sorted(rng.sample(range(count), 3)):
        process = start_audit(folder, out)
        due = max(moment, stored(out) + 1)
        while process.poll() is None and stored(out) < due:
            time.sleep(0.01)
        process.kill()
        if process.wait() >= 0:
            raise click.ClickException("The audit ended before it could be killed. Use more files.")
        click.echo(f"killed with {stored(out):,} results stored")
    timed_audit(folder, out)
    same_pages = {path.name for path in (out / "reports").iterdir()} == {p.name for p in (calm / "reports").iterdir()}
    names = ("results.jsonl", "summary.csv")
    return same_pages and all((out / name).read_bytes() == (calm / name).read_bytes() for name in names)


@click.command()
@click.argument("work", type=click.Path(file_okay=False, path_type=Path, resolve_path=True))
@click.argument("parts", nargs=-1, type=click.Choice(PARTS))
@click.option("--files", type=click.IntRange(10), default=1000, show_default=True, help="Files in the audit.")
@click.option("--times", type=click.IntRange(2), default=10, show_default=True, help="How many times more for `scale`.")
@click.option(
    "--copies-of",
    type=click.Path(exists=True, path_type=Path),
    default=FIXTURES / "full_length",
    help="Copy this folder's born-digital PDFs.  [default: fixtures/full_length]",
)
@click.option("--seed", type=int, help="For the moments of the kills.")
def main(work, parts, files, times, copies_of, seed):
    """Audit invented files, made in WORK. Exits 1 if a bar is missed."""
    if hasattr(os, "sched_setaffinity"):
        os.sched_setaffinity(0, sorted(os.sched_getaffinity(0))[:CORES])
    parts = parts or PARTS
    models = sorted(path for path in copies_of.glob("*.pdf") if "scan" not in path.name)
    if not models:
        raise click.BadParameter("it holds no PDF without `scan` in its name.", param_hint="--copies-of")
    folder, calm = archive(work, files, models), work / "out"
    keep_bytecode(work)
    bars = {}
    if "speed" in parts:
        ratio = against_pdfplumber(folder, calm, files)
        bars[f"CPU time against pdfplumber: {ratio:.2f}, at most {SPEED_BAR}"] = ratio <= SPEED_BAR
    if "scale" in parts or "speed" not in parts:
        small = measured(folder, calm, files)
    click.echo(f"the same again, with nothing changed: {timed_audit(folder, calm).seconds:.1f} s")
    if "scale" in parts:
        large = measured(archive(work, times * files, models), work / "out-large", times * files)
        per_file, memory = large.cpu_seconds / times / small.cpu_seconds, large.peak_mb / small.peak_mb
        bars[f"CPU time per file at {times} times the files: {per_file:.2f}, at most 1"] = per_file <= 1
        bars[f"peak memory at {times} times the files: {memory:.2f}, at most {MEMORY_BAR}"] = memory <= MEMORY_BAR
        each = (large.cpu_seconds - small.cpu_seconds) / ((times - 1) * files)
        click.echo(
            f"each further file: {each * 1000:.0f} ms of CPU; so 100,000 files on {CORES} idle cores: "
            f"{each * 100_000 / CORES / 3600:.1f} h, {large.out_mb * 100 / (times * files):.1f} GB in OUT"
        )
    if "kills" in parts:
        same = survives_kills(folder, work / "out-killed", calm, files, random.Random(seed))
        bars["the same results after three kills"] = same
    for bar, met in bars.items():
        click.echo(f"{'met   ' if met else 'MISSED'} {bar}")
    sys.exit(not all(bars.values()))


if __name__ == "__main__":
    main()
