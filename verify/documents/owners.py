"""Whether a document is this ship's."""

import re
from collections.abc import Mapping
from difflib import SequenceMatcher
from typing import NamedTuple

from verify.documents.papers import Paper
from verify.report import Reading, Stated
from verify.wording import squeezed

_MARK_NAMES = {"imo_number": "IMO", "ship_name": "the ship", "hull": "hull", "serial": "the engine with serial number"}
_SAME_NAME = 0.85
_SHORTEST_CODE = 3


class Identity(NamedTuple):
    """What a technical file says of its ship, outside its enclosures."""

    text: str = ""
    """In lower case, with only its letters and digits."""
    marks: frozenset[str] = frozenset()
    """Which of `hull` and `serial` it gives."""


class Stranger(NamedTuple):
    """What shows a document to be another ship's."""

    mark: str
    reading: Reading

    def __str__(self) -> str:
        return f"{_MARK_NAMES[self.mark]} {self.reading.value}"


def stranger_in(paper: Paper, stated: Mapping[str, Stated], identity: Identity) -> Stranger | None:
    """An IMO number decides. A ship may be renamed, so without one any mark that the file shares makes it hers."""
    numbers = [each for each in paper.marks.get("imo_number", ()) if each.certain]
    if numbers and "imo_number" in stated:
        ours = str(stated["imo_number"].value)
        is_ours = any(_is_same_number(str(each.value), ours, each, stated["imo_number"]) for each in numbers)
        return None if is_ours else Stranger("imo_number", numbers[0])
    given = [(mark, each) for mark in ("ship_name", "hull", "serial") for each in paper.marks.get(mark, ())]
    if any(_is_in_the_file(mark, reading, stated, identity) for mark, reading in given):
        return None
    telling = {"ship_name": "ship_name" in stated, "hull": "hull" in identity.marks}
    # The test report of a parent engine stands for all the members of its group.
    telling["hull"] &= not (paper.kind.startswith("nox") and paper.is_of_a_parent)
    has_one_engine = "n_me" not in stated or stated["n_me"].value == 1
    telling["serial"] = "serial" in identity.marks and paper.kind in ("eiapp", "omm") and has_one_engine
    return next((Stranger(mark, each) for mark, each in given if telling[mark] and each.certain), None)


def is_declared(stranger: Stranger, paper: Paper, identity: Identity) -> bool:
    """A sister's trial or engine test may stand for the ship's, if the file says so."""
    says_so = re.search(
        r"sister|leadship|leadvessel|firstoftheseries|parentengine", identity.text + squeezed(paper.title)
    )
    is_named = squeezed(str(stranger.reading.value)) in identity.text
    return paper.kind in ("trial", "nox", "nox_ae") and bool(says_so) and (is_named or not paper.file)


def _is_same_number(theirs: str, ours: str, *readings: Reading) -> bool:
    slips = sum(a != b for a, b in zip(theirs, ours, strict=False))
    return theirs == ours or (slips == 1 and any(each.source == "ocr" for each in readings))


def _is_in_the_file(mark: str, reading: Reading, stated: Mapping[str, Stated], identity: Identity) -> bool:
    text = squeezed(str(reading.value))
    if mark == "ship_name" and "ship_name" in stated:
        ours = squeezed(str(stated["ship_name"].value))
        is_misread = reading.source == "ocr" and SequenceMatcher(None, ours, text).ratio() > _SAME_NAME
        return ours in text or text in identity.text or is_misread
    digits = max(re.findall(r"\d+", str(reading.value)), key=len, default="")
    return text in identity.text or (len(digits) >= _SHORTEST_CODE and _is_a_code_in(digits, identity.text))


def _is_a_code_in(digits: str, text: str) -> bool:
    """Yards write one hull as H-1792, No. 1792 and 1792."""
    return bool(re.search(rf"(?:hull|yard|serial|building|ship|engine)\D{{0,60}}{digits}", text))
