"""What may be changed, what is recorded, and what goes in the letter."""

import io
import json
import tomllib
import zipfile
from concurrent.futures import ThreadPoolExecutor

import docx
import pytest

from tests.desk import files
from tests.end_to_end.support import MISMATCH, TEXT, run_process


def letter_of(desk, review):
    return [each.text for each in docx.Document(io.BytesIO(desk.download(review, "letter.docx").content)).paragraphs]


@pytest.mark.parametrize(
    ("fields", "cause"),
    [
        ({"kind": "accept", "value": "stated-twice:v_ref"}, "not an error"),
        ({"kind": "value", "name": "accept", "value": "stated-twice"}, "Choose what"),
        ({"kind": "value", "name": "gt", "value": "34,093"}, "two ways"),
        ({"kind": "value", "name": "dwt", "value": "5 kW"}, "does not fit"),
        ({"kind": "value", "name": "gt", "value": "34093", "why": " "}, "Give a reason"),
        ({"kind": "value", "name": "gt", "value": "34093", "who": ""}, "Give your name"),
        ({"kind": "value", "name": "v_ref", "value": "12.30"}, "13.72 kn on page 2"),
        ({"kind": "undo", "undoes": 1}, "no such change"),
        ({"kind": "comment", "document": 0, "page": 4}, "no such page"),
        ({"kind": "erase"}, "not understood"),
    ],
)
def test_a_change_that_cannot_stand_is_refused_with_its_cause(desk, fields, cause):
    review = desk.upload({"ship.pdf": MISMATCH.read_bytes()})
    assert cause in desk.change(review, **fields).json()["problem"]
    state = desk.state(review)
    assert (state["revision"], state["verdict"]) == (0, "fail")


def test_a_misreading_is_named_in_the_report(desk):
    review = desk.upload({"ship.pdf": MISMATCH.read_bytes()})
    desk.change(review, "value", name="v_ref", value="12.30", is_misreading=True)
    (correction,) = desk.download(review, "report.json").json()["corrections"]
    assert "Corrects a misreading that caused this error: V_ref is 13.72 kn" in correction["why"]


def test_undoing_the_later_of_two_values_brings_back_the_earlier(desk):
    review = desk.upload({"ship.pdf": files.without_a_known_label()})
    for dwt in ("82000", "82010"):
        assert desk.change(review, "value", name="dwt", value=dwt).status_code == 200
    for dwt, undone in ((82_010, 2), (82_000, 1)):
        report = desk.download(review, "report.json").json()
        assert report["computed"]["attained"]["value"] == pytest.approx(files.attained(dwt))
        desk.change(review, "undo", undoes=undone)
    assert "dwt" not in desk.download(review, "report.json").json()["stated"]
    assert "Nothing has been corrected" in desk.download(review, "corrections.toml").json()["problem"]


def test_of_changes_made_at_once_exactly_one_is_stored(desk):
    review = desk.upload({"ship.pdf": files.without_a_known_label()})
    desk.state(review)
    with ThreadPoolExecutor(4) as pool:
        answers = list(
            pool.map(lambda n: desk.change(review, "value", name="dwt", value=f"8200{n}", revision=0), range(4))
        )
    statuses = [answer.status_code for answer in answers]
    assert sorted(statuses) == [200, 409, 409, 409]
    assert desk.download(review, "report.json").json()["stated"]["dwt"]["value"] == 82_000 + statuses.index(200)


def test_a_zips_corrections_replay_with_their_digits_and_any_text(desk, tmp_path):
    with zipfile.ZipFile(tmp_path / "ship.zip", "w") as archive:
        archive.writestr("file.pdf", files.technical_file())
        archive.writestr("certificates/dwt.pdf", files.certificate(81_000))
    review = desk.upload({"ship.zip": (tmp_path / "ship.zip").read_bytes()})
    why = 'He wrote "\\n"\n[[correction]]\x7f 船 🚢'
    desk.change(review, "value", name="certified_dwt", value="82000.0", is_misreading=True, why=why)
    assert desk.change(review, "value", name="v_ref", value="13.27").json()["verdict"] == "pass"
    corrections = tmp_path / "corrections.toml"
    corrections.write_bytes(desk.download(review, "corrections.toml").content)
    entries = tomllib.loads(corrections.read_text(encoding="utf-8"))["correction"]
    assert [entry["value"] for entry in entries] == ["82000.0", "13.27"]
    replay = json.loads(run_process("check", tmp_path / "ship.zip", "--corrections", corrections, "--json").stdout)
    assert replay | {"file": "ship.zip"} == desk.download(review, "report.json").json()


