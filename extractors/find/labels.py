"""Makes a fact of a number and the words that label it."""

import re
from dataclasses import dataclass
from typing import NamedTuple

from extractors.find.facts import Fact, Form, Place, Span, Tie, side_in
from extractors.find.heads import HEADS, Candidate, candidates_in, choose_head, is_usual, scale, usual_range
from extractors.find.naming import Description, name_of, scenario_of
from extractors.layout.cells import Cell
from extractors.numbers import Notation, Number, numbers_in
from extractors.units import Unit, unit_in_label
from extractors.vocabulary import Vocabulary
from verify.quantities import FUELS
from verify.rules.power import CONTAINER_PERCENT, LIMITED_PERCENT, P_ME_PERCENTS

_ENGINE_NUMBER = re.compile(
    r"(?:\bnos?\.?|#|\bnr\.?|\b(?:M/?E|A/?E|[DG]/?[GE]|engines?|sets?|unit|crane)|_[MA]E)[\s_,-]*\(?([1-8])"
    r"(?:\s*(?:-|~|to|&|and|,|/)\s*(?:\d\s*(?:,|&|and)\s*)*(?:no\.? ?|[ADG]/?[EG] ?)?([2-8]))?"
    r"(?![.,]\d|\d|\s*(?:%|[x×]|sets?\b)|[A-Za-z])",
    re.I,
)
_COUNTED = re.compile(
    r"engines?|sets?|units?|of|installed|fitted|type|model|and|nos?|pcs|the|maker|on|board|n|[a-z]", re.I
)
_MOST_WORDS_BETWEEN = {Tie.PLAIN: 7, Tie.LOOSE: 22}
_LINK = re.compile(
    r"\b(?:is|are|was|of|equals?|becomes?|gives?|value|be|to|at|as|by|therefore|thus|then|the|an?|or|per cent|i\.e"
    r"|taken|amounts?|comes?|works|out|results?|found|calculated|obtained|has|been|lies|accordingly|which|that)\b"
    r"|\(.*?\)|\W",
    re.I,
)
_OF_A_SCENARIO = frozenset({
    "what_if", "aside", "sister", "conditional", "general", "preliminary", "trial", "default", "limited", "unlimited",
    "measured", "not_applied", "operating",
})  # fmt: skip
_SFC_DF = re.compile(r"SF?[GP]?O?C[\s_{,]*DF")
_OF_A_CRANE = {"mass": "crane_swl", "length": "crane_reach"}
_LONGEST_NAME = 60
"""A longer label defines its quantity, and so may speak of cases that are not the ship's."""


class Label(NamedTuple):
    """The words that may name a number."""

    parts: tuple[str, ...] = ()
    """Texts in order of precedence: the number's own words, its row's cells, its column's headers."""
    headers: tuple[str, ...] = ()
    """Those of `parts` that stand above it."""
    unit: Unit | None = None
    also: frozenset[str] = frozenset()
    """Meanings from the rest of the sentence or row."""
    side: str = ""
    """The equipment last named, for a label that names none."""
    engine: int | None = None
    form: Form = Form.CELL
    head: Candidate | None = None
    """Set where position decides, as for the second number of `MCR / NCR: 9,960 / 8,470`."""

    @property
    def in_prose(self) -> bool:
        return self.form in (Form.SENTENCE, Form.STATEMENT)

    def with_own_words(self, text: str) -> "Label":
        is_statement = re.search(r"[=:]\s*(?:\d ?[x×]\s*)?$", text)
        return self._replace(parts=(text, *self.parts), form=Form.STATEMENT if is_statement else Form.SENTENCE)


