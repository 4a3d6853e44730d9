"""RapidOCR's bundled recognition model, run directly on strips of one line of text."""

import os
import threading
from functools import cache
from importlib.util import find_spec
from itertools import pairwise
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from extractors.reading.ocr.ink import Image, resized

_HEIGHT = 48
_STEP = 8
_WIDEST = 4000
_loading = threading.Lock()


class Letter(NamedTuple):
    text: str
    x: float
    """Where it stands, in pixels of the strip."""
    confidence: float
    mark_before: float = 0.0
    """How likely a point or comma was, at best, since the letter before: one that was nearly read."""


def recognise(strip: Image, stretch: float = 1.0) -> list[Letter]:
    """Reads a grey strip. Time grows with its width, which `stretch` scales."""
    with _loading:
        session, alphabet = _model()
    height, width = strip.shape
    scaled = resized(strip, min(_WIDEST, max(_STEP, width * stretch * _HEIGHT / height)), _HEIGHT)
    padded = np.pad(scaled, ((0, 0), (0, max(-scaled.shape[1] % _STEP, 32 - scaled.shape[1]))), constant_values=255)
    batch = np.repeat((padded.astype(np.float32) / 127.5 - 1)[None, None], 3, axis=1)
    scores = session.run(None, {"x": batch})[0][0]
    step = _STEP * width / scaled.shape[1]
    letters: list[Letter] = []
    previous, nearly = 0, 0.0
    marks = scores[:, [alphabet.index("."), alphabet.index(",")]].sum(axis=1).tolist()
    for place, best in enumerate(scores.argmax(axis=1).tolist()):
        confidence = float(scores[place, best])
        if alphabet[best] not in (".", ","):
            nearly = max(nearly, marks[place])
        if best and best != previous:
            letters.append(Letter(alphabet[best], (place + 0.5) * step, confidence, nearly))
            nearly = nearly if alphabet[best] == " " else 0.0
        elif best:
            last = letters[-1]
            letters[-1] = last._replace(x=last.x + step / 2, confidence=max(last.confidence, confidence))
        previous = best
    return letters


def confidence_of(letters: list[Letter]) -> float:
    letters = [letter for letter in letters if not letter.text.isspace()]
    text = "".join(letter.text for letter in letters)
    places = [place for place, sign in enumerate(text) if sign.isdecimal() and not text[:place].endswith("CO")]
    if places:
        number = letters[places[0] : places[-1] + 1]
        lost_mark = max((b.mark_before for a, b in pairwise(number) if (a.text + b.text).isdigit()), default=0.0)
        return min(max(0.31, 1 - 4 * lost_mark), *(x.confidence for x in number if x.text.isdigit() or x.text in ".,"))
    return sum(letter.confidence for letter in letters) / max(1, len(letters))


@cache
def _model() -> tuple[Any, list[str]]:
    os.environ["ORT_DISABLE_TELEMETRY"] = "1"
    import onnxruntime

    onnxruntime.disable_telemetry_events()
    options = onnxruntime.SessionOptions()
    # Pages are read side by side instead; the runtime's own threads spend much of their time spinning.
    options.intra_op_num_threads = options.inter_op_num_threads = 1
    options.log_severity_level = 4
    options.enable_mem_pattern = False
    session = onnxruntime.InferenceSession(str(_model_file()), options, providers=["CPUExecutionProvider"])
    characters = session.get_modelmeta().custom_metadata_map["character"].removesuffix("\n").split("\n")
    return session, ["", *characters, " "]


def _model_file() -> Path:
    """Found without importing the package, which would load its downloader and much else."""
    package = find_spec("rapidocr")
    folders = package.submodule_search_locations or [] if package else []
    for folder in folders:
        for model in sorted(Path(folder, "models").glob("PP-OCRv6_rec_*.onnx")):
            return model
    raise ModuleNotFoundError("RapidOCR's recognition model is missing: reinstall the rapidocr package.")
