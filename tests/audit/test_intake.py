import errno
import hashlib
import os
import zipfile

import pytest

from pipeline.audit import intake, zips
from pipeline.audit.model import AuditError, Options
from pipeline.audit.names import PassedOver
from pipeline.audit.session import open_session
from tests.audit import checkers
from tests.audit.archive import audit, by_name, calls, encrypted, finish, message, order, put, results, zipped
from tests.end_to_end.support import without_file_numbers


def test_every_kind_is_found_in_any_case_or_script_and_the_rest_is_counted(folder, out):
    found = ["a.PDF", "b.Tiff", "c.tif", "d.png", "e.JPG", "f.jpeg", "g.txt", "h.MD", "2019/船舶 №1.pdf", ".i.pdf"]
    litter = [".DS_Store", "Thumbs.db", "._a.PDF", "~$a.txt", "__MACOSX/a.pdf", "$RECYCLE.BIN/a.pdf", "DESKTOP.INI"]
    for name in [*found, *litter, "x.docx", "y.DOCX", "plan.dwg", "README"]:
        put(folder / name, name)
    tally = audit(folder, out)
    assert list(by_name(out, folder)) == sorted(found)
    assert tally.passed_over_text == "4 (.docx 2, .dwg 1, other kinds 1)"


def test_a_name_that_is_not_utf8_is_spelt_out(folder, out):
    put(folder / os.fsdecode(b"K\xf6ln.pdf"), "k", verdict="fail")
    assert audit(folder, out, isolated=True).warnings == []
    assert by_name(out, folder)["K\\xf6ln.pdf"]["verdict"] == "fail"


def test_a_duplicate_is_checked_once_and_listed_under_each_path(folder, out, log):
    data = put(folder / "b.pdf", "same", log=log, verdict="fail").read_bytes()
    (folder / "a.PDF").write_bytes(data)
    (folder / "c.zip").write_bytes(zipped({"in/d.pdf": data}))
    audit([folder, folder / "b.pdf"], out)
    reports = by_name(out, folder)
    assert list(reports) == ["a.PDF", "b.pdf", "c.zip/in/d.pdf"]
    assert {(each["verdict"], each["sha256"]) for each in reports.values()} == {
        ("fail", hashlib.sha256(data).hexdigest())
    }
    assert len(calls(log)) == 1


def test_a_file_named_outright_is_checked_whatever_its_kind(folder, out):
    audit(put(folder / "ship.bin", verdict="review"), out)
    assert by_name(out, folder)["ship.bin"]["verdict"] == "review"


def test_a_missing_path_is_refused_before_out_is_touched(folder, out):
    with pytest.raises(AuditError, match="typo does not exist"):
        audit([folder, folder / "typo"], out)
    assert not out.exists()


def test_out_inside_the_archive_is_not_audited(folder):
    put(folder / "a.pdf", verdict="fail")
    put(folder / "out" / "notes.txt")
    for _ in range(2):
        tally = audit(folder, folder / "out")
        assert (tally.found, tally.passed_over) == (1, {})


def test_links_pipes_and_closed_folders_are_never_fatal(folder, out, monkeypatch):
    put(folder / "a.pdf")
    put(folder / "closed" / "b.pdf")
    (folder / "link.pdf").symlink_to("a.pdf")
    (folder / "up").symlink_to(folder)
    (folder / "loop.pdf").symlink_to("loop.pdf")
    (folder / "dangling.pdf").symlink_to("nowhere")
    os.mkfifo(folder / "pipe.pdf")
    scandir = os.scandir

    def denying(path):  # Root is denied nothing, so permissions would not do.
        if str(path).endswith("closed"):
            raise PermissionError(errno.EACCES, "Permission denied")
        return scandir(path)

    monkeypatch.setattr(os, "scandir", denying)
    tally = audit(folder, out)
    reports = by_name(out, folder)
    assert list(reports) == ["a.pdf", "closed", "dangling.pdf", "link.pdf", "loop.pdf"]
    assert reports["link.pdf"]["verdict"] == "pass"
    assert message(reports["closed"]) == "The folder cannot be listed: Permission denied."
    assert "No such file" in message(reports["dangling.pdf"])
    assert "symbolic links" in message(reports["loop.pdf"])
    assert tally.passed_over == {"links to folders": 1, "pipes and devices": 1}
    assert tally.exit_code == 3


def test_a_file_past_the_size_limit_is_refused_unread(folder, out, log, monkeypatch):
    monkeypatch.setattr(intake, "MAX_FILE_BYTES", 10)
    put(folder / "a.pdf", log=log)
    audit(folder, out)
    assert "size limit" in message(results(out)[0])
    assert not calls(log)


