"""Makes a mention of a number and the words that label it."""

import re
from dataclasses import dataclass
from typing import NamedTuple

from extractors.find.heads import HEADS, Candidate, candidates_in, choose_head, is_usual, scale, usual_range
from extractors.find.mention import Mention, Setting, Tier, side_in
from extractors.find.naming import Description, name_of
from extractors.layout.cells import Cell
from extractors.numbers import Notation, Number, numbers_in
from extractors.units import Unit, unit_in_label
from extractors.vocabulary import Vocabulary
from verify.quantities import FUELS

_ENGINE_NUMBER = re.compile(
    r"(?:\bnos?\.?|#|\bnr\.?|\b(?:M/?E|A/?E|[DG]/?[GE]|engines?|sets?|unit|crane)|_[MA]E)[\s_,-]*\(?([1-8])"
    r"(?:\s*(?:-|~|to|&|and|,|/)\s*(?:\d\s*(?:,|&|and)\s*)*([2-8]))?(?![\d.,]\d|\d|\s*(?:%|[x×]|sets?\b)|[A-Za-z])",
    re.I,
)
_COUNTED = re.compile(
    r"engines?|sets?|units?|of|installed|fitted|type|model|and|nos?|pcs|the|maker|on|board|n|[a-z]", re.I
)
_MOST_WORDS_BETWEEN = {Tier.LABELLED: 7, Tier.LOOSE: 22}
_LINK = re.compile(
    r"\b(?:is|are|was|of|equals?|becomes?|gives?|value|be|to|at|as|by|therefore|thus|then|the|an?|or|per cent|i\.e"
    r"|taken|amounts?|comes?|works|out|results?|found|calculated|obtained|has|been|lies|accordingly|which|that)\b"
    r"|\(.*?\)|\W",
    re.I,
)
_SAYS_NOTHING_ELSEWHERE = frozenset({"what_if", "aside", "sister", "conditional", "general", "preliminary", "trial"})


class Label(NamedTuple):
    """The words that may name a number."""

    parts: tuple[str, ...] = ()
    """Texts in order of precedence: the number's own words, its row's cells, its column's headers."""
    headers: tuple[str, ...] = ()
    """Those of `parts` that stand above it."""
    unit: Unit | None = None
    also: frozenset[str] = frozenset()
    """Meanings from the rest of the sentence."""
    side: str = ""
    """The equipment last named, for a label that names none."""
    engine: int | None = None
    in_prose: bool = False
    head: Candidate | None = None
    """Set where position decides, as for the second number of `MCR / NCR: 9,960 / 8,470`."""


