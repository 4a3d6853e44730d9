import io
import os
import subprocess
import sys
import zipfile

import pytest
from PIL import Image

from extractors.page import UnreadableError
from extractors.reading import limits, read_document
from fixtures import awkward
from tests.reading.page_helpers import VALUES, numbers

ENGLISH = "Attained EEXI: 3.91 g/t·nm\nRating 2 × 4,500 kW at 25 °C, tank 900 m³\n"
CHINESE = "船舶能效技术案卷 EEXI\n主机额定功率 15000 kW\n载重吨 81250 t\n参考航速 14.25 kn\n"
JAPANESE = "エネルギー効率の計算書 EEXI\n主機の連続最大出力 15000 kW\n載貨重量は 81250 トンです\n"


def zipped(name):
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w") as archive:
        archive.writestr(name, "content")
    return stream.getvalue()


def picture(kind, size=(300, 200)):
    stream = io.BytesIO()
    Image.effect_noise(size, 40).save(stream, kind)
    return stream.getvalue()


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        *((ENGLISH, name) for name in ("utf-8", "utf-8-sig", "utf-16", "utf-32", "cp1252")),
        *((CHINESE, name) for name in ("utf-16-le", "utf-16-be", "utf-32-le", "utf-32-be", "gbk")),
        (JAPANESE, "shift_jis"),
    ],
)
def test_text_is_decoded(read, text, encoding):
    assert read(text.replace("\n", "\r\n").encode(encoding), "file.txt").text == text


@pytest.mark.parametrize(
    ("name", "make", "cause"),
    [
        ("a.pdf", lambda: b"", "empty"),
        ("a.txt", lambda: b" \n\n", "empty"),
        ("a.pdf", lambda: b"Attained EEXI 3.91", "not a PDF"),
        ("a.pdf", lambda: b"<!DOCTYPE html><p>Please sign in", "web page"),
        ("a.pdf", lambda: zipped("word/document.xml"), "Word document"),
        ("a.zip", lambda: zipped("ship.pdf"), "ZIP archive"),
        ("a.bin", lambda: bytes(range(256)) * 20, "binary"),
        ("a.pdf", lambda: b"%PDF-1.7\n", "truncated"),
        ("a.pdf", awkward.truncated, "truncated"),
        ("a.pdf", lambda: awkward.locked("secret"), "needs a password"),
        ("a.png", lambda: picture("PNG")[:900], "PNG picture is damaged or truncated"),
        ("a.jpg", lambda: picture("JPEG")[:900], "JPEG picture is damaged or truncated"),
    ],
)
def test_the_cause_is_named(read, name, make, cause):
    with pytest.raises(UnreadableError, match=cause):
        read(make(), name)


def test_paths_that_are_no_file(tmp_path):
    os.mkfifo(tmp_path / "pipe")
    for path, cause in [(tmp_path / "gone.pdf", "missing"), (tmp_path, "folder"), (tmp_path / "pipe", "pipe")]:
        with pytest.raises(UnreadableError, match=cause):
            read_document(path)


def test_content_decides_the_type_whatever_the_name(read):
    for name in ("ship.txt", "ship", os.fsdecode(b"sk\xe4rg\xe5rd.pdf")):
        assert numbers(read(awkward.table(), name).pages[0]) == VALUES


def test_passwords(read):
    assert numbers(read(awkward.locked()).pages[0]) == VALUES
    assert numbers(read(awkward.locked("secret"), password="secret").pages[0]) == VALUES
    with pytest.raises(UnreadableError, match="password is wrong"):
        read(awkward.locked("secret"), password="guess")


def test_only_a_rebuild_that_may_have_lost_something_counts_as_repair(read):
    data = awkward.table().tobytes()
    slipped = read(data[: data.rindex(b"startxref")] + b"startxref\n7\n%%EOF\n")
    assert (numbers(slipped.pages[0]), slipped.repaired) == (VALUES, False)
    assert read(data[: data.rindex(b"\nxref")]).repaired


def test_a_page_whose_content_is_corrupt_is_unread(read):
    document = awkward.text_pages(["Sound"], ["Broken"])
    xref = document[1].get_contents()[0]
    document.update_stream(xref, b"x\x9c\xff\xff not deflated", compress=False)
    document.xref_set_key(xref, "Filter", "/FlateDecode")
    assert [page.status for page in read(document.tobytes()).pages] == ["read", "unread"]


def test_the_time_limit(read, monkeypatch):
    monkeypatch.setattr(limits, "MAX_SECONDS", -1)
    with pytest.raises(UnreadableError, match="time limit"):
        read(awkward.table())


def sparse(path, head, size):
    path.write_bytes(head)
    os.truncate(path, size)


@pytest.mark.skipif(sys.platform != "linux", reason="needs resource limits")
@pytest.mark.parametrize(
    ("limit", "write"),
    [
        ("size", lambda path: sparse(path, b"%PDF-1.7\n", 3_000_000_000)),
        ("size", lambda path: sparse(path, b"Plain text " * 500, 30_000_000)),
        ("page", lambda path: awkward.save(awkward.many_pages(2001), path)),
        ("pixel", lambda path: awkward.save(awkward.huge_picture(), path)),
        ("pixel", lambda path: Image.new("1", (13_000, 13_000)).save(path, "PNG")),
        ("drawing", lambda path: awkward.save(awkward.nested_forms(), path)),
    ],
)
def test_a_file_past_a_limit_is_refused_under_a_cap_on_memory_and_time(tmp_path, limit, write):
    write(tmp_path / "file")
    script = (
        "import pathlib, resource, sys;"
        "resource.setrlimit(resource.RLIMIT_AS, (600 << 20,) * 2); resource.setrlimit(resource.RLIMIT_CPU, (10, 10));"
        "from extractors.reading import read_document; read_document(pathlib.Path(sys.argv[1]))"
    )
    done = subprocess.run([sys.executable, "-c", script, tmp_path / "file"], capture_output=True, text=True)
    assert f"UnreadableError: The file is past the {limit} limit" in done.stderr.splitlines()[-1]
