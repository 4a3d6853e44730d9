"""An audit's submissions and corrections reach the desk."""

import hashlib
from pathlib import Path

import pytest

from tests.desk import files
from tests.desk.running import RunningDesk


def test_submissions_that_share_a_technical_file_stay_apart_and_keep_their_corrections(tmp_path):
    own = files.technical_file()
    for name, dwt in (("right", 82_000), ("wrong", 81_000)):
        (folder := tmp_path / "archive" / name).mkdir(parents=True)
        (folder / "file.pdf").write_bytes(own)
        (folder / "dwt.pdf").write_bytes(files.certificate(dwt))
    (tmp_path / "kept.toml").write_text(
        f'format_version = 1\nsha256 = "{hashlib.sha256(own).hexdigest()}"\nwho = "Audit"\n'
        '[[correction]]\nname = "v_ref"\nvalue = 13.270\nwhy = "From the curve."'
    )
    files.audited(tmp_path, submissions=True, corrections=(Path("kept.toml"),))
    before = {file: file.read_bytes() for file in (tmp_path / "out").rglob("*") if file.is_file()}

    with RunningDesk(tmp_path / "data", tmp_path / "out") as desk:
        review = ""
        for name, verdict in (("wrong", "fail"), ("right", "pass")):
            review = desk.client.post("audit/next", data={"after": review}).headers["location"].rpartition("/")[2]
            report = desk.download(review, "report.json").json()
            assert (report["file"], report["verdict"], report["corrections"][0]["who"]) == (name, verdict, "Audit")
            assert report["stated"]["v_ref"]["half_step"] == pytest.approx(0.0005)
        assert desk.client.post("audit/open", data={"name": str(tmp_path / "kept.toml")}).status_code == 404
    assert {file: file.read_bytes() for file in (tmp_path / "out").rglob("*") if file.is_file()} == before
