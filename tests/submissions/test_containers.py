"""The ways to hand in a submission, what can be wrong with its files, and the outputs."""

import json
import pickle
import zipfile

import pymupdf
import pytest
from click.testing import CliRunner

from fixtures import supporting as forms
from pipeline import check_file
from pipeline.commands.check import command
from pipeline.core import judge_case, read_case
from pipeline.diff import diff_reports
from pipeline.submissions import files
from tests.reading.drafts import messages, serious


@pytest.fixture
def folder(tmp_path):
    return forms.write_folder(tmp_path / "ship", forms.technical_file(), forms.booklet("77,900"), forms.eiapp())


def zipped(folder, prefix=""):
    archive = folder.with_suffix(".zip")
    with zipfile.ZipFile(archive, "w") as stream:
        for path in folder.iterdir():
            stream.write(path, prefix + path.name)
    return archive


def portfolio(folder):
    cover = forms.document("Documents for approval", "<p>Dear Sirs, please find them attached.</p>")
    for path in folder.iterdir():
        cover.embfile_add(path.name, path.read_bytes(), filename=path.name)
    cover.save(folder.with_suffix(".pdf"))
    return folder.with_suffix(".pdf")


def run(*arguments, **options):
    return CliRunner().invoke(command, [*map(str, arguments)], standalone_mode=False, **options)


WAYS = {
    "folder": lambda folder: [folder],
    "zip": lambda folder: [zipped(folder)],
    "zip that leads out": lambda folder: [zipped(folder, "../../")],
    "portfolio": lambda folder: [portfolio(folder)],
    "with": lambda folder: [folder / "0.pdf", "--with", folder / "1.pdf", folder / "2.pdf"],
    "with, the other way round": lambda folder: [folder / "1.pdf", "--with", folder / "0.pdf"],
}


@pytest.mark.parametrize("way", WAYS)
def test_each_way_gives_the_finding_with_crops_and_marks_of_both(folder, tmp_path, way):
    page, marked = tmp_path / "report.html", tmp_path / "marked.pdf"
    result = run(*WAYS[way](folder), "--json", "--html", page, "--annotate", marked)
    finding = json.loads(result.stdout)["findings"][0]
    assert (result.return_value, finding["quantity"]) == (1, "dwt")
    assert [each["document"][-5:] for each in finding["evidence"]] == ["0.pdf", "1.pdf"]
    assert page.read_text().partition('id="finding-1"')[2].partition("</article>")[0].count("<img") == 2
    with pymupdf.open(marked) as copy:
        highlighted = [
            (each.number + 1, each.get_textbox(mark.rect))
            for each in copy
            for mark in each.annots([pymupdf.PDF_ANNOT_HIGHLIGHT])
        ]
    assert [(number, "80,000" in text, "77,900" in text) for number, text in highlighted] == [
        (1, True, False),
        (3, False, True),
    ]


def test_outputs_left_in_the_folder_change_nothing(folder):
    outputs = "--html", folder / "report.html", "--annotate", folder / "marked.pdf"
    first, second = (json.loads(run(folder, "--json", *outputs).stdout) for _ in range(2))
    assert (second["verdict"], second["findings"][0]) == ("fail", first["findings"][0])


@pytest.mark.parametrize("option", ["--html", "--annotate"])
def test_no_document_is_overwritten(folder, option):
    before = (folder / "1.pdf").read_bytes()
    result = run(folder, option, folder / "1.pdf")
    assert (result.return_value, (folder / "1.pdf").read_bytes()) == (2, before)


def test_no_technical_file_names_what_there_is(folder):
    (folder / "0.pdf").unlink()
    report = check_file(folder)
    assert report.verdict == "not_technical_file"
    assert "1.pdf (stability booklet or deadweight certificate), 2.pdf (EIAPP certificate)" in messages(report)