@dataclass(frozen=True)
class Labeller:
    vocabulary: Vocabulary
    notation: Notation

    def fact(self, cell: Cell, number: Number, label: Label, place: Place) -> Fact | None:
        meanings = [self.vocabulary.meanings(part) for part in label.parts]
        candidates = candidates_in(label.parts, self.vocabulary)
        unit = number.unit or self._unit(label, candidates)
        said = label.also.union(*meanings)
        chosen = label.head or choose_head(candidates, number, unit, said, in_prose=label.in_prose)
        if chosen is None and unit and "crane" in said | {label.side, place.side} and unit.dimension in _OF_A_CRANE:
            chosen = Candidate(_OF_A_CRANE[unit.dimension], None, 0, "unit")
        if chosen and chosen.hit is None and chosen.head == "power":
            chosen = next((c._replace(head="power") for c in candidates if c.head == "load"), chosen)
        if chosen is None or (unit and unit.dimension not in HEADS[chosen.head].dimensions and chosen.head != "other"):
            return None
        words = self._words(label, meanings, chosen, unit, number)
        closeness = self._closeness(label, chosen, number, unit, words)
        if closeness is None:
            return None
        load, fuel = _load(label.parts, candidates, chosen), self._fuel(label)
        own_side = side_in(frozenset(chosen.hit.meanings if chosen.hit else ())) or self._side(label, meanings, chosen)
        # A factor named by its fuel is that fuel's, whichever engine the rows above spoke of.
        inherited = "" if chosen.head == "cf" and fuel else label.side
        # IMO's SFC_DF is of the dual-fuel main engine, wherever it stands in the list.
        is_of_the_dual_engine = chosen.head == "sfc" and not place.side and any(map(_SFC_DF.match, label.parts))
        side = own_side or ("main" if is_of_the_dual_engine else inherited) or place.side
        dimension = unit.dimension if unit else ""
        name, tie = name_of(Description(chosen.head, words, side, load, dimension, place.context, chosen.hit is None))
        figure, other = self.notation.choose(number.figures, *usual_range(chosen.head, unit, words))
        factor = scale(chosen.head, unit)
        if name == "reduction_factor" and unit is None and 0 < figure.value <= 0.5:
            factor, tie = 100, Tie.GUESS
        if name.startswith("f_") and figure.value == 1:
            # A part that is not applied is 1, and says nothing of the other parts.
            words, tie = words - {"not_applied"}, max(tie, Tie.LOOSE) if "not_applied" in words else tie
        from_header = bool(label.parts) and label.parts[chosen.part] in label.headers
        engine, count = self._engine(label, words)
        source = label.parts[chosen.part].strip(" :=,(")[-70:] if label.parts else ""
        return Fact(
            name,
            round(figure.value * factor, 9),
            Span(cell, number.start, number.end),
            place,
            f'labelled "{source}"' if source else "known by its unit",
            max(tie, closeness),
            Form.COLUMN if from_header else label.form,
            scenario_of(words, place.context),
            words
            | {
                side,
                *(("unit",) if unit else ()),
                *(() if is_usual(chosen.head, number, unit, words) else ("unusual",)),
            },
            label.parts,
            chosen.head,
            figure.half_step * factor,
            converted=factor not in (1, 0.01, 100),
            other_value=other and other.value * factor,
            engine=engine or (label.engine if from_header else None),
            count=count,
            load=load,
            fuel=fuel,
            label=source,
        )

    def _unit(self, label: Label, candidates: list[Candidate]) -> Unit | None:
        if candidates and candidates[0].head == "cf" and label.parts[candidates[0].part] in label.headers:
            return None  # The row's unit is that of its other columns.
        short = (part for part in label.parts if len(part) < 2 * _LONGEST_NAME or label.in_prose)
        units = ((unit_in_label(part), part) for part in short)
        # The per cent of "75 %" over a column is its load, not its unit.
        own = (unit for unit, part in units if unit and not (unit.dimension == "percent" and re.search(r"\d ?%", part)))
        return label.unit or next(own, None)

    def _words(
        self, label: Label, meanings: list[frozenset[str]], chosen: Candidate, unit: Unit | None, number: Number
    ) -> frozenset[str]:
        own = set(chosen.hit.meanings if chosen.hit else ())
        words = own | label.also
        for part, found in enumerate(meanings):
            text = label.parts[part]
            # A remark such as "from the sister ship's trial" does not change what the row is about.
            is_remark = (
                (part > chosen.part or (part < chosen.part and len(text) > _LONGEST_NAME))
                and not (HEADS[chosen.head].general or label.in_prose)
                and not {text, label.parts[chosen.part]} & set(label.headers)
            )
            renames = chosen.head == "mcr" and "mcr" in found and len(text) < _LONGEST_NAME
            words |= found - _OF_A_SCENARIO if is_remark and not renames else found
        if unit and unit.factor != 1 and not number.unit:
            words.discard("trial_symbol")
        if label.head or label.in_prose:
            # The label's other heads speak for other numbers.
            for pair in ({"eexi", "eedi"}, {"is_attained", "is_required"}):
                words -= pair - own if own & pair else set()
        if chosen.hit and not {"vague", "part"} & own:
            words -= {"vague", "part"}
        for state, opposite in (("limited", "unlimited"), ("unlimited", "limited")):
            if state in label.also:
                words.discard(opposite)
        if any("unlimited" in self.vocabulary.meanings(header) for header in label.headers) and "limited" not in own:
            words -= {"limited"} if chosen.head != "mcr" else set()
        return frozenset(words)

    def _side(self, label: Label, meanings: list[frozenset[str]], chosen: Candidate) -> str:
        if side := side_in(label.also):
            return side
        if label.in_prose and label.parts:
            sides = [side_in(frozenset(hit.meanings)) for hit in self.vocabulary.hits(label.parts[0])]
            if named := [side for side in sides if side]:
                return named[-1]
        nearest_first = [*meanings[chosen.part : chosen.part + 1], *meanings]
        return next(filter(None, map(side_in, sorted(nearest_first, key=lambda found: {"main", "aux"} <= found))), "")

    def _closeness(
        self, label: Label, chosen: Candidate, number: Number, unit: Unit | None, words: frozenset[str]
    ) -> Tie | None:
        """How tightly the head is tied to the number, or None if it is not."""
        usual = is_usual(chosen.head, number, unit, words)
        if not usual and (HEADS[chosen.head].general or chosen.hit is None or chosen.head in ("capacity", "phase")):
            return None
        if chosen.hit is None:
            if chosen.head in ("dwt", "gt") and number.unit and number.text.endswith("00") and not label.headers:
                return Tie.GUESS  # "A 58,000 DWT bulk carrier" names a class of ships.
            is_at_p_me = chosen.head == "speed" and ("p_me" in words or LIMITED_PERCENT in _percentages(label.parts))
            return Tie.LOOSE if label.in_prose and chosen.head != "count" and not is_at_p_me else Tie.PLAIN
        text = label.parts[chosen.part]
        if chosen.head == "index" and unit is None and number.text.isdigit() and not words & {"eexi", "eedi"}:
            return None  # An engine has a fuel index and a load index, which are whole numbers.
        if chosen.head == "count" and not number.unit:
            rest = text
            for hit in self.vocabulary.hits(text):
                rest = rest[: hit.start] + " " * (hit.end - hit.start) + rest[hit.end :]
            if not number.is_count or not all(_COUNTED.fullmatch(word) for word in re.findall("[A-Za-z]+", rest)):
                return None
        if not label.in_prose or label.head:
            return Tie.PLAIN
        if chosen.part > 0:
            is_telling = unit or (chosen.head == "cf" and len(number.text) == 5) or label.parts[0].endswith("=")
            return Tie.PLAIN if is_telling and usual else None
        between = len(re.findall("[A-Za-z]{2,}", _LINK.sub(" ", text[chosen.hit.end :])))
        if unit is None:
            if not usual or (not number.text[0].isdigit() and chosen.head != "count"):
                return None
            has_decimals = self.notation.choose(number.figures, *usual_range(chosen.head, unit))[0].half_step < 0.5
            is_measure = HEADS[chosen.head].dimensions in (("index",), ("speed",))
            if is_measure and not has_decimals and not text.endswith("="):
                return None
            between *= 2 if has_decimals or label.form == Form.STATEMENT else 8
        tie = next((tie for tie, most in _MOST_WORDS_BETWEEN.items() if between <= most), None)
        return tie if usual or tie == Tie.PLAIN else None

    def _engine(self, label: Label, words: frozenset[str]) -> tuple[int | None, int | None]:
        """The engine's number, and how many engines a label such as `No. 1-3` covers."""
        if found := engine_in(label.parts):
            return found
        if ("port" in words) != ("starboard" in words) and not (label.in_prose and "main" not in words):
            return (1 if "port" in words else 2), None
        return None, None

    def _fuel(self, label: Label) -> str:
        for part in label.parts:
            hits = [hit for hit in self.vocabulary.hits(part) if hit.meanings[0] in FUELS]
            if named := [hit for hit in hits if "vague" not in hit.meanings or not names_an_engine(part, hit.end)]:
                return named[-1 if label.in_prose else 0].meanings[0]
        return next((fuel for fuel in FUELS if fuel in label.also), "")


