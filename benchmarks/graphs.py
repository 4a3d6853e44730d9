"""How well and how fast V_ref is read off graphs in many styles: `python -m benchmarks.graphs [PART_OF_A_NAME]`."""

import sys
import tempfile
import time
from collections import defaultdict
from itertools import cycle
from pathlib import Path
from statistics import median

import extractors.graphs
from fixtures.graphs import ship
from fixtures.graphs.files import write_file
from fixtures.graphs.styles import STYLES
from pipeline import check_file

VECTOR_BARS, PICTURE_BARS = (0.2, 0.002), (3.0, 0.005)
"""Seconds added to a check, and the share by which a reading may be off. Outlined text needs OCR, like a picture."""


def main(part=""):
    seconds, errors, verdicts = defaultdict(list), defaultdict(list), defaultdict(list)
    with_graph, faults = extractors.graphs.with_graph, cycle(name for name in ship.CLAIMS if name != "right")

    def timed(*arguments):
        start = time.process_time()
        result = with_graph(*arguments)
        seconds[medium].append(time.process_time() - start)
        return result

    extractors.graphs.with_graph = timed
    with tempfile.TemporaryDirectory() as folder:
        for name, style in ((name, style) for name, style in STYLES.items() if part in name):
            medium = style.medium
            for claim, wanted in (("right", "pass"), (next(faults), "fail")):
                report = check_file(write_file(Path(folder, "ship.pdf"), style, ship.CLAIMS[claim]))
                verdicts[medium].append(report.verdict if report.verdict == "review" else report.verdict == wanted)
                if report.graph:
                    errors[medium].append(abs(report.graph.speed / ship.CLAIMS["right"] - 1))
                if report.verdict != wanted:
                    print(f"{name}, {claim}: {report.verdict}")
    print(f"{'':10}{'files':>6}{'right':>6}{'review':>7}{'wrong':>6}{'worst, %':>9}{'median, s':>10}{'most, s':>8}")
    holds = True
    for medium, found in verdicts.items():
        worst, (most_seconds, most_error) = (
            max(errors[medium], default=0),
            VECTOR_BARS if medium == "vector" else PICTURE_BARS,
        )
        print(
            f"{medium:10}{len(found):6}{found.count(True):6}{found.count('review'):7}{found.count(False):6}"
            f"{100 * worst:9.2f}{median(seconds[medium]):10.2f}{max(seconds[medium]):8.2f}"
        )
        holds &= False not in found and worst <= most_error and max(seconds[medium]) <= most_seconds
    return 0 if holds else 1


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
