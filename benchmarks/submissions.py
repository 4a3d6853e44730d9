"""What supporting documents add to a check: `python -m benchmarks.submissions [PAGES]`."""

import os
import random
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from fixtures import supporting as forms

BAR_SECONDS, BAR_ADDED_SECONDS, BAR_ADDED_MB = 2, 60, 100


def checked(path):
    """Wall seconds, CPU seconds and peak megabytes of a fresh process, which must find the one fault."""
    start = time.perf_counter()
    process = subprocess.Popen([sys.executable, "-m", "pipeline", "check", path], stdout=subprocess.DEVNULL)
    _, status, usage = os.wait4(process.pid, 0)
    if os.waitstatus_to_exitcode(status) != 1:
        sys.exit(f"{path.name}: the wrong deadweight was not found.")
    return time.perf_counter() - start, usage.ru_utime + usage.ru_stime, usage.ru_maxrss / 1024


def long_booklet(pages):
    rng = random.Random(1)
    booklet = forms.scanned(forms.booklet("77,900"))
    for number in range(1, pages):
        rows = ([f"Tank {row}", *(f"{rng.uniform(1, 900):.2f}" for _ in range(5))] for row in range(35))
        sheet = forms.table(("Item", "Mass (t)", "LCG (m)", "VCG (m)", "TCG (m)", "FSM (tm)"), *rows)
        booklet.insert_pdf(forms.scanned(forms.document(f"Loading case {number}", sheet)))
    return booklet


def main(pages="200"):
    own, wrong, long = forms.technical_file(), forms.booklet("77,900"), long_booklet(int(pages))
    others = forms.eiapp(), forms.manual(), forms.engine_test(), forms.trial()
    cases = {
        "six born-digital documents": (own, wrong, *others),
        "a 4-page scan": (own, long_booklet(4)),
        f"a {pages}-page scan, loose": (own, long),
        f"a {pages}-page scan, bound in": (forms.bound(own, long),),
    }
    with tempfile.TemporaryDirectory() as scratch:
        folders = [forms.write_folder(Path(scratch, name), *documents) for name, documents in cases.items()]
        checked(folders[0])
        digital, short, *longs = results = [checked(folder) for folder in folders]
    print(f"{'':32}{'wall, s':>9}{'CPU, s':>9}{'peak, MB':>10}")
    for name, (wall, cpu, peak) in zip(cases, results, strict=True):
        print(f"{name:32}{wall:9.2f}{cpu:9.2f}{peak:10.0f}")
    is_within = all(wall - digital[0] < BAR_ADDED_SECONDS and peak - short[2] < BAR_ADDED_MB for wall, _, peak in longs)
    return 0 if digital[0] < BAR_SECONDS and is_within else 1


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