def engine_in(texts: tuple[str, ...]) -> tuple[int, int | None] | None:
    found = next(filter(None, map(_ENGINE_NUMBER.search, texts)), None)
    if found is None:
        return None
    first, last = int(found[1]), int(found[2] or 0)
    is_a_pair = re.fullmatch(r"\d\s*(?:&|and|,|/)\D*\d", found.string[found.start(1) : found.end()])
    return first, (2 if is_a_pair else last - first + 1) if last > first else None


def names_an_engine(text: str, after_diesel: int) -> bool:
    following = r"s\b|[\s-]*(?:engine|gen|prop|dri|electric|cycle|plant|mech|main|aux|mode|co\b|works|ltd|oy|mfg)"
    return bool(re.match(following, text[after_diesel:], re.I))


def _percentages(parts: tuple[str, ...]) -> set[float]:
    return {number.value for part in parts for number in numbers_in(part) if number.dimension == "percent"}


def _load(parts: tuple[str, ...], candidates: list[Candidate], chosen: Candidate) -> float | None:
    """The engine load that a label speaks of, in per cent."""
    text = parts[chosen.part] if parts and chosen.hit else ""
    names_the_whole = (
        chosen.hit and re.fullmatch(r".*\bof\s*", text[chosen.hit.start :]) and chosen.head in ("dwt", "mcr")
    )
    if names_the_whole:
        return None  # "70% of the deadweight of 32,483 t"
    shares = {round(100 * float(share)) for part in parts for share in re.findall(r"\b(0\.\d\d?)\s*[x×*·]", part)}
    loads = _percentages(parts) | {float(share) for share in shares & {*P_ME_PERCENTS, CONTAINER_PERCENT}}
    loads -= {CONTAINER_PERCENT} if chosen.head in ("speed", "v_ref") and len(loads) > 1 else set()
    at_rating = any(c.head == "mcr" and c.role != "operand" for c in candidates)
    if not loads and chosen.head == "sfc" and (share := re.search(r"(?i)\b(full|half)[ -]load", " ".join(parts))):
        return 100 if share[1].lower() == "full" else 50
    if not loads and chosen.head in ("sfc", "speed", "power") and at_rating:
        return 100
    return loads.pop() if len(loads) == 1 else None