def test_several_technical_files_are_named_and_a_copy_is_not_one(folder):
    (folder / "copy.pdf").write_bytes((folder / "0.pdf").read_bytes())
    assert check_file(folder).technical_file == "0.pdf"
    forms.technical_file(engines=2).save(folder / "old.pdf")
    report = check_file(folder)
    assert (report.verdict, report.findings[0].code) == ("review", "several-technical-files")
    assert "0.pdf and old.pdf" in messages(report)


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (lambda: forms.manual().tobytes(encryption=pymupdf.PDF_ENCRYPT_AES_256, user_pw="key"), "locked"),
        (lambda: b"%PDF-1.7\n1 0 obj", "truncated"),
        (lambda: b"", "empty"),
    ],
)
def test_an_unreadable_document_is_named_and_the_rest_is_checked(folder, content, cause):
    (folder / "3.pdf").write_bytes(content())
    report = check_file(folder)
    assert serious(report) == [("error", "dwt"), ("review", None)]
    assert report.findings[1].message.startswith("3.pdf: ")
    assert cause in report.findings[1].message


def test_the_password_comes_from_the_environment(tmp_path):
    locked = forms.manual().tobytes(encryption=pymupdf.PDF_ENCRYPT_AES_256, user_pw="key")
    folder = forms.write_folder(tmp_path / "ship", forms.technical_file(), locked)
    assert run(folder, env={"EEXI_PASSWORD": "key"}).return_value == 0


def test_letters_litter_and_other_formats_change_no_verdict(tmp_path):
    letter = forms.document("Stability booklet", "<p>Dear Sirs, the booklet follows by post. Best regards</p>")
    folder = forms.write_folder(tmp_path / "ship", forms.technical_file(), letter)
    (folder / "Thumbs.db").write_bytes(b"\0\1")
    (folder / "notes.doc").write_bytes(b"\xd0\xcf\x11\xe0")
    report = check_file(folder)
    assert report.verdict == "pass"
    assert [(each.file, each.kind) for each in report.documents[1:]] == [("1.pdf", "other"), ("notes.doc", "other")]


def test_an_empty_folder_a_damaged_archive_and_too_many_files(folder, tmp_path, monkeypatch):
    (tmp_path / "empty").mkdir()
    assert check_file(tmp_path / "empty").verdict == "not_technical_file"
    archive = zipped(folder)
    archive.write_bytes(archive.read_bytes()[:200])
    assert "ZIP archive is damaged" in messages(check_file(archive))
    monkeypatch.setattr(files, "MAX_FILES", 2)
    assert "limit of 2 files" in messages(check_file(folder))


@pytest.mark.parametrize("as_zip", [False, True])
def test_corrections_name_the_technical_file(folder, tmp_path, as_zip):
    hashes = {entry.file: entry.sha256 for entry in check_file(folder).documents}
    entry = '[[correction]]\nname = "certified_dwt"\nvalue = 80000\nwho = "plan approval"\nwhy = "misprint"\n'
    results = []
    for name in ("0.pdf", "1.pdf"):
        (tmp_path / "c.toml").write_text(f'format_version = 1\nsha256 = "{hashes[name]}"\n{entry}')
        results.append(run(zipped(folder) if as_zip else folder, "--corrections", tmp_path / "c.toml"))
    assert results[0].return_value == 0
    assert "not written for the technical file" in str(results[1].exception)


def test_leaving_a_document_out_closes_no_finding(folder):
    old = check_file(folder)
    (folder / "1.pdf").unlink()
    without = diff_reports(old, check_file(folder))
    forms.booklet().save(folder / "1.pdf")
    mended = diff_reports(old, check_file(folder))
    assert [each.quantity for each in without.not_rechecked] == ["dwt"]
    assert "lacks what the old one had: stability booklet" in " ".join(without.warnings)
    assert [each.quantity for each in mended.closed] == ["dwt"]


def test_a_case_is_judged_in_another_process_as_here(folder):
    assert judge_case(pickle.loads(pickle.dumps(read_case(folder)))) == check_file(folder)
