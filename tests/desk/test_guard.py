"""Submissions are confidential."""

import http.client
import io
import zipfile

import psutil
import pytest

from pipeline.desk import filing
from pipeline.desk.filing import Paper, file_away, papers_at
from pipeline.desk.model import DeskError
from tests.desk import files
from tests.end_to_end.support import PASSING, run_process


def raw(desk, method, path, **headers):
    """With the path and the headers exactly as given, and no body."""
    connection = http.client.HTTPConnection("127.0.0.1", desk.port)
    connection.request(method, desk.root.removeprefix(desk.origin) + path, headers=headers)
    with connection.getresponse() as response:
        return response.status, response.read()


def test_it_listens_on_loopback_alone(desk):
    listening = [each for each in psutil.Process(desk.process.pid).net_connections() if each.status == "LISTEN"]
    assert [tuple(each.laddr) for each in listening] == [("127.0.0.1", desk.port)]


def test_nothing_is_served_without_the_token(desk):
    review = desk.upload({"ship.pdf": files.technical_file()})
    desk.state(review)
    for path in ("", "static/desk.css", f"reviews/{review}/state", f"reviews/{review}/documents/0/pages/1"):
        assert desk.client.get(path).status_code == 200
        for start in (f"{desk.origin}/", f"{desk.root[:-2]}/", f"{desk.root[:-1]}x/", f"{desk.origin}/é/"):
            assert desk.client.get(start + path).status_code == 403


@pytest.mark.parametrize(
    "headers",
    [{"Host": "desk.test"}, {"Origin": "null"}, {"Origin": "http://desk.test"}, {"Sec-Fetch-Site": "same-site"}],
)
def test_a_change_from_elsewhere_is_refused(desk, headers):
    review = desk.upload({"ship.pdf": files.technical_file()})
    assert desk.client.post(f"reviews/{review}/remove", headers=headers).status_code == 403
    assert desk.client.post(f"reviews/{review}/remove", headers={"Origin": desk.origin}).status_code == 303


def test_every_answer_carries_the_policy(desk):
    for url in ("", "missing", "static/review.js", desk.origin):
        headers = desk.client.get(url).headers
        assert headers["content-security-policy"].startswith("default-src 'none'; script-src 'self';")
        assert "unsafe" not in headers["content-security-policy"]
        assert (headers["cache-control"], headers["x-content-type-options"]) == ("no-store", "nosniff")


def test_no_address_leads_to_another_file(desk):
    review = desk.upload({"ship.pdf": files.technical_file()})
    pages = (f"reviews/{review}/documents/{place}" for place in ("-1/pages/1", "1/pages/1", "0/pages/0", "0/pages/3"))
    for path in (
        "static/../store.py",
        "static/%2e%2e/store.py",
        f"reviews/{review}/downloads/..%2fdesk.sqlite",
        *pages,
    ):
        assert raw(desk, "GET", path)[0] == 404, path


def test_no_name_leads_out_of_the_submissions_folder(desk):
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w") as archive:
        archive.writestr("../../../out.pdf", files.certificate())
    names = {"../../../out.pdf": files.technical_file(), "..": b"a", "/" + "船" * 200 + ".zip": packed.getvalue()}
    review = desk.upload(names, folder="../..")
    assert desk.state(review)["title"] == "Graph Trader"
    assert [path.is_relative_to(desk.data / "submissions" / review) for path in desk.data.parent.rglob("out.pdf")] == [
        1
    ]


def test_a_link_out_of_a_folder_is_refused(tmp_path):
    (tmp_path / "ship.pdf").symlink_to(PASSING)
    with pytest.raises(DeskError, match="leads out of the folder"):
        papers_at(tmp_path)


def test_an_upload_past_the_limit_is_refused_unread(desk):
    assert raw(desk, "POST", "submissions", **{"Content-Length": "502000000"}) == (
        413,
        b"A submission may have 500 MB at most.",
    )
    assert raw(desk, "POST", "submissions", **{"Transfer-Encoding": "chunked"})[0] == 411
    assert raw(desk, "POST", "reviews/any/changes", **{"Content-Length": "200000"})[0] == 413


def test_the_limit_is_on_all_files_together_and_leaves_nothing_behind(tmp_path, monkeypatch):
    monkeypatch.setattr(filing, "MAX_UPLOAD_BYTES", 10)
    with pytest.raises(DeskError, match="at most"):
        file_away([Paper("a", [b"123456"]), Paper("b", [b"123456"])], tmp_path / "home")
    assert not list(tmp_path.iterdir())


def test_check_imports_none_of_the_desk():
    imports = run_process("check", PASSING, python=["-X", "importtime"]).stderr
    names = {line.rpartition("|")[2].strip() for line in imports.splitlines()}
    assert "pipeline.core" in names
    assert not names & {"pipeline.desk", "fastapi", "starlette", "uvicorn", "docx", "platformdirs"}
