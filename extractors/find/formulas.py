"""Finds the values inside substituted formulas. They show which figures the calculation really uses."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field

from extractors.find.mention import Mention, Setting, Tier, side_in
from extractors.layout.cells import Cell
from extractors.numbers import Notation, Number, numbers_in
from extractors.vocabulary import Vocabulary

_TIMES = re.compile(r"\s*[)\]]?\s*[×xX*·]\s*[(\[]?\s*")
_X = r"\s*[×xX*·]\s*"
_N = r"(\d[\d.,']*(?: \d{3})?)"
_CUBE_ROOT = r"[)\]\s]*\^?[(\s]*(?:1[)\s]*/[(\s]*3|0[.,]33)"
# Each pattern with what its groups hold and their usual ranges.
_PATTERNS: list[tuple[re.Pattern[str], list[tuple[str, float, float]], Tier]] = [
    (re.compile(rf"\(\s*1\s*-\s*\(?{_N}\)?\s*/\s*\(?100\b"), [("reduction_factor", 0, 60)], Tier.LABELLED),
    (re.compile(r"\(\s*1\s*-\s*(0[.,]\d+)\s*\)"), [("reduction_share", 0, 0.6)], Tier.LOOSE),
    (re.compile(rf"\(\s*1\s*-\s*{_N}\s*%"), [("reduction_factor", 0, 60)], Tier.LABELLED),
    (
        re.compile(
            rf"(?<![-\d.,])(?<!- ){_N}(?:\s*kn\w*)?{_X}[(\[\s]*[\d.,' ]+(?:kW)?[)\s]*/[(\s]*{_N}(?:\s*kW)?{_CUBE_ROOT}"
        ),
        [("trial_speed", 4, 45), ("trial_power", 100, 150_000)],
        Tier.LOOSE,
    ),
    (
        re.compile(rf"\(\s*{_N}\s*-\s*[\d.,]+\s*\){_X}.{{1,25}}?0[.,]75{_X}{_N}"),
        [("v_ref_avg", 4, 45), ("mcr_avg", 100, 150_000)],
        Tier.LOOSE,
    ),
    (
        re.compile(rf"\b1\s*\+\s*\(?0[.,]08(?:{_X})?\s*\(?{_N}\)?\s*/\s*\(?{_N}"),
        [("lwt", 100, 1e5), ("dwt", 100, 6e5)],
        Tier.GUESS,
    ),
    (re.compile(rf"\d[.,]\d+{_X}\(?{_N}\)?\s*\^\s*\(?-\s*0[.,]\d"), [("dwt", 100, 6e5)], Tier.GUESS),
    (
        re.compile(rf"\d[.,]\d+{_X}\(?[\d.,' ]+\)?\s*\^\s*\(?-\s*0[.,]\d+\)?\s*[=≈]\s*{_N}"),
        [("reference_line", 0.5, 900)],
        Tier.LOOSE,
    ),
    (re.compile(rf"\(\s*1\s*-[\d\s.,/%()]+\){_X}{_N}\s*[=≈]"), [("reference_line", 0.5, 900)], Tier.LOOSE),
    (re.compile(rf"=\s*{_N}{_X}\(\s*1\s*-[\d\s.,/%()]+\)\s*[=≈]"), [("reference_line", 0.5, 900)], Tier.LOOSE),
    (re.compile(rf"(?i)(?:%|pct|per ?cent) (?:below|under|off|from) {_N}"), [("reference_line", 0.5, 900)], Tier.GUESS),
    (
        re.compile(rf"(?i){_N} (?:less|minus|reduced by) [\d.,]+ ?(?:%|pct|per)"),
        [("reference_line", 0.5, 900)],
        Tier.GUESS,
    ),
    (re.compile(rf"(?<![/(])(?<!/ )\b0[.,]75{_X}{_N} ?kW ?\([SC]?MCR"), [("mcr_me", 100, 150_000)], Tier.LOOSE),
    (re.compile(rf"\b0[.,]025{_X}[(\s]*{_N}(?!{_X}|\d)"), [("mcr_me", 100, 150_000)], Tier.GUESS),
    (re.compile(rf"V[\W_]*ref[\W_]*a\s?v.{{0,50}}?\d[.,]\d+{_X}\(?{_N}\)?\s*\^"), [("dwt", 100, 6e5)], Tier.GUESS),
    (re.compile(rf"MCR[\W_]*a\s?v.{{0,50}}?\d[.,]\d+{_X}\(?{_N}\)?\s*\^"), [("dwt", 100, 6e5)], Tier.GUESS),
    (re.compile(rf"-\s*[\d.,]+\s*\){_X}[(\[\s]*{_N}[)\s]*/[(\s]*0[.,]75"), [("p_me", 100, 150_000)], Tier.GUESS),
    (re.compile(rf"(?:0[.,]83|83\s*%)(?:{_X}|\s*of\s*){_N}(?!{_X}|\d)"), [("mcr_lim", 100, 150_000)], Tier.GUESS),
    (
        re.compile(rf"P[\W_]*M\W*E[^=]*=(?:[^=]*=)?\s*(?:0[.,]75|75\s*%){_X}{_N}(?!{_X}|\d)"),
        [("mcr_me", 100, 150_000)],
        Tier.GUESS,
    ),
]
_IS_REDUCED = re.compile(r"\(\s*1(?:00)?\s*-|0[.,]\d+\s*[×xX*·]|\bf_? ?[jic]")
_TAKES_OFF = re.compile(r"\s*(?:reduction|cut|(?:below|under|off|from) (?:the )?(?:\d|ref|base))", re.I)
_TAKEN_OFF = re.compile(r"\b(?:less|minus|takes(?: off)?|reduc\w+(?: by| of)?|lower\w*(?: it)? by)[\s=:]*$", re.I)
_CARBON_FACTOR = (1.3, 3.3)
_KNOWN_CARBON_FACTORS = (3.206, 3.151, 3.114, 2.75)
_SFC = (100, 500)
_BLOCKS_APART = 6


@dataclass
class _Operand:
    number: Number
    cell: Cell
    setting: Setting
    value: float
    """As the document's decimal mark reads it."""

    @property
    def may_be_carbon(self) -> bool:
        return any(
            _CARBON_FACTOR[0] <= f.value <= _CARBON_FACTOR[1] and f.half_step < 0.01
            for f in self.number.figures
            if f.value == self.value
        )

    def within(self, low: float, high: float) -> bool:
        return low <= self.value <= high

    @property
    def is_factor(self) -> bool:
        return self.value <= 3.5


