"""The desk as a reviewer waits for it, in Chromium: `python -m benchmarks.desk`. Exits 1 if a bar is missed."""

import contextlib
import statistics
import sys
import tempfile
import time
from pathlib import Path

import click
import psutil

from benchmarks.long_files import LONG, make
from fixtures.graphs import ship
from fixtures.graphs.files import write_file
from fixtures.graphs.styles import STYLES
from tests.desk.running import LAPTOP, RunningDesk, chromium
from tests.end_to_end.support import FULL_LENGTH
from tests.evidence.browser import CHROMIUM

FIRST_PAGE_BAR, CORRECTION_BAR = 2.0, 1.0
MOST_PAGES_LOADED = 30
# The page tells the time itself, since asking it again and again would take the processor from it.
_WHEN = """condition => new Promise(resolve => {
  const look = () => conditions[condition]() ? resolve(Date.now() / 1000) : setTimeout(look, 10);
  const conditions = {
    page: () => document.querySelector(".paper img")?.naturalWidth,
    verdict: () => document.getElementById("verdict"),
    saved: () => !document.querySelector("dialog[open]"),
  };
  look();
})"""


def family(desk):
    process = psutil.Process(desk.process.pid)
    return [process, *process.children(recursive=True)]


def cpu_seconds(desk):
    return sum(sum(process.cpu_times()[:4]) for process in family(desk))


def wait_until_idle(desk):
    before = None
    while before is None or cpu_seconds(desk) - before > 0.02:
        before = cpu_seconds(desk)
        time.sleep(1)


def review(desk, page, file):
    """Seconds to the first page, to the verdict and for a correction, and the desk's CPU time for the last two."""
    page.goto(desk.root)
    wait_until_idle(desk)
    cpu, start = cpu_seconds(desk), time.time()
    with page.expect_navigation(wait_until="commit"):
        page.locator("input[type=file]").set_input_files(file)
    first_page, verdict = (page.evaluate(_WHEN, condition) - start for condition in ("page", "verdict"))
    reading_cpu = cpu_seconds(desk) - cpu

    page.get_by_role("tab", name="Calculation").click()
    page.get_by_role("button", name="Add a value").click()
    page.get_by_label("What it is").select_option("lpp")
    for name, text in {"value": "222.0", "why": "From the general arrangement.", "who": "Benchmark"}.items():
        page.locator(f"#value [name={name}]").fill(text)
    wait_until_idle(desk)
    cpu, start = cpu_seconds(desk), time.time()
    page.keyboard.press("Enter")
    return first_page, verdict, reading_cpu, page.evaluate(_WHEN, "saved") - start, cpu_seconds(desk) - cpu


def scroll_through(page):
    """From the first page to the last, as by the scroll bar: the pages fetched, and those held at the end."""
    fetched = set()
    page.on("request", lambda request: "?width=" in request.url and fetched.add(request.url))
    page.evaluate("""async () => {
      const pages = document.getElementById("pages");
      for (let step = 0; step <= 120; step++) {
        pages.scrollTop = (pages.scrollHeight * step) / 120;
        await new Promise(requestAnimationFrame);
      }
    }""")
    page.locator(".sheet:last-child img").wait_for()
    return len(fetched), page.locator(".paper img").count()


@click.command()
@click.option("--runs", default=5, help="Of each file; the median is given.")
def main(runs):
    if not CHROMIUM:
        sys.exit("Chromium is not installed.")
    with tempfile.TemporaryDirectory() as scratch, contextlib.ExitStack() as stack:
        folder, met = Path(scratch), True
        make(folder / "long.pdf", LONG, "text")
        pictured = next(style for style in STYLES.values() if style.medium == "jpeg")
        write_file(folder / "graph.pdf", pictured, ship.CLAIMS["right"])
        files = {"9 pages": FULL_LENGTH, "pictured graph": folder / "graph.pdf", f"{LONG} pages": folder / "long.pdf"}
        desk = stack.enter_context(RunningDesk(folder / "data"))
        page = stack.enter_context(chromium()).new_page(viewport=LAPTOP)
        print(f"{'seconds':16}{'first page':>12}{'verdict':>12}{'its CPU':>12}{'correction':>12}{'its CPU':>12}")
        for title, file in files.items():
            times = []
            for run in range(runs):
                # With other bytes each time, or the desk would open the review that it has.
                (copy := folder / "dropped.pdf").write_bytes(file.read_bytes() + b"\n" * run)
                times.append(review(desk, page, copy))
            medians = [statistics.median(column) for column in zip(*times, strict=True)]
            print(f"{title:16}" + "".join(f"{seconds:12.2f}" for seconds in medians))
            met &= medians[0] < FIRST_PAGE_BAR and medians[3] < CORRECTION_BAR
        fetched, held = scroll_through(page)
        print(f"Scrolling through {LONG} pages fetched {fetched} and left {held} loaded.")
        memory = sum(process.memory_info().rss for process in family(desk)) / 2**20
        print(f"The desk and its workers hold {memory:.0f} MB. Load average: {psutil.getloadavg()[0]:.1f}.")
    sys.exit(0 if met and fetched <= MOST_PAGES_LOADED else 1)


if __name__ == "__main__":
    main()
