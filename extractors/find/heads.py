"""Which quantity a label is about: its head. Units and usual ranges rule out the heads that cannot be meant."""

import re
from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

from extractors.numbers import Number
from extractors.units import Unit
from extractors.vocabulary import Hit, Vocabulary


class Head(NamedTuple):
    dimensions: tuple[str, ...]
    low: float
    high: float
    general: bool = False
    """A word such as "speed", which yields to a more exact one in the same label."""


_MASS = ("mass", "deadweight")
_POWER = Head(("power",), 100, 150_000)
_PART_POWER = Head(("power",), 0, 60_000)
_SPEED = Head(("speed",), 5, 45)
_INDEX = Head(("index",), 0.5, 900)
_FACTOR = Head((), 0.1, 3.5)
_SHARE = Head(("percent",), 0, 1)

HEADS: dict[str, Head] = {
    **dict.fromkeys(("dwt", "lwt"), Head(_MASS, 100, 600_000)),
    "gt": Head(("tonnage", "mass"), 100, 500_000),
    "capacity": Head((*_MASS, "tonnage"), 100, 600_000),
    "displacement": Head(("mass", "volume"), 100, 700_000),
    "lpp": Head(("length",), 20, 500),
    "breadth": Head(("length",), 4, 90),
    "draught": Head(("length",), 1, 35, general=True),
    "block_coefficient": Head((), 0.3, 1),
    "cargo_volume": Head(("volume",), 100, 700_000),
    **dict.fromkeys(("crane_swl", "sideloader_weight", "ramp_weight"), Head(("mass",), 2, 3000)),
    "crane_reach": Head(("length",), 2, 80),
    **dict.fromkeys(("mcr", "p_me", "mpp", "mcr_avg"), _POWER),
    **dict.fromkeys(("rating", "power"), _POWER._replace(general=True)),
    "p_ae": Head(("power",), 10, 60_000),
    **dict.fromkeys(("p_pto", "p_pti", "p_eff", "p_aeeff", "electric_load"), _PART_POWER),
    "sfc": Head(("sfc", "heat"), 100, 500),
    "cf": Head(("carbon",), 1.2, 3.4),
    "count": Head(("count",), 1, 12, general=True),
    "load": Head(("percent",), 5, 115, general=True),
    "efficiency": _SHARE._replace(general=True),
    **dict.fromkeys(("eta_gen", "eta_pti", "eta_electric", "f_eff", "reliquefied_share", "tank_filling"), _SHARE),
    "f_dfgas": _SHARE,
    "boil_off_rate": Head(("percent",), 0, 1),
    "cop_cooling": Head((), 0.05, 1),
    "tank_volume": Head(("volume",), 1, 300_000, general=True),
    "tank_density": Head(("density",), 300, 1100),
    "tank_lcv": Head(("calorific",), 15_000, 55_000),
    **dict.fromkeys(("v_ref", "v_ref_avg", "v_ref_full"), _SPEED),
    "speed": _SPEED._replace(general=True),
    "trial_k": Head((), 0.8, 1.1),
    **dict.fromkeys(("f_i", "f_j", "f_c", "f_l", "f_w", "f_m"), _FACTOR),
    "index": _INDEX._replace(general=True),
    **dict.fromkeys(("attained", "required", "attained_weather", "reference_line"), _INDEX),
    "reduction_factor": Head(("percent",), 0, 60),
    "phase": Head((), 0, 3),
    "other": Head((), 0, 1e30),
}
HEAD_NAMES = frozenset(HEADS)
TEXT_HEADS = frozenset({
    "ship_name", "imo_number", "ship_type", "notation", "ice_class", "fuel", "csr", "conclusion", "propulsion",
    "contract_date", "keel_date", "delivery_date",
})  # fmt: skip
_HEAD_OF_UNIT = {
    "power": "power", "speed": "speed", "sfc": "sfc", "heat": "sfc", "index": "index", "deadweight": "dwt",
    "tonnage": "gt", "carbon": "cf", "count": "count", "volume": "tank_volume", "density": "tank_density",
    "calorific": "tank_lcv",
}  # fmt: skip
_TIMES = re.compile(r"[\w,() ]{0,8}[×*·x][ (]*")
_PRODUCTS = ({"cf", "sfc"}, {"p_me", "cf"}, {"p_ae", "cf"}, {"capacity", "v_ref"}, {"dwt", "v_ref"})
_SYMBOL = re.compile(r"_|^(?i:v.?ref|p.?[ma]e)$")
_OPERAND = re.compile(
    r"(?:(?:%|per ?cent)\s*(?:of\b)?|[×*·+]|\d\s*x|(?<!^)(?<!^\d)\d\.\d+\s|^0\.\d+\s|=.*)[\w\sΣ(]{0,24}$", re.I
)
_REFERENCE = re.compile(
    r"(?:\b(?:at|from|on|by|for|under|using|than|below|above|incl\.?|including)|@)[\w\s]{0,16}$", re.I
)


class Candidate(NamedTuple):
    head: str
    hit: Hit | None
    part: int
    role: str
    """`subject`; `reference` as in "speed at P_ME"; `operand` as in "75% of MCR"; `factor` as in "C_F × SFC"."""
    is_symbol: bool = False
    """Written with a subscript, which leaves little doubt."""


def candidates_in(parts: Sequence[str], vocabulary: Vocabulary) -> list[Candidate]:
    return list(_candidates_in(tuple(parts), vocabulary))


