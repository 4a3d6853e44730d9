"""Sample files, ways to run the command, and what a report must have in common with its truth."""

import json
import os
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]
SAMPLES = ROOT / "fixtures" / "samples"
PASSING = SAMPLES / "bulk-carrier-pass.pdf"
MISMATCH = SAMPLES / "tanker-v-ref-mismatch.pdf"
FULL_LENGTH = SAMPLES / "full-length-pass.pdf"
SCAN = SAMPLES / "bulk-carrier-scan.pdf"

TEXT = """EEXI Technical File
Ship name: Göta Älv
IMO number: 9074729
Ship type: Bulk carrier
Deadweight: 80000 t
Main engine MCR: 9000 kW
Main engine fuel: Diesel oil
SFC_ME: 170 g/kWh
Auxiliary engine fuel: Diesel oil
SFC_AE: 200 g/kWh
V_ref is taken from the sea trial at the EEDI draught.
Sea trial speed V_S: 15.00 kn
Sea trial power P_S: 7500 kW
P_ME = 0.75 × 9000 = 6750 kW
P_AE = 0.05 × 9000 = 450 kW
V_ref = 14.48 kn
Attained EEXI = 3.42 g/t·nm
Required EEXI = 3.53 g/t·nm
"""
TEXT_ATTAINED = 3.206 * (6750 * 170 + 450 * 200) / (80_000 * 15 * (6750 / 7500) ** (1 / 3))


def bundled_truth(file):
    return json.loads((SAMPLES / "truth.json").read_text(encoding="utf-8"))[file.name]


def written(path, text=TEXT):
    path.write_text(text, encoding="utf-8")
    return path


def run_process(*arguments, python=(), **streams):
    command = [sys.executable, *python, "-m", "pipeline", *map(str, arguments)]
    streams = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE} | streams
    return subprocess.run(command, cwd=ROOT, encoding="utf-8", **streams)


def assert_matches(report, truth):
    """The verdict, one finding for one cause, and every figure."""
    serious = [finding for finding in report.findings if finding.severity != "note"]
    messages = "\n".join(f"{finding.severity} {finding.quantity}: {finding.message}" for finding in serious)
    assert report.verdict == truth["verdict"], messages
    if truth["verdict"] != "pass":
        severity, names = ("error", truth["flag"]) if truth["verdict"] == "fail" else ("review", truth["doubt"])
        causes = [finding.quantity or "" for finding in serious if finding.severity == severity]
        assert len(causes) == 1, messages
        assert causes[0].partition(".")[0] in names, messages
    stated = {name: report.stated[name].value if name in report.stated else None for name in truth["stated"]}
    assert stated == {
        name: pytest.approx(value) if isinstance(value, int | float) else value
        for name, value in truth["stated"].items()
    }
    computed = {name: report.computed[name].value for name in truth["computed"]}
    # The generator joins the points of a speed-power table with straight lines, and the product with a curve.
    tolerance = 2.5e-3 if "curve_speed.1" in report.stated else 1e-5
    assert computed == pytest.approx(truth["computed"], rel=tolerance)


def without_file_numbers(monkeypatch):
    """As on some network drives, every file has `st_ino` 0."""
    stat = os.stat

    def without_number(*arguments, **options):
        status = stat(*arguments, **options)
        times = {name: getattr(status, name) for name in dir(status) if name.endswith(("time", "time_ns"))}
        return os.stat_result((status[0], 0, *status[2:]), times)

    monkeypatch.setattr(os, "stat", without_number)
