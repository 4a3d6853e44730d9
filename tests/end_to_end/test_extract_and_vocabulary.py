"""`eexi extract`, and a user's own labels."""

import json

import pytest

from tests.end_to_end.support import PASSING, TEXT, bundled_truth, written

SWEDISH = TEXT.replace("Deadweight", "Dödvikt").replace("Bulk carrier", "Malmfartyg")
VOCABULARY = 'format = 1\n[labels]\ndwt = ["Dödvikt"]\n[choices]\nbulk_carrier = ["Malmfartyg"]\n'


def test_extract_lists_each_figure_of_a_pdf_with_its_place(eexi):
    run = eexi("extract", PASSING, "--json")
    mentions = json.loads(run.out)["mentions"]
    truth = bundled_truth(PASSING)["stated"]
    taken = {(mention["quantity"], mention["value"]) for mention in mentions if mention["taken"]}
    assert run.code == 0
    assert {(name, truth[name]) for name in ("imo_number", "dwt", "mcr_lim", "v_ref", "attained")} <= taken
    assert all(mention["page"] and mention["bbox"] and mention["why"] for mention in mentions)


def test_extract_shows_what_was_passed_over(eexi, tmp_path):
    run = eexi("extract", written(tmp_path / "ship.txt", TEXT + "The sister ship has a deadweight of 82000 t.\n"))
    rows = {line.split()[2]: line for line in run.out.splitlines() if line.split()[1] == "dwt"}
    assert "taken as dwt" in rows["80000"]
    assert "passed over" in rows["82000"]


def test_extract_names_why_a_file_is_unreadable(eexi, tmp_path):
    run = eexi("extract", tmp_path / "none.pdf")
    assert (run.code, run.out) == (4, "")
    assert "does not exist" in run.err


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_a_vocabulary_supplies_unknown_words_for_one_run_only(eexi, tmp_path, encoding):
    file, vocabulary = written(tmp_path / "ship.txt", SWEDISH), tmp_path / "words.toml"
    vocabulary.write_text(VOCABULARY, encoding=encoding)
    report = json.loads(eexi("check", file, "--json", "--vocabulary", vocabulary).out)
    assert report["verdict"] == "pass"
    assert [report["stated"][name]["value"] for name in ("dwt", "ship_type")] == [80_000, "bulk_carrier"]
    assert "taken as dwt" in eexi("extract", file, "--vocabulary", vocabulary).out
    assert eexi("check", file).code == 3


@pytest.mark.parametrize("command", ["check", "extract"])
@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (None, "cannot be opened"),
        ("[labels\n", "line 1"),
        ("format = 2\n", "format 1"),
        ('[words]\ndwt = ["x"]\n', "[labels]"),
        ('[labels]\ndwtt = ["x"]\n', "'dwt'"),
        ('[labels]\ndwt = "Dödvikt"\n', "list of spellings"),
    ],
)
def test_a_bad_vocabulary_is_wrong_usage_and_names_its_cause(eexi, tmp_path, command, text, cause):
    vocabulary = tmp_path / "words.toml"
    if text:
        written(vocabulary, text)
    run = eexi(command, PASSING, "--json", "--vocabulary", vocabulary)
    assert (run.code, run.out) == (2, "")
    assert cause in run.err
    assert "words.toml" in run.err