@lru_cache(maxsize=4096)
def _candidates_in(parts: tuple[str, ...], vocabulary: Vocabulary) -> list[Candidate]:
    found: list[Candidate] = []
    for part, text in enumerate(parts):
        reached = 0
        for hit in vocabulary.hits(text):
            if hit.meanings[0] not in HEADS:
                continue
            before = text[reached : hit.start]
            role = "operand" if _OPERAND.search(before) else "reference" if _REFERENCE.search(before) else "subject"
            if (part and text.count("×") > 1) or (hit.meanings[0] == "load" and re.search(r"\d\s*$", before)):
                role = "operand"
            if (role == "reference" or "%" in before) and re.fullmatch(r"\s*(?:value\s+)?of\s*", text[hit.end :]):
                role = "subject"  # "70% of the deadweight of 32,483 t", "20% below the reference line of 6.34"
            if found and found[-1].part == part and not before.strip(" _("):
                if hit.meanings[0] == "other" and not before.strip() and "rpm" not in text[hit.start : hit.end]:
                    role = found.pop().role  # "EEXI deviation" is no EEXI
                elif found[-1].head == "index" and hit.meanings[0] in ("power", "load") and not before.strip():
                    role = found.pop().role  # Nor is a "required power" an index.
                elif found[-1].role != "subject" and (
                    "(" not in before or HEADS[found[-1].head].dimensions == HEADS[hit.meanings[0]].dimensions
                ):
                    role = found[-1].role
            is_a_product = bool(found) and found[-1].part == part and _TIMES.fullmatch(before)
            if is_a_product and {found[-1].head, hit.meanings[0]} in _PRODUCTS and found[-1].role == "subject":
                found[-1] = found[-1]._replace(role="factor")
            is_symbol = role == "subject" and bool(_SYMBOL.search(text[hit.start : hit.end]))
            found.append(Candidate(hit.meanings[0], hit, part, role, is_symbol))
            reached = hit.end
        letter = re.fullmatch(r"\W*([A-Za-z])(?:\s*[(\[,].*|/k[nW]|\W*)", text)
        letters = vocabulary.letters
        if letter and letter[1] != "x" and (meanings := letters.get(letter[1], letters.get(letter[1].upper()))):
            found.append(Candidate(meanings[0], Hit(meanings, 0, len(text)), part, "letter"))
    return found


def scale(head: str, unit: Unit | None) -> float:
    """The factor from the printed unit to the quantity's own."""
    if unit and unit.dimension == "percent" and HEADS[head][:3] == _SHARE[:3] and head != "boil_off_rate":
        return 0.01
    return unit.factor if unit else 1.0


def is_within(head: str, value: float) -> bool:
    """Whether ships have such a value."""
    return HEADS[head].low <= value <= HEADS[head].high


def usual_range(head: str, unit: Unit | None, words: frozenset[str] = frozenset()) -> tuple[float, float]:
    """The range of the printed number."""
    low, high = HEADS[head].low, HEADS[head].high
    if head == "sfc":
        low, high = (
            (4000, 15_000) if unit and unit.dimension == "heat" else (0.1, 60) if "pilot" in words else (low, high)
        )
    return low / scale(head, unit), high / scale(head, unit)


def is_usual(head: str, number: Number, unit: Unit | None, words: frozenset[str] = frozenset()) -> bool:
    low, high = usual_range(head, unit, words)
    return any(low <= figure.value <= high for figure in number.figures)


def choose_head(
    candidates: list[Candidate], number: Number, unit: Unit | None, words: frozenset[str], *, in_prose: bool
) -> Candidate | None:
    """In a table the first word of a label leads; in a sentence, the last before the number."""
    if candidates and candidates[0].role == "factor":
        return None  # C_F × SFC is in g/kWh too, but is neither of the two.
    if unit is None:
        turning = next((c for c in candidates if c.hit and "turning" in c.hit.meanings and c.role == "subject"), None)
        if turning and not in_prose and all(c.head == "other" for c in candidates if c.part == turning.part):
            return turning
        fitting = [c for c in candidates if is_usual(c.head, number, None, words)]
        if not in_prose and not any(c.role == "subject" for c in fitting):
            fitting = [c for c in candidates if c.role == "subject" and not HEADS[c.head].general] or fitting
    else:
        exact = unit.dimension in ("sfc", "heat", "count")
        candidates = [
            c for c in candidates if unit.dimension == "length" or not (c.hit and "geometry" in c.hit.meanings)
        ]
        fitting = [
            c for c in candidates if unit.dimension in HEADS[c.head].dimensions or (c.head == "other" and not exact)
        ]
    if in_prose:
        fitting.sort(key=lambda c: (c.part, -c.hit.start if c.hit else 0))
        nearest = fitting[0] if fitting else None
        subjects = [c for c in fitting if c.role == "subject" and c.part == 0]
        # "At a reference speed of 14 kn" is about that speed, but "the speed at P_ME is" is not about P_ME.
        is_last = nearest is _last_in_own_words(candidates)
        if (
            nearest
            and nearest.role == "reference"
            and is_last
            and (unit is None or all(c.head == "other" for c in subjects))
        ):
            return subjects[0] if subjects and nearest.head != "other" else nearest
    elif any(c.head != "other" and c.is_symbol for c in fitting):
        fitting = [c for c in fitting if c.head != "other" or (c.hit and "turning" in c.hit.meanings)]
    for wanted in (("subject", False), ("letter", False), ("subject", True), ("letter", True)):
        for candidate in fitting:
            vague = HEADS[candidate.head].general or bool(candidate.hit and "vague" in candidate.hit.meanings)
            if (candidate.role, vague) == wanted:
                return candidate
    if unit and unit.dimension in _HEAD_OF_UNIT:
        return Candidate(_HEAD_OF_UNIT[unit.dimension], None, 0, "unit")
    return None


def _last_in_own_words(candidates: list[Candidate]) -> Candidate | None:
    return next((candidate for candidate in reversed(candidates) if candidate.part == 0), None)
