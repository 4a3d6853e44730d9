"""Generated PDFs, checked against the truth of the generator's own arithmetic."""

import pytest

from fixtures.faults import FAULTS
from fixtures.features import FEATURES
from fixtures.generate import make_feature_file, make_file
from fixtures.other_documents import KINDS, make_other
from pipeline import check_file
from tests.end_to_end.support import FULL_LENGTH, MISMATCH, PASSING, SCAN, assert_matches, bundled_truth

STYLES = ("classic", "parameter_sheet")
# Every feature is seen right and wrong, and in both styles, for half the files of the full cross.
FEATURE_FILES = [
    pytest.param(feature, wrong, STYLES[(place + wrong) % 2], id=f"{feature.name}-{'wrong' if wrong else 'right'}")
    for place, feature in enumerate(FEATURES)
    for wrong in (False, True)
]


@pytest.mark.parametrize(("feature", "wrong", "style"), FEATURE_FILES)
def test_a_rule_passes_when_followed_and_is_flagged_once_when_not(tmp_path, feature, wrong, style):
    truth = make_feature_file(tmp_path / "ship.pdf", feature, wrong, style)
    assert_matches(check_file(tmp_path / "ship.pdf"), truth)


@pytest.mark.parametrize("style", STYLES)
@pytest.mark.parametrize("fault", FAULTS)
def test_a_fault_carried_through_the_file_is_one_error(tmp_path, fault, style):
    truth = make_file(tmp_path / "ship.pdf", style, seed=fault, fault=fault)
    assert_matches(check_file(tmp_path / "ship.pdf"), truth)


@pytest.mark.parametrize("kind", KINDS)
def test_a_document_that_only_speaks_of_the_index_is_no_technical_file(tmp_path, kind):
    make_other(tmp_path / "other.pdf", kind)
    report = check_file(tmp_path / "other.pdf")
    assert (report.verdict, report.stated, report.computed) == ("not_technical_file", {}, {})


@pytest.mark.parametrize("file", [PASSING, MISMATCH, FULL_LENGTH], ids=lambda file: file.stem)
def test_a_bundled_file_gets_its_verdict(file):
    assert_matches(check_file(file), bundled_truth(file))


@pytest.mark.ocr
def test_the_bundled_scan_passes_like_its_original():
    report, truth = check_file(SCAN), bundled_truth(SCAN)
    # OCR may miss a factor of 1, which changes nothing; whatever it does read must be right.
    truth["stated"] = {name: value for name, value in truth["stated"].items() if value != 1 or name in report.stated}
    assert_matches(report, truth)
    assert report.stated["attained"].source == "ocr"
