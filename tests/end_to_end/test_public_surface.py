"""What docs/report-json.md promises to scripts and to Python callers."""

import json
import re

import pytest

import pipeline
from pipeline import Correction, CorrectionError, VocabularyError, check_file
from pipeline.calc.result import CalcReport
from tests.end_to_end.support import PASSING, ROOT, TEXT, TEXT_ATTAINED, written
from verify.quantities import QUANTITIES, SHIP_TYPES


def test_the_function_gives_the_report_that_the_command_prints(eexi):
    assert check_file(PASSING).model_dump(mode="json") == json.loads(eexi("check", PASSING, "--json").out)


def test_a_correction_from_python_supplies_a_missing_value(tmp_path):
    file = written(tmp_path / "ship.txt", TEXT.replace("Deadweight: 80000 t\n", ""))
    report = check_file(file, corrections=[Correction(name="dwt", value=80_000)])
    assert (report.verdict, report.stated["dwt"].source) == ("pass", "correction")
    assert report.computed["attained"].value == pytest.approx(TEXT_ATTAINED)


def test_a_callers_mistake_raises_a_public_exception(tmp_path):
    file = written(tmp_path / "ship.txt")
    with pytest.raises(CorrectionError, match="v_ref"):
        check_file(file, corrections=[Correction(name="vref", value=14.48)])
    with pytest.raises(VocabularyError, match=r"none\.toml"):
        check_file(file, vocabulary=tmp_path / "none.toml")


def test_the_reference_names_every_key_quantity_and_export():
    page = (ROOT / "docs" / "report-json.md").read_text(encoding="utf-8")
    documented = set(re.findall(r"`(\w+)(?:\.[A-Z]+)?`", page))
    schema = CalcReport.model_json_schema()
    keys = {key for model in (schema, *schema["$defs"].values()) for key in model["properties"]}
    assert not {*keys, *QUANTITIES, *SHIP_TYPES, *pipeline.__all__} - documented