def test_the_letter_numbers_findings_and_comments_with_their_pages(desk):
    review = desk.upload({"file.pdf": files.technical_file(), "dwt_cert.pdf": files.certificate(81_000)})
    desk.change(review, "comment", name="letter", why="The stamp is missing.\x00\ufffe", document=0, page=1)
    desk.change(review, "comment", name="internal", why="Ask the senior surveyor.")
    lines = letter_of(desk, review)
    assert [line for line in lines if line[:1].isdigit()] == [
        "1.\tDeadweight: Supporting document differs (technical file, page 1; dwt_cert.pdf, page 1)",
        "2.\tVref cannot be checked (page 2)",
        "3.\tReviewer's comment (dwt_cert.pdf, page 1)",
    ]
    assert any("certificate (dwt_cert.pdf, page 1) gives" in line for line in lines)
    assert not any("senior" in line or "--" in line for line in lines)


@pytest.mark.parametrize(("imo_number", "is_told"), [("9074729", True), ("1731814", False)])
def test_the_letter_tells_what_is_closed_of_the_same_ship_only(desk, imo_number, is_told):
    first = desk.upload({"ship.pdf": files.without_a_known_label()})
    desk.state(first)
    renamed = files.technical_file(("Graph Trader", "New Name"), ("9074729", imo_number))
    lines = letter_of(desk, desk.upload({"ship.pdf": renamed}, previous=first))
    assert ("Deadweight: Needed value missing" in lines) == is_told


def test_a_signature_falls_with_the_next_change(desk):
    review = desk.upload({"ship.pdf": files.technical_file()})
    desk.change(review, "sign")
    assert letter_of(desk, review)[-1] == "Desk 4"
    desk.change(review, "accept", value="unverified-speed:v_ref")
    assert letter_of(desk, review)[-1] == "Draft: not yet signed off"
    assert "Signed off" not in desk.client.get("").text


def test_the_same_content_keeps_its_review_and_is_no_resubmission(desk):
    review = desk.upload({"ship.pdf": files.technical_file()})
    assert desk.upload({"renamed.pdf": files.technical_file()}) == review
    again = desk.client.post("submissions", files={"files": files.technical_file()}, data={"previous": review})
    assert "same submission again" in again.json()["problem"]


def test_a_document_that_comes_late_joins_the_technical_file(desk):
    first = desk.upload({"ship.pdf": files.technical_file()})
    late = desk.upload({"dwt.pdf": files.certificate(81_000)}, previous=first)
    assert (desk.state(first)["verdict"], desk.state(late)["verdict"]) == ("review", "not_technical_file")
    combined = desk.client.post(f"reviews/{late}/combine", json={"chosen": [0]}).json()["id"]
    assert "New (" in desk.state(combined)["panel"]
    assert desk.state(combined)["verdict"] == "fail"


def test_figures_are_offered_in_their_own_notation_and_unit(desk):
    lines = ["Leistung: 12.000 PS", "Tiefgang: 14,45 m", "Breite: 32,26 m", "Speed: 14,20 kn", "0,75x9000"]
    review = desk.upload({"other.pdf": files.pdf(lines)})
    desk.state(review)
    figures = desk.client.get(f"reviews/{review}/documents/0/pages/1/figures").json()
    assert [each["setting"] for each in figures] == ["12000 PS", "14.45", "32.26", "14.20", "0.75", "9000"]
    assert figures[0]["value"] == pytest.approx(12_000 * 0.73549875)
    assert figures[-2]["box"][2] < figures[-1]["box"][0]


def test_a_text_file_is_shown_as_pages_with_its_values_in_place(desk):
    review = desk.upload({"ship.txt": TEXT.encode()})
    _, page, (left, top, right, bottom) = desk.state(review)["values"]["dwt"]["places"][0]
    figures = desk.client.get(f"reviews/{review}/documents/0/pages/{page}/figures").json()
    x0, y0, x1, y1 = next(each["box"] for each in figures if each["printed"] == "80000")
    assert left < (x0 + x1) / 2 < right
    assert top < (y0 + y1) / 2 < bottom


def test_removing_leaves_no_trace(desk):
    review = desk.upload({"ship.pdf": files.technical_file(("Graph Trader", "Quiet Secret"))})
    desk.change(review, "comment", why="Quiet Secret again.")
    desk.client.post(f"reviews/{review}/remove")
    assert desk.client.get(f"reviews/{review}").status_code == 404
    assert [file.name for file in desk.data.rglob("*") if file.is_file()] == ["desk.sqlite"]
    assert b"Quiet Secret" not in (desk.data / "desk.sqlite").read_bytes()