@pytest.mark.parametrize("method", [zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED, zipfile.ZIP_BZIP2, zipfile.ZIP_LZMA])
def test_members_are_unpacked_whole(folder, out, method):
    data = order("long", padding=[hashlib.sha256(bytes([n])).hexdigest() * 200 for n in range(200)])
    (folder / "a.ZIP").write_bytes(zipped({"船/x.pdf": data, "x.docx": "", "__MACOSX/._x.pdf": "", "d/": ""}, method))
    tally = audit(folder, out)
    (report,) = results(out)
    assert (report["file"], report["verdict"]) == (f"{folder}/a.ZIP/船/x.pdf", "pass")
    assert report["sha256"] == hashlib.sha256(data).hexdigest()
    assert tally.passed_over == {".docx": 1}


def test_member_names_are_never_used_as_paths(tmp_path, folder, out):
    names = ["../../../up.pdf", f"{tmp_path}/absolute.pdf", "..\\back.pdf"]
    (folder / "a.zip").write_bytes(zipped({name: order(name) for name in names}))
    assert audit(folder, out).verdicts == {"pass": 3}
    assert list(tmp_path.rglob("*.pdf")) == []


@pytest.mark.filterwarnings("ignore:Duplicate name")
def test_two_members_of_one_name_are_both_checked(folder, out):
    with zipfile.ZipFile(folder / "a.zip", "w") as archive:
        archive.writestr("x.pdf", order(1))
        archive.writestr("x.pdf", order(2, verdict="fail"))
    audit(folder, out)
    verdicts = {name: report["verdict"] for name, report in by_name(out, folder).items()}
    assert verdicts == {"a.zip/x.pdf": "pass", "a.zip/x (entry 2 of that name).pdf": "fail"}


def test_a_utf8_member_name_without_its_flag(folder, out):
    (folder / "a.zip").write_bytes(zipped({"ABC.pdf": order(1)}).replace(b"ABC", "船".encode()))
    audit(folder, out)
    assert list(by_name(out, folder)) == ["a.zip/船.pdf"]


@pytest.mark.parametrize(
    ("encoding", "name"),
    [
        *(("cp932", name) for name in ("技術ファイル", "試運転成績書", "EEXI計算表", "船", "ソフト/性能 ①")),
        *(("gbk", name) for name in ("船舶能效技术案卷", "报告", "EEXI计算书", "附录", "试航报告（最终）", "吨位")),
        *(("cp949", name) for name in ("기술파일", "시운전 보고서", "EEXI계산서", "현대미포조선", "증서")),
        *(("cp437", name) for name in ("Köln", "Prüfbericht Größe", "Révision été", "Åland", "Añadido")),
    ],
)
def test_a_member_name_in_a_local_code_page(folder, out, encoding, name):
    raw = name.encode(encoding)
    stand_in = "Q" * (len(raw) + 1)
    (folder / "a.zip").write_bytes(zipped({f"{stand_in}.pdf": order(1)}).replace(stand_in.encode(), raw + b"1"))
    audit(folder, out)
    assert list(by_name(out, folder)) == [f"a.zip/{name}1.pdf"]


def test_an_aes_member_says_so_whatever_the_password(folder, out):
    with zipfile.ZipFile(folder / "a.zip", "w") as archive:
        archive.writestr("x.pdf", bytes(40))
        archive.getinfo("x.pdf").flag_bits, archive.getinfo("x.pdf").compress_type = 1, 99
    audit(folder, out, password="sesame")
    assert "encrypted with AES" in message(results(out)[0])


def test_a_pdf_is_known_by_its_content(folder, out):
    names = ["EEXI TF Rev.1", "no suffix", "misnamed.zip"]
    for name in names:
        (folder / name).write_bytes(b"%PDF-" + order(name))
    (folder / "a.zip").write_bytes(zipped({name: b"%PDF-" + order([name]) for name in names}, zipfile.ZIP_BZIP2))
    (folder / "letter.docx").write_bytes(zipped({"x": "%PDF-1.7 1 0 obj"}, zipfile.ZIP_STORED))
    tally = audit(folder, out)
    assert set(by_name(out, folder)) == {*names, *(f"a.zip/{name}" for name in names)}
    assert (tally.verdicts, tally.passed_over) == ({"pass": 6}, {".docx": 1})


def test_a_drive_without_file_numbers_loses_no_subfolder(folder, monkeypatch):
    put(folder / "2023" / "a.pdf")
    put(folder / "out" / "notes.txt")
    without_file_numbers(monkeypatch)
    audit(folder, folder / "out")
    assert list(by_name(folder / "out", folder)) == ["2023/a.pdf"]


