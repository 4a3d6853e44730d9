"""Submissions in forms that were written without sight of the readers."""

import json
from pathlib import Path

import pytest

from pipeline import check_file

FOLDER = Path(__file__).parents[2] / "fixtures" / "submissions"
TRUTH = json.loads((FOLDER / "truth.json").read_text(encoding="utf-8"))


@pytest.mark.parametrize("name", TRUTH)
def test_a_right_submission_passes_and_a_faulty_one_fails_for_its_fault_alone(name):
    report, truth = check_file(FOLDER / name), TRUTH[name]
    errors = [finding.quantity for finding in report.findings if finding.severity == "error"]
    assert (report.verdict, errors, report.technical_file) == (truth["verdict"], truth["flag"], truth["technical_file"])
