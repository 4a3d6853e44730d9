"""What part a number plays in a sentence: citation, multiplier, operand or value."""

import re

from extractors.numbers import Number, numbers_in

_CITED = re.compile(
    r"(?:\b(?:reg(?:ulation)?s?|para(?:graph)?s?|sections?|clause|tables?|fig(?:ure)?|pages?|chapter|annex|appendix"
    r"|rev(?:ision)?"
    r"|res(?:olution)?|MEPC|circ|ISO|tier|version|rec|sheet|engine|M/?E|A/?E|D/?G|nos?|nr)[\s.]*|#|§\s*"
    r"|(?<![f_])(?<!f )(?<!f_ )\b[ijk] ?= ?)$",
    re.I,
)
_PART = re.compile(
    r"\b(?:chapter|section|part|step|table|figure|case|option|note|point|item|line|row|eq(?:uation)?|route)[\s.]*$",
    re.I,
)
_FOOTNOTE = re.compile(r"\[\^?0[\],]$|[\w)]\^\(?0\W?$")
OPERATOR_BEFORE = re.compile(
    r"(?:[×*·^+]|[\d)\s]x|[\d)]\s*[/-]|=.*[/-]|\b(?:min|max)\s*\([^)]*|\d\s*\()[\s(\[-]*$|\^\(\S*$"
)
_OPERATOR_AFTER = re.compile(
    r"[\s)\]]*(?:[×*·+]|x(?![a-z])|(?i:less|minus|plus|times) \d|\^(?!\(?[a-z1-4]\)?(?![\d/.,]))"
    r"|[/-]\s*[(\[]*\s*\d(?!\d?[A-Z]{1,4}\d)|/\s*\()|(?= ?Σ?(?:MCR|DWT))"
)
_REST_OF_WORKING = re.compile(r"[^A-Za-z=<>≤≥,;]{0,60}=\s*\d")
TIMES = re.compile(r"\s*[x×X*]\s*")
LIST_JOINT = re.compile(r"\s*(?:[/x×X&;]|[<>≤≥]=?|,?\s*and|,|vs\.?)\s*")


class Numerals:
    def __init__(self, text: str, *, in_table: bool) -> None:
        self.text, self.numbers, self.in_table = text, numbers_in(text), in_table

    def before(self, number: Number, length: int = 40) -> str:
        return self.text[max(number.start - length, 0) : number.start]

    def gap_after(self, place: int) -> str:
        following = self.numbers[place + 1].start if place + 1 < len(self.numbers) else len(self.text)
        return self.text[self.numbers[place].unit_end : following]

    def is_cited(self, number: Number) -> bool:
        before = self.before(number)
        if number.dimension in ("", "count") and number.text.isdigit() and number.value < 100 and _PART.search(before):
            return True
        if number.unit and number.dimension != "count":
            return False
        if (
            number.text.isdigit()
            and len(number.text) < 3
            and _FOOTNOTE.search(before + "0" + self.text[number.end : number.end + 1])
        ):
            return True
        names_a_count = (
            re.search(r"(?:\bof|&|and|number|n_)[\w\s/.]*$", before, re.I) and not self.text[number.unit_end :].strip()
        )
        return bool(_CITED.search(before)) and not names_a_count and number.dimension != "count" and number.value < 1000

    def multiplier(self, place: int) -> tuple[int | None, Number | None]:
        """The 2 of `2 × 4,500 kW` or `4,500 kW × 2 sets`."""
        number = self.numbers[place]
        alone = len(self.numbers) == 2 and self.in_table
        if number.is_count or not (number.dimension in ("power", "mass") or (alone and not number.unit)):
            return None, None
        earlier = self.numbers[place - 1]
        is_times = place and earlier.is_count and TIMES.fullmatch(self.gap_after(place - 1).replace("SWL", ""))
        if is_times and not OPERATOR_BEFORE.search(self.before(earlier)):
            return int(earlier.value), earlier
        for later in range(place + 1, min(place + 4, len(self.numbers))):
            following = self.numbers[later]
            if following.is_count and TIMES.fullmatch(self.gap_after(later - 1).lstrip(" )")):
                return int(following.value), following
            if following.dimension != "rotation" and not (following.unit and following.unit.factor != 1):
                break
        return None, None

    def is_operand(self, place: int) -> bool:
        number = self.numbers[place]
        before, after = self.before(number), self.text[number.unit_end : number.unit_end + 12]
        following = self.numbers[place + 1] if place + 1 < len(self.numbers) else None
        if number.dimension == "count" or (
            number.is_count
            and re.match(r"\s*[x×]\s*(?:[A-Z][A-Za-z]{2}|\d+[A-Z])", after)
            and not re.match(r"\s*[x×]\s*[SC]?MCR", after)
        ):
            return False
        if number.unit and re.search(r"(?:rpm|min-1|sets?)\s*[x×/]\s*$", before, re.I):
            return False
        if (
            number.unit
            and number.dimension != "percent"
            and "=" not in self.text
            and "/" in (before.strip()[-1:], after.strip()[:1])
        ):
            return False
        # Between two equals signs and among no words, whatever became of the signs beside it.
        in_working = (
            not number.unit and re.search(r"=[^A-Za-z=]*$", before) and _REST_OF_WORKING.match(self.text, number.end)
        )
        if in_working or OPERATOR_BEFORE.search(before) or re.search(r"(?:^|[\s(=])-$", before):
            return True
        is_rating = following and (
            following.dimension == "rotation"
            or (
                len(self.numbers) == 2
                and self.in_table
                and LIST_JOINT.fullmatch(self.gap_after(place))
                and number.value > 300 > following.value > 40
            )
        )
        if is_rating and "=" not in self.text[number.end :]:
            return False
        operator = _OPERATOR_AFTER.match(after)
        return bool(operator and (operator[0] or not number.unit))
