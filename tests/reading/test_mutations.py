"""Whatever is done to a file, it ends in a verdict with its cause, and nothing is printed."""

import io
import random
from pathlib import Path

import pymupdf
import pytest

from fixtures import awkward
from fixtures.scan import Scanner
from pipeline.core import check_file

SAMPLE = Path(awkward.__file__).with_name("samples") / "bulk-carrier-pass.pdf"
ODD_TOKENS = (b"0", b"-1", b"99999999", b"0.0001", b"null", b"[]", b"<<>>", b"1 0 R", b"(x)")


def mutated(data, seed):
    chance, data = random.Random(seed), bytearray(data)
    for _ in range(chance.choice((1, 2, 8))):
        place = chance.randrange(len(data) if chance.random() < 0.7 else min(200, len(data)))
        match chance.randrange(8):
            case 0:
                del data[place + 1 :]
            case 1:
                del data[place + 1 : place + chance.randrange(200)]
            case 2 | 3:
                data[place] = chance.randrange(256)
            case _:
                start = data.find(b" ", place) + 1
                data[start : max(start, data.find(b" ", start))] = chance.choice(ODD_TOKENS)
    return bytes(data)


def small_scan(kind, **options):
    stream = io.BytesIO()
    image = Scanner(dpi=110, noise=0).picture(awkward.table()[0]).crop((400, 300, 560, 370))
    (image.convert("1") if options else image).save(stream, kind, dpi=(110, 110), **options)
    return stream.getvalue()


@pytest.mark.parametrize(
    ("name", "make", "count"),
    [
        ("table.pdf", lambda: awkward.hidden_text().tobytes(expand=255, no_new_id=True), 60),
        ("form.pdf", lambda: awkward.form_and_annotations().tobytes(expand=255, no_new_id=True), 60),
        ("rotated.pdf", lambda: awkward.rotated().tobytes(deflate=True, garbage=3, use_objstms=1, no_new_id=True), 40),
        ("notes.txt", lambda: "Attained EEXI 3.91 × 载重吨 ".encode("utf-16") * 20, 60),
        ("ship.txt", lambda: "\f".join(page.get_text(sort=True) for page in pymupdf.open(SAMPLE)).encode(), 12),
        ("ship.pdf", lambda: pymupdf.open(SAMPLE).tobytes(expand=255, no_new_id=True), 12),
        pytest.param("scan.pdf", lambda: awkward.scanned_line().tobytes(no_new_id=True), 8, marks=pytest.mark.ocr),
        pytest.param("scan.png", lambda: small_scan("PNG"), 8, marks=pytest.mark.ocr),
        pytest.param("scan.jpg", lambda: small_scan("JPEG"), 8, marks=pytest.mark.ocr),
        pytest.param("fax.tif", lambda: small_scan("TIFF", compression="group4"), 12, marks=pytest.mark.ocr),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_mutated_files(tmp_path, capfd, name, make, count):
    data = make()
    for seed in range(count):
        report = check_file(awkward.save(mutated(data, seed), tmp_path / name))
        assert report.findings or report.verdict == "pass", seed
    assert capfd.readouterr() == ("", "")