def test_nesting_stops_at_three_archives(folder, out):
    data = zipped({"4.pdf": order(4)})
    for level in (3, 2, 1):
        data = zipped({f"{level}.pdf": order(level), f"{level + 1}.zip": data})
    (folder / "1.zip").write_bytes(data)
    audit(folder, out)
    reports = by_name(out, folder)
    assert "nesting limit of 3" in message(reports.pop("1.zip/2.zip/3.zip/4.zip"))
    assert {name: report["verdict"] for name, report in reports.items()} == dict.fromkeys(
        ["1.zip/1.pdf", "1.zip/2.zip/2.pdf", "1.zip/2.zip/3.zip/3.pdf"], "pass"
    )


def test_a_member_that_unpacks_too_large_is_refused_alone(folder, out):
    with zipfile.ZipFile(folder / "a.zip", "w", zipfile.ZIP_DEFLATED) as archive:
        with archive.open("zeros.pdf", "w") as member:
            member.writelines(bytes(10**6) for _ in range(251))
        archive.writestr("good.pdf", order(1))
    audit(folder, out)
    reports = by_name(out, folder)
    assert "251 MB" in message(reports["a.zip/zeros.pdf"])
    assert "limit on unpacked size (250 MB)" in message(reports["a.zip/zeros.pdf"])
    assert reports["a.zip/good.pdf"]["verdict"] == "pass"


def test_too_many_members(folder, out, monkeypatch):
    monkeypatch.setattr(zips, "MAX_MEMBERS", 2)
    (folder / "a.zip").write_bytes(zipped({f"{number}.pdf": order(number) for number in range(3)}))
    audit(folder, out)
    assert "limit of 2 members" in message(by_name(out, folder)["a.zip"])


def test_damage_to_an_archive_is_reported_and_the_rest_goes_on(folder, out):
    whole = zipped({"bad.pdf": order("AAAA"), "good.pdf": order(2), "inner.zip": "no zip"}, zipfile.ZIP_STORED)
    (folder / "flipped.zip").write_bytes(whole.replace(b"AAAA", b"AAAB"))
    (folder / "cut.zip").write_bytes(whole[:60])
    (folder / "empty.zip").touch()
    audit(folder, out)
    reports = by_name(out, folder)
    assert reports.pop("flipped.zip/good.pdf")["verdict"] == "pass"
    assert list(reports) == ["cut.zip", "empty.zip", "flipped.zip/bad.pdf", "flipped.zip/inner.zip"]
    assert all("damaged" in message(report) for report in reports.values())


@pytest.mark.parametrize("method", [zipfile.ZIP_DEFLATED, zipfile.ZIP_BZIP2, zipfile.ZIP_LZMA])
def test_no_damaged_byte_of_an_archive_raises(tmp_path, method):
    whole = zipped({"船.pdf": order(1), "b.zip": zipped({"c.pdf": order(2)})}, method)
    sound = {hashlib.sha256(order(number)).hexdigest() for number in (1, 2)}
    path = tmp_path / "a.zip"
    for position in range(len(whole)):
        path.write_bytes(whole[:position] + bytes([whole[position] ^ 0xFF]) + whole[position + 1 :])
        for found in intake.contents(intake.Source(path), tmp_path, None):
            assert isinstance(found, PassedOver) or found.problem or found.sha256 in sound


def test_an_encrypted_member_needs_the_password(folder, out):
    (folder / "a.zip").write_bytes(encrypted("x.pdf", order(1), b"sesame"))
    for password in (None, "wrong"):
        audit(folder, out, password=password)
        assert "encrypted" in message(results(out)[0])
    assert audit(folder, out, password="sesame").verdicts == {"pass": 1}


def test_a_file_that_changes_after_it_was_hashed_gets_no_verdict_until_the_next_run(folder, out):
    put(folder / "edited.pdf")
    put(folder / "deleted.pdf")
    (folder / "a.zip").write_bytes(zipped({"edited.pdf": order(1), "deleted.pdf": order(2)}))
    with open_session([folder], out, Options(checker=checkers.NAME)) as session:
        session.list_archive()
        put(folder / "edited.pdf", verdict="fail")
        (folder / "deleted.pdf").unlink()
        (folder / "a.zip").write_bytes(zipped({"edited.pdf": order(3)}))
        finish(session)
    assert ["changed or went away" in message(report) for report in results(out)] == [True] * 4
    put(folder / "edited.pdf")
    assert audit(folder, out).verdicts == {"pass": 2}
