"""What a curve's label says of its loading, and so whether V_ref may be read off it."""

import re
import unicodedata
from dataclasses import dataclass
from enum import IntEnum

from rapidfuzz.distance import Levenshtein

from extractors.vocabulary import Vocabulary
from verify.rules.power import CONTAINER_PERCENT

_KEY_WORDS = ("summer", "ballast", "design", "scantling", "margin")
SAME_DRAUGHT, _TO_ONE_DECIMAL = 0.03, 0.051  # m
_ON_GRAPHS = {
    "summer": re.compile(r"(?i)sommer|\bbeladen|pleine charge|plena carga|pieno carico|夏季|満載|满载|滿載|만재"),
    "scantling": re.compile(r"(?i)\bscant\b|\bT ?_?scant|festigkeitstief|[ée]chantillon|escantill|结构吃水|構造喫水"),
    "design_draught": re.compile(r"(?i)konstruktions|entwurfs|dise[ñn]o|progetto|设计|設計|計画|설계|계획"),
    "ballast": re.compile(r"(?i)ballast|\blest\b|lastre|zavorra|压载|壓載|バラスト|밸러스트"),
}
"""Words that name a loading on a graph, beside the vocabulary's."""
_TRIAL = re.compile(r"(?i)sea trial|trial.?cond|probefahrt|试航|試運転")
_METRES = re.compile(r"(?i)(?<![\d.,])(\d{1,2}[.,]\d{1,3}) ?m(?![a-z/²³])|\b[Td][a-z]{0,2} ?= ?(\d{1,2}[.,]\d{1,3})")
_SHARE = re.compile(r"(?i)(\d{2,3}) ?% ?(?:of )?(?:the )?(?:dwt|dw\b|deadweight)")
_INDEX = re.compile(r"(?i)\bEE[XD][Il1]\b")
_A_POINT = re.compile(r"(?i)\d ?(?:kw|mw|kn|kts?|knots?)\b|v_? ?ref|p_? ?me\b|\bpoint\b|\bMCR|\blimit")
_NOT_POWER = re.compile(r"(?i)rpm|r/min|revolution|propeller speed|shaft speed|effective|\bEHP\b")
_MARGIN = r"(?:sea ?margin|margin|(?<![a-z])S\.? ?M\b\.?|seezuschlag|seegangszuschlag|マージン|裕度|储备)"
_NO_MARGIN = re.compile(
    rf"(?i)\b(?:no|not?|without|w/o|ohne|excl\w*\.?|0 ?%) ?(?:an?y? |\d+ ?% ?)?{_MARGIN}"
    rf"|{_MARGIN}\W{{0,3}}(?:0\b|n[io]|excl|なし|無)"
    rf"|{_MARGIN} (?:is|are|was|has|have)(?: been)? (?:not|excl)|[无不]含?\w{{0,2}}{_MARGIN}"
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
    scantling: frozenset[float] = frozenset()

    def is_a_name(self, text: str) -> bool:
        return not _NOT_POWER.search(text) and (self.fit(text) > Fit.UNNAMED or has_margin(text) or is_calm(text))

    def fit(self, text: str) -> Fit:
        text = _respelt(text)
        words = self.vocabulary.meanings(text) | {meaning for meaning, said in _ON_GRAPHS.items() if said.search(text)}
        metres, share = _metres(text), _SHARE.search(text)
        is_ours = _is_among(metres, self.draughts)
        is_another = bool(metres and self.draughts) and not is_ours
        if _A_POINT.search(text):
            return Fit.UNNAMED
        if "ballast" in words:
            return Fit.BALLAST
        if share:
            return Fit.OWN if int(share[1]) == (CONTAINER_PERCENT if self.is_container_ship else 100) else Fit.OTHER
        if "eedi_draught" in words or _INDEX.search(text) or is_ours:
            return Fit.OTHER if is_another and not self.is_container_ship else Fit.OWN
        is_design = "design_draught" in words and not re.search(r"(?i)summer|scantling", text)
        if not (self.is_container_ship or is_another or is_design):
            if words & {"summer", "scantling"}:
                return Fit.OWN if "summer" in words else Fit.SCANTLING
            if _is_among(metres, self.scantling):
                return Fit.SCANTLING
        is_named = metres or words & {"summer", "scantling", "design_draught"} or _TRIAL.search(text)
        return Fit.OTHER if is_named else Fit.UNNAMED


def _respelt(text: str) -> str:
    """A rule or a curve through a word costs it a letter, or gives it an accent."""

    def mended(word: re.Match[str]) -> str:
        return next((each for each in _KEY_WORDS if Levenshtein.distance(each, word[0].lower()) == 1), word[0])

    # The stop of slanting or faint print often gains a space.
    text = re.sub(r"(?<![\d.,])(\d{1,2}\.) (?=\d{1,3} ?m\b)", r"\1", text)
    plain = re.sub("[\u0300-\u036f]", "", unicodedata.normalize("NFKD", text))
    plain = re.sub(r"[A-Za-z]+[^\sA-Za-z][A-Za-z]+", mended, unicodedata.normalize("NFC", plain))
    return re.sub(r"[A-Za-z]{5,}", mended, plain)


def is_calm(text: str) -> bool:
    return bool(_NO_MARGIN.search(_respelt(text)))


def has_margin(text: str) -> bool:
    return bool(_ADVERSE.search(_respelt(text))) and not is_calm(text)


def _metres(text: str) -> list[tuple[float, float]]:
    """Each draught, and how far it may be from the one that the file gives."""
    found = [(first or second).replace(",", ".") for first, second in _METRES.findall(text)]
    return [(float(each), _TO_ONE_DECIMAL if each[-2] == "." else SAME_DRAUGHT) for each in found]


def _is_among(metres: list[tuple[float, float]], draughts: frozenset[float]) -> bool:
    return any(abs(each - draught) < slack for each, slack in metres for draught in draughts)