@dataclass(frozen=True)
class Labeller:
    vocabulary: Vocabulary
    notation: Notation

    def mention(self, cell: Cell, number: Number, label: Label, setting: Setting) -> Mention | None:
        unit = number.unit or label.unit or next(filter(None, map(unit_in_label, label.parts)), None)
        meanings = [self.vocabulary.meanings(part) for part in label.parts]
        candidates = candidates_in(label.parts, self.vocabulary)
        if (
            not number.unit
            and candidates
            and (candidates[0].head, candidates[0].part) == ("cf", 0)
            and label.parts[0] in label.headers
        ):
            unit = None  # The row's unit is that of its other columns.
        chosen = label.head or choose_head(
            candidates, number, unit, label.also.union(*meanings), in_prose=label.in_prose
        )
        if chosen and chosen.hit is None and chosen.head == "power":
            chosen = next((c._replace(head="power") for c in candidates if c.head == "load"), chosen)
        if chosen is None or (unit and unit.dimension not in HEADS[chosen.head].dimensions and chosen.head != "other"):
            return None
        words = self._words(label, meanings, chosen, unit, number)
        load = _load(label.parts, candidates, chosen)
        own_side = side_in(frozenset(chosen.hit.meanings if chosen.hit else ())) or self._side(label, meanings, chosen)
        fuel = self._fuel(label)
        # A factor named by its fuel is that fuel's, whichever engine the rows above spoke of.
        side = own_side or ("" if chosen.head == "cf" and fuel else label.side) or setting.side
        dimension = unit.dimension if unit else ""
        name, tier = name_of(Description(chosen.head, words, side, load, dimension, setting, chosen.hit is None))
        closeness = self._closeness(label, chosen, number, unit, words)
        if closeness is None:
            return None
        figure, other = self.notation.choose(number.figures, *usual_range(chosen.head, unit, words))
        factor = scale(chosen.head, unit)
        if name == "reduction_factor" and unit is None and 0 < figure.value <= 0.5:
            factor, tier = 100, Tier.GUESS
        from_header = bool(label.parts) and label.parts[chosen.part] in label.headers
        engine, count = self._engine(label, words)
        source = label.parts[chosen.part].strip(" :=,(") if label.parts else ""
        return Mention(
            name,
            round(figure.value * factor, 9),
            cell,
            number.start,
            number.end,
            setting,
            why=f'labelled "{source[-70:]}"' if source else "known by its unit",
            tier=max(tier, closeness),
            words=words | {side},
            head=chosen.head,
            half_step=figure.half_step * factor,
            converted=factor not in (1, 0.01, 100),
            other_value=other and other.value * factor,
            engine=engine or (label.engine if from_header else None),
            count=count,
            load=load,
            fuel=fuel,
            in_prose=label.in_prose,
            from_header=from_header,
            has_unit=unit is not None,
            names_its_side=bool(own_side),
            is_usual=is_usual(chosen.head, number, unit, words),
            doubtful=tier < closeness and chosen.hit is not None and not HEADS[chosen.head].general,
        )

    def _words(
        self, label: Label, meanings: list[frozenset[str]], chosen: Candidate, unit: Unit | None, number: Number
    ) -> frozenset[str]:
        words = set(label.also).union(chosen.hit.meanings if chosen.hit else ())
        for part, found in enumerate(meanings):
            # A remark such as "from the sister ship's trial" does not change what the row is about.
            is_remark = (
                part > chosen.part
                and not HEADS[chosen.head].general
                and not {label.parts[part], label.parts[chosen.part]} & set(label.headers)
            )
            words |= found - _SAYS_NOTHING_ELSEWHERE - {"limited"} if is_remark and not label.in_prose else found
            if (
                is_remark
                and "limited" in found
                and chosen.head == "mcr"
                and "mcr" in found
                and "main" not in words - found
            ):
                words.add("limited")
        if unit and unit.factor != 1 and not number.unit:
            words.discard("trial_symbol")
        if label.head or label.in_prose:
            # The label's other heads speak for other numbers.
            own = set(chosen.hit.meanings if chosen.hit else ())
            for pair in ({"eexi", "eedi"}, {"is_attained", "is_required"}):
                words -= pair - own if own & pair else set()
        if chosen.hit and not {"vague", "part"} & set(chosen.hit.meanings):
            words -= {"vague", "part"}
        for state, opposite in (("limited", "unlimited"), ("unlimited", "limited")):
            if state in label.also:
                words.discard(opposite)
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
    ) -> Tier | None:
        """How tightly the head is tied to the number, or None if it is not."""
        usual = is_usual(chosen.head, number, unit, words)
        if not usual and (HEADS[chosen.head].general or chosen.hit is None or chosen.head in ("capacity", "phase")):
            return None
        if chosen.hit is None:
            if label.in_prose and chosen.head in ("dwt", "gt") and number.text.endswith("00"):
                return Tier.GUESS  # "a 58,000 DWT bulk carrier" may be a round figure.
            return Tier.LOOSE if label.in_prose and chosen.head != "count" else Tier.LABELLED
        text = label.parts[chosen.part]
        if chosen.head == "count" and not number.unit:
            rest = text
            for hit in self.vocabulary.hits(text):
                rest = rest[: hit.start] + " " * (hit.end - hit.start) + rest[hit.end :]
            if not number.is_count or not all(_COUNTED.fullmatch(word) for word in re.findall("[A-Za-z]+", rest)):
                return None
        if not label.in_prose or label.head:
            return Tier.LABELLED
        if chosen.part > 0:
            is_telling = unit or (chosen.head == "cf" and len(number.text) == 5)
            return Tier.LABELLED if is_telling and usual else None
        between = len(re.findall("[A-Za-z]{2,}", _LINK.sub(" ", text[chosen.hit.end :])))
        if unit is None:
            if not usual or (not number.text[0].isdigit() and chosen.head != "count"):
                return None
            has_decimals = self.notation.choose(number.figures, *usual_range(chosen.head, unit))[0].half_step < 0.5
            if (
                HEADS[chosen.head].dimensions in (("index",), ("speed",))
                and not has_decimals
                and not text.endswith("=")
            ):
                return None
            between *= 2 if has_decimals or re.search(r"[:=]\s*$", text) else 8
        tier = next((tier for tier, most in _MOST_WORDS_BETWEEN.items() if between <= most), None)
        return tier if usual or tier == Tier.LABELLED else None

    def _engine(self, label: Label, words: frozenset[str]) -> tuple[int | None, int | None]:
        """The engine's number, and how many engines a label such as `No. 1-3` covers."""
        for part in label.parts:
            if found := _ENGINE_NUMBER.search(part):
                first, last = int(found[1]), int(found[2] or 0)
                return first, last - first + 1 if last > first else None
        if ("port" in words) != ("starboard" in words) and not (label.in_prose and "main" not in words):
            return (1 if "port" in words else 2), None
        return None, None

    def _fuel(self, label: Label) -> str:
        for part in label.parts:
            hits = [hit for hit in self.vocabulary.hits(part) if hit.meanings[0] in FUELS]
            if named := [hit for hit in hits if "vague" not in hit.meanings or not names_an_engine(part, hit.end)]:
                return named[-1 if label.in_prose else 0].meanings[0]
        return next((fuel for fuel in FUELS if fuel in label.also), "")


def names_an_engine(text: str, after_diesel: int) -> bool:
    return bool(
        re.match(
            r"s\b|[\s-]*(?:engine|gen|prop|dri|electric|cycle|plant|mech|main|aux|mode|co\b)", text[after_diesel:], re.I
        )
    )


def _load(parts: tuple[str, ...], candidates: list[Candidate], chosen: Candidate) -> float | None:
    """The engine load that a label speaks of, in per cent."""
    if (
        parts
        and chosen.hit
        and re.fullmatch(r"\s*of\s*", parts[chosen.part][chosen.hit.end :])
        and chosen.head in ("dwt", "mcr")
    ) or (chosen.hit and chosen.head == "dwt" and parts[chosen.part][: chosen.hit.end].endswith(" of")):
        return None
    loads = {number.value for part in parts for number in numbers_in(part) if number.dimension == "percent"}
    loads |= {100 * float(share) for part in parts for share in re.findall(r"\b(0\.(?:75|83|70?))\s*[x×*·]", part)}
    if (
        not loads
        and chosen.head in ("sfc", "speed", "power")
        and any(c.head == "mcr" and c.role != "operand" for c in candidates)
    ):
        return 100
    return loads.pop() if len(loads) == 1 else None


def with_own_words(label: Label, text: str, *, in_prose: bool) -> Label:
    return label._replace(parts=(text, *label.parts), in_prose=in_prose)
