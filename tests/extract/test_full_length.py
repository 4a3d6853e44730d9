"""A right and a faulty full-length file of each issuer. Their truth is their writers' own arithmetic."""

import json
from pathlib import Path

import pytest

from pipeline import check_file

FOLDER = Path(__file__).parents[2] / "fixtures" / "full_length"
TRUTH = json.loads((FOLDER / "truth.json").read_text(encoding="utf-8"))


@pytest.mark.parametrize("name", TRUTH)
def test_a_right_file_passes_and_a_faulty_one_fails_for_its_fault_alone(name):
    truth, report = TRUTH[name], check_file(FOLDER / name)
    errors = {finding.quantity for finding in report.findings if finding.severity == "error"}
    assert report.verdict == truth["verdict"]
    assert errors <= {*truth["flag"], "compliance"}
    assert bool(errors & set(truth["flag"])) == (truth["verdict"] == "fail")
    assert report.stated["attained"].value == pytest.approx(truth["stated"]["attained"])