@dataclass
class _Formula:
    """The terms P × C_F × SFC of one index formula, and the product that divides them."""

    terms: list[tuple[list[_Operand], frozenset[str]]] = field(default_factory=list)
    divisor: list[_Operand] = field(default_factory=list)
    words: frozenset[str] = frozenset()
    is_simple: bool = True
    last_seen: int = 0


class FormulaReader:
    """Fed each sentence and cell in order, since a formula's terms may stand on lines of their own."""

    def __init__(self, vocabulary: Vocabulary, notation: Notation) -> None:
        self.vocabulary, self.notation = vocabulary, notation
        self.formulas: list[_Formula] = []
        self.found: list[Mention] = []

    def feed(self, cell: Cell, setting: Setting, label: str = "") -> None:
        numbers = numbers_in(cell.text)
        if numbers and ("=" in cell.text or any(number.dimension == "percent" for number in numbers)):
            self.found += self._reduction(cell, setting, label)
        if len(numbers) < 2 or not re.search(r"[×xX*·/%]|(?i:pct|cent)", cell.text):
            return
        words = self.vocabulary.meanings(f"{label} {cell.text}") & {
            "unlimited",
            "what_if",
            "sister",
            "aside",
            "eexi",
            "eedi",
        }
        every = [_Operand(n, cell, setting, self.notation.choose(n.figures, 0, 1e9)[0].value) for n in numbers]
        is_dual_fuel = re.search("(?i)DF|gas|pilot", label + cell.text) or cell.text.count("×") > 4
        for pattern, groups, tier in _PATTERNS:
            is_barred = (
                is_dual_fuel
                if groups[0][0] == "reduction_share"
                else groups[0][0] == "reference_line" and ("^" in cell.text and _IS_REDUCED.search(cell.text))
            )
            for match in pattern.finditer("" if is_barred else cell.text):
                operands = [o for g in range(len(groups)) for o in every if o.number.start == match.start(g + 1)]
                if len(operands) == len(groups) and all(
                    o.within(*g[1:]) for o, g in zip(operands, groups, strict=True)
                ):
                    self.found += [self._mention(o, *g, tier, words) for o, g in zip(operands, groups, strict=True)]
        # The 100 of `(1 - 20/100) × 3.1` begins no product.
        products = [p for p in _products(cell, every) if not cell.text[: p[0].number.end].endswith(("/100", "/ 100"))]
        terms = [product for product in products if len(product) > 2 and any(o.may_be_carbon for o in product)]
        is_whole = len(terms) > 1 or (terms and len(products) > 1)
        if (
            is_whole
            and every[-1].within(0.5, 900)
            and re.search(r"[=≈]\s*$", cell.text[: numbers[-1].start])
            and numbers[-1].dimension in ("", "index")
            and len(terms) < 3
        ):
            self.found.append(self._mention(every[-1], "attained", 0.5, 900, Tier.GUESS, words))
        for product in products:
            before = cell.text[: product[0].number.start]
            self._add(product, words, self.vocabulary.meanings(f"{label} {before[-60:]}"), setting.block + setting.row)

    def _reduction(self, cell: Cell, setting: Setting, label: str) -> Iterator[Mention]:
        """`Y = 20`, or a percentage in the same breath as the required index: "20% below the reference line"."""
        for number in numbers_in(cell.text):
            before, after = cell.text[max(number.start - 30, 0) : number.start], cell.text[number.unit_end :]
            by_letter = (
                number.dimension in ("", "percent") and re.search(r"\b[XY] ?= ?$", before) and not _TIMES.match(after)
            )
            if number.value > 60 or not (by_letter or number.dimension == "percent"):
                continue
            said = self.vocabulary.meanings(f"{label} {cell.text}")
            takes_off = _TAKES_OFF.match(after) or _TAKEN_OFF.search(before)
            if by_letter or (
                takes_off and said & {"required", "is_required", "reference_line"} and "other" not in said
            ):
                operand = _Operand(number, cell, setting, number.value)
                words = said & {"what_if", "sister", "aside", "eexi", "eedi", "conditional"}
                yield self._mention(operand, "reduction_factor", 0, 60, Tier.LOOSE if by_letter else Tier.GUESS, words)

    def _add(self, product: list[_Operand], words: frozenset[str], label: frozenset[str], position: int) -> None:
        formula = self.formulas[-1] if self.formulas else None
        if (
            formula
            and formula.terms
            and abs(position - formula.last_seen) > _BLOCKS_APART
            and product[0].setting.block - formula.terms[-1][0][0].setting.block > _BLOCKS_APART
        ):
            formula = None
        carbon = [o for o in product if o.may_be_carbon]
        is_divisor = (
            any(o.within(5, 40) for o in product) and sum(o.within(5, 1e7) and not o.is_factor for o in product) == 2
        )
        first = product[0]
        is_divisor &= not first.cell.text[product[-1].number.unit_end :].lstrip().startswith("/")
        divides = (
            re.search(r"\d(?: ?g/h)?\)?\s*/\s*[(\[]+\s*$", first.cell.text[: first.number.start])
            or "transport work" in first.cell.text.lower()
        )
        if is_divisor and divides and formula is None and "^" not in first.cell.text:
            self.formulas.append(formula := _Formula(words=words))
        if (
            is_divisor
            and formula
            and any(o.within(250, 6e5) for o in product)
            and not any(o.within(2.7, 3.3) and o.is_factor for o in product)
        ):
            formula.divisor = formula.divisor or product
            formula.last_seen = position
        elif (
            carbon
            and (any(o.within(*_SFC) for o in product) or (formula and not formula.divisor))
            and len(product) > 1 + ("^" in first.cell.text)
            and not any(o.number.value == 0 for o in product)
        ):
            if formula is None or formula.divisor:
                self.formulas.append(formula := _Formula(words=words))
            formula.last_seen = position
            if [o.number.text for o in product] not in ([o.number.text for o in term] for term, _ in formula.terms):
                formula.terms.append((product, label))

    def mentions(self) -> Iterator[Mention]:
        yield from self.found
        for formula in self.formulas:
            yield from self._terms(formula)
            yield from self._divisor(formula)

    def _terms(self, formula: _Formula) -> Iterator[Mention]:
        if not formula.terms:
            return
        parts = []
        for term, _ in formula.terms:
            carbon = [o for o in term if o.may_be_carbon]
            if len(carbon) > 1:
                carbon = [o for o in carbon if any(abs(o.value - known) < 0.005 for known in _KNOWN_CARBON_FACTORS)]
            large = [o for o in term if o not in carbon and o.within(10, 1e6) and o.value != 1000]
            if len(large) < 2 and len([o for o in term if o.value != 1000]) == 3:
                large = [o for o in term if o not in carbon and o.value != 1000]  # The power is in MW.
            if len(carbon) != 1 or len(large) != 2 or len(formula.terms) > 2:
                return  # Dual fuel, a shaft generator or unlike engines: position no longer tells what a figure is.
            parts.append(
                (carbon[0], large, [o for o in term if o not in carbon and o not in large and o.number.value != 1])
            )
        power_first = not parts or not parts[0][1][0].within(*_SFC) or parts[0][1][1].within(*_SFC)
        in_megawatts = any(o.value == 1000 for term, _ in formula.terms for o in term) or any(
            o.value < 60 for o in parts[0][1]
        )
        sides = [side_in(label & {"main", "aux"}) for _, label in formula.terms]
        sizes = [large[0].value * large[1].value for _, large, _ in parts]
        auxiliary_first = sizes[0] < sizes[1] if len(parts) > 1 else sides[0] == "aux" and not formula.divisor
        endings = (
            ["ae", "me"]
            if auxiliary_first
            and not any(
                scaled for _, _, scaled in parts[:1] if sides[0] != "aux" and any(o.number.is_count for o in scaled)
            )
            else ["me", "ae"]
        )
        if sides == ["main", "main"] and formula.terms[0][0][0].cell is not formula.terms[1][0][0].cell:
            return
        for ending, (carbon_factor, large, scaled) in zip(endings, parts, strict=False):
            power, sfc = large if power_first else large[::-1]
            if not sfc.within(*_SFC) and power.within(*_SFC):
                power, sfc = sfc, power
            yield self._mention(carbon_factor, f"cf_{ending}", *_CARBON_FACTOR, Tier.LABELLED, formula.words)
            yield self._mention(sfc, f"sfc_{ending}", *_SFC, Tier.LABELLED, formula.words)
            if not any(o.number.value in (0.75, 0.83, 0.05, 0.025) or o.number.is_count for o in scaled):
                yield self._mention(
                    power, f"p_{ending}", 0 if in_megawatts else 10, 150_000, Tier.LABELLED, formula.words | {"total"}
                )

    def _divisor(self, formula: _Formula) -> Iterator[Mention]:
        at_70_percent = any(operand.number.value == 0.7 for operand in formula.divisor)
        for operand in formula.divisor:
            if operand.is_factor:
                if operand.number.value not in (1, 0.7):
                    yield self._mention(operand, "divisor", 0.5, 3.5, Tier.GUESS, formula.words)
            elif operand.within(5, 40):
                yield self._mention(operand, "v_ref", 5, 40, Tier.LABELLED, formula.words)
            else:
                yield self._mention(
                    operand, "dwt" if at_70_percent else "capacity", 100, 6e5, Tier.LABELLED, formula.words
                )

    def _mention(
        self, operand: _Operand, name: str, low: float, high: float, tier: Tier, words: frozenset[str]
    ) -> Mention:
        number = operand.number
        figure, other = self.notation.choose(number.figures, low, high)
        factor = number.unit.factor if number.unit else 1
        if name == "reduction_share":
            name, factor = "reduction_factor", 100
        return Mention(
            name,
            round(figure.value * factor, 9),
            operand.cell,
            number.start,
            number.end,
            operand.setting,
            "its place in a formula",
            tier,
            words,
            half_step=figure.half_step * factor,
            converted=factor not in (1, 100),
            other_value=other and other.value * factor,
            in_formula=True,
        )


def _products(cell: Cell, operands: list[_Operand]) -> Iterator[list[_Operand]]:
    """Runs of numbers with nothing but multiplication signs between them."""
    product: list[_Operand] = []
    for operand in operands:
        if product and not _TIMES.fullmatch(cell.text[product[-1].number.unit_end : operand.number.start]):
            if len(product) > 1 and not cell.text.startswith("^", product[-1].number.end):
                yield product
            product = []
        product.append(operand)
    if len(product) > 1:
        yield product
