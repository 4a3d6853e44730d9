"""Tesseract, where it is installed, as a second engine for numbers."""

import os

import numpy as np

from extractors.reading.ocr.ink import Image, resized
from extractors.reading.ocr.tesseract_probe import tesseract_version

_ROW = 56
_GAP = 16
_ROWS_PER_RUN = 400
_TIMEOUT_SECONDS = 120
_OPTIONS = "--psm 6 --dpi 300 -c tessedit_do_invert=0 -c tessedit_create_tsv=1"


def is_available() -> bool:
    return tesseract_version() is not None


def read_strips(strips: list[Image]) -> list[tuple[str, float]]:
    """The text and confidence (0 to 1) of each strip; empty where Tesseract reads nothing, or fails."""
    runs = (strips[start : start + _ROWS_PER_RUN] for start in range(0, len(strips), _ROWS_PER_RUN))
    return [reading for run in runs for reading in _read_stacked(run)]


def _read_stacked(strips: list[Image]) -> list[tuple[str, float]]:
    """Starting Tesseract costs as much as reading twenty numbers, so all go on one sheet."""
    import pytesseract
    from PIL import Image as Picture

    rows = [resized(strip, min(3000, strip.shape[1] * _ROW / strip.shape[0]), _ROW) for strip in strips]
    pitch = _ROW + _GAP
    sheet = np.full((pitch * len(rows) + _GAP, max(row.shape[1] for row in rows) + 2 * _GAP), 255, np.uint8)
    for index, row in enumerate(rows):
        sheet[_GAP + index * pitch : (index + 1) * pitch, _GAP : _GAP + row.shape[1]] = row
    # With more, OpenMP's threads starve each other as soon as two pages are read at once.
    os.environ.setdefault("OMP_THREAD_LIMIT", "1")
    picture = Picture.fromarray(sheet)
    picture.format = "PPM"  # It would otherwise be handed over as a PNG, which takes time to pack and unpack.
    try:
        # Not `image_to_data`, which ends the process if it cannot parse the version.
        found = pytesseract.run_and_get_output(picture, "tsv", "eng", _OPTIONS, timeout=_TIMEOUT_SECONDS)
    except (RuntimeError, OSError, UnicodeError):  # The numbers then get their second reading from the first engine.
        return [("", 0.0)] * len(strips)
    words: list[list[tuple[str, float]]] = [[] for _ in strips]
    for line in found.splitlines()[1:]:
        *_, top, _, height, confidence, text = line.split("\t")
        if text.strip():
            index = min(len(strips) - 1, (int(top) + int(height) // 2) // pitch)
            words[index].append((text, float(confidence) / 100))
    return [(" ".join(text for text, _ in row), min((sure for _, sure in row), default=0.0)) for row in words]
