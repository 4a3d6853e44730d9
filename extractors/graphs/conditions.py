"""What a curve's label says of its loading, and so whether V_ref may be read off it."""

import re
import unicodedata
from dataclasses import dataclass
from enum import IntEnum

from rapidfuzz.distance import Levenshtein

from extractors.page import Document
from extractors.vocabulary import Vocabulary

_KEY_WORDS = ("summer", "ballast", "design", "scantling", "margin")
_SAME_DRAUGHT = 0.03  # m
_METRES = re.compile(r"(?i)(?<![\d.,])(\d{1,2}[.,]\d{1,3}) ?m(?![a-z/²³])|\b[Td][a-z]{0,2} ?= ?(\d{1,2}[.,]\d{1,3})")
_SHARE = re.compile(r"(?i)(\d{2,3}) ?% ?(?:of )?(?:the )?(?:dwt|dw\b|deadweight)")
_INDEX = re.compile(r"(?i)\bEE[XD][Il1]\b")
_A_POINT = re.compile(r"(?i)\d ?(?:kw|mw|kn|kts?|knots?)\b|v_? ?ref|p_? ?me\b|\bpoint\b|\bMCR|\blimit")
_NOT_POWER = re.compile(r"(?i)rpm|r/min|revolution|propeller speed|shaft speed|effective|\bEHP\b")
_MARGIN = r"(?:sea ?margin|margin|(?<![a-z])S\.? ?M\b\.?)"
_NO_MARGIN = re.compile(
    rf"(?i)\b(?:no|not?|without|w/o|excl\w*\.?|0 ?%) ?(?:an?y? |\d+ ?% ?)?{_MARGIN}"
    rf"|{_MARGIN}\W{{0,3}}(?:0\b|n[io]|excl)"
)
_ADVERSE = re.compile(
    rf"(?i){_MARGIN}|\+ ?\d\d ?%|\bservice\b(?! dra)|\bfoul|\b(?:bf|beaufort) ?\.?[3-9]|sea state [3-9]"
)


class Fit(IntEnum):
    """From the least to the most fitting for the index."""

    UNNAMED = 0
    OTHER = 1
    BALLAST = 2
    SCANTLING = 3
    OWN = 4


@dataclass(frozen=True)
class Loading:
    """The ship's own condition for the index."""

    is_container_ship: bool
    draughts: frozenset[float]
    """In metres: the summer draught, or a container ship's at 70% of its deadweight."""
    vocabulary: Vocabulary

    def is_a_name(self, text: str) -> bool:
        return not _NOT_POWER.search(text) and (self.fit(text) > Fit.UNNAMED or has_margin(text) or is_calm(text))

    def fit(self, text: str) -> Fit:
        text = _respelt(text)
        words = self.vocabulary.meanings(text)
        metres, share = _metres(text), _SHARE.search(text)
        is_ours = any(abs(each - own) < _SAME_DRAUGHT for each in metres for own in self.draughts)
        is_another = bool(metres and self.draughts) and not is_ours
        if _A_POINT.search(text):
            return Fit.UNNAMED
        if "ballast" in words:
            return Fit.BALLAST
        if share:
            return Fit.OWN if int(share[1]) == (70 if self.is_container_ship else 100) else Fit.OTHER
        if "eedi_draught" in words or _INDEX.search(text) or is_ours:
            return Fit.OTHER if is_another and not self.is_container_ship else Fit.OWN
        is_design = "design_draught" in words and not re.search(r"(?i)summer|scantling", text)
        if words & {"summer", "scantling"} and not (self.is_container_ship or is_another or is_design):
            return Fit.OWN if "summer" in words else Fit.SCANTLING
        is_named = (
            metres or words & {"summer", "scantling", "design_draught"} or re.search(r"(?i)sea trial|trial.?cond", text)
        )
        return Fit.OTHER if is_named else Fit.UNNAMED


def _respelt(text: str) -> str:
    """A rule or a curve through a word costs it a letter, or gives it an accent."""

    def mended(word: re.Match[str]) -> str:
        return next((each for each in _KEY_WORDS if Levenshtein.distance(each, word[0].lower()) == 1), word[0])

    plain = re.sub("[\u0300-\u036f]", "", unicodedata.normalize("NFKD", text))
    return re.sub(r"[A-Za-z]{5,}", mended, unicodedata.normalize("NFC", plain))


def is_calm(text: str) -> bool:
    return bool(_NO_MARGIN.search(_respelt(text)))


def has_margin(text: str) -> bool:
    return bool(_ADVERSE.search(_respelt(text))) and not is_calm(text)


def _metres(text: str) -> list[float]:
    return [float((first or second).replace(",", ".")) for first, second in _METRES.findall(text)]


def draughts_at_70_per_cent(document: Document) -> frozenset[float]:
    """The draught that the file gives for a container ship's index, if it gives just one."""
    found: set[float] = set()
    for page in document.pages:
        anchors = [word for word in page.words if re.match(r"\(?(?:70|EE[XD]I)\b", word.text)]
        for anchor in anchors:
            row = sorted(
                (w for w in page.words if abs(w.baseline - anchor.baseline) < anchor.size / 2), key=lambda w: w.x0
            )
            text = " ".join(word.text for word in row)
            is_said = re.search(r"(?i)70 ?%|EE[XD]I (?:dra|cond)", text) and re.search(r"(?i)draught|draft", text)
            if is_said and len(metres := _metres(text)) == 1:
                found.update(metres)
    return frozenset(found if len(found) == 1 else ())
