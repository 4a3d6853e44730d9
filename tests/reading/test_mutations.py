"""Whatever is done to a file, it ends in a document or a named refusal, and in silence."""

import io
import random

import pytest

from extractors.page import UnreadableError
from fixtures import awkward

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
    image = awkward.Scanner(dpi=110, noise=0).picture(awkward.table()[0]).crop((400, 300, 560, 370))
    (image.convert("1") if options else image).save(stream, kind, dpi=(110, 110), **options)
    return stream.getvalue()


SOURCES = {
    "table.pdf": (lambda: awkward.hidden_text().tobytes(expand=255, no_new_id=True), 120),
    "form.pdf": (lambda: awkward.form_and_annotations().tobytes(expand=255, no_new_id=True), 120),
    "rotated.pdf": (lambda: awkward.rotated().tobytes(deflate=True, garbage=3, use_objstms=1, no_new_id=True), 60),
    "scan.png": (lambda: small_scan("PNG"), 20),
    "scan.jpg": (lambda: small_scan("JPEG"), 20),
    "fax.tif": (lambda: small_scan("TIFF", compression="group4"), 30),
    "notes.txt": (lambda: "Attained EEXI 3.91 × 载重吨 ".encode("utf-16") * 20, 60),
}


@pytest.mark.parametrize("name", SOURCES)
def test_mutated_files(read, capfd, name):
    make, count = SOURCES[name]
    data = make()
    for seed in range(count):
        try:
            document = read(mutated(data, seed), name)
        except UnreadableError as error:
            assert str(error).endswith(".")
        else:
            assert document.pages or document.text
    assert capfd.readouterr() == ("", "")
