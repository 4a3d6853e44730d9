"""Finds labelled numbers in running text: a sentence, an equation, or what one table cell holds."""

import re
from collections.abc import Container
from dataclasses import replace

from extractors.find.facts import Fact, Form, Place, Span, Tie, side_in
from extractors.find.heads import HEADS, candidates_in
from extractors.find.hedges import hedged, phases_in
from extractors.find.labels import Label, Labeller
from extractors.find.lists import chained_factors, pair_off
from extractors.find.naming import scenario_of
from extractors.find.numerals import LIST_JOINT, OPERATOR_BEFORE, TIMES, Numerals
from extractors.layout.cells import Cell
from extractors.numbers import Number
from extractors.units import Unit
from verify.quantities import FUELS

_CLAUSE_END = re.compile(r"[;,](?!\S)|\b(?:and|while|whereas|but|which|giving|so|against)\b", re.I)
_BELONGS_TO_LAST = re.compile(
    r"[\s,)(]*(?:each|apiece|per|in total|total|together|combined|in all|for|with|without|before|after|at|on|of|MCR"
    r"|SMCR|\()",
    re.I,
)
_INTRODUCES_THE_NEXT = re.compile(r",? (?:for|with) an? [\w ]{1,40} of ")
_CARRIED = frozenset({
    "what_if", "aside", "sister", "conditional", "general", "preliminary", "trial", "default", "ballast",
    "design_draught", "eedi_draught", "curve", "adopted", "final", "not_applied",
})  # fmt: skip
_TRAILING = frozenset({
    "each", "total", "limited", "unlimited", "main", "aux", "alternator", "pto", "pti", "motor", "trial", "ballast",
    "design_draught", "summer", "scantling", "pilot", "gas", "liquid", "what_if", "sister", "port", "starboard", *FUELS,
    "measured", "corrected", "preliminary", "final", "not_applied",
})  # fmt: skip
_NAMED_AFTERWARDS = re.compile(
    r"[\s(=]*(?:at |of )?([SC]?MCR|MCO|NCR|CSO|SWL|outreach|reduction|(?i:required"
    r"|attained))\b(?![^,;.]*[:=\d]{1}\s*$)(?:\s*EE[XD]I)?\s*(?:[).,;]|$|(?<=[a-zL]) )"
)
_IS_CAPTION = re.compile(r"[\s:-]+[A-Z][^\d.=]{1,45}(?:\(.*\))?")
_RIDES = re.compile(r"[\s(),/@x×]*(?:at\s*)?", re.I)
_SUM_OF_ENGINES = re.compile(
    r"\b[2-8]\s*[x×·*]\s*[\d.,' ]+(?:[kM]W\s*)?=\s*$|\d\s*(?:kW\s*)?[x×·*]\s*[2-8]\s*(?:sets\s*)?=\s*$"
)
_LABEL_GOES_ON = re.compile(r"\s*(?:[:=]|is\b|\d)")
_BELOW_THE_LINE = re.compile(r" (?:below|under|lower than) the (?:EE[XD]I )?(?:reference|base)")
_JOINS_ON = re.compile(
    r"(?:\band|\bto|\bor|\bi\.e\.|[,(;])(?: (?:a|of|in|for|the|main|aux\w*|engines?|total|each))*\s*$"
)
_ANSWERED = re.compile(r"[:=] ?(?:N/A|none|nil|not (?:applicable|fitted))\b(?! ?[(,])", re.I)
"""Ends a label, which has had its answer and does not wait for the next figure."""
_SAME_IN_TWO_UNITS = 0.02
_LONGEST_LABEL = 300


class Sentence(Numerals):
    def __init__(
        self, cell: Cell, lead: Label, place: Place, labeller: Labeller, operands: Container[int] = ()
    ) -> None:
        """`lead` is what a cell's row and column say. `operands` are where the figures inside workings start."""
        super().__init__(cell.text, in_table=bool(lead.parts))
        self.cell, self.lead, self.place, self.labeller, self.operands = cell, lead, place, labeller, operands
        self.vocabulary = labeller.vocabulary
        self.found: list[Fact] = []
        self.label_start = self.trailing_end = 0
        self.unread = cell.text
        """The text, with asides that held a figure of their own blanked out."""
        self.last_label: dict[str, str] = {}

    def facts(self) -> list[Fact]:
        place = 0
        while place < len(self.numbers):
            place += self._read_aside(place) or self._read_list(place) or self._read_one(place)
        return self.found

    def _fact(self, number: Number, label: Label) -> Fact | None:
        return self.labeller.fact(self.cell, number, label, self.place)

    def _read_aside(self, place: int) -> int:
        """In `Required EEXI (Y = 20%): 4.31` the bracket stands apart, and the label waits for its own figure."""
        number = self.numbers[place]
        opening, closing = self.text.rfind("(", self.label_start, number.start), self.text.find(")", number.end)
        inside = self.text[opening + 1 : number.start]
        if opening < 1 or closing < 0 or ")" in inside or "(" in self.text[number.end : closing] or len(inside) > 60:
            return 0
        is_named = any(c.role != "operand" for c in candidates_in([inside.strip(" =")], self.vocabulary))
        if not is_named or (number.dimension == "percent" and "=" not in inside):
            return 0
        lead = Label(side=self.side_before(opening) or self.lead.side)
        aside = Sentence(self.cell.part(opening + 1, closing), lead, self.place, self.labeller).facts()
        outside = self.text[self.label_start : opening]
        if (
            not aside
            or not _LABEL_GOES_ON.match(self.text, closing + 1)
            or not candidates_in([outside], self.vocabulary)
        ):
            return 0
        self.found += aside
        self.unread = self.unread[:opening] + " " * (closing + 1 - opening) + self.unread[closing + 1 :]
        return sum(number.start <= later.start < closing for later in self.numbers)

    def side_before(self, position: int) -> str:
        hits = self.vocabulary.hits(self.text[max(position - 2 * _LONGEST_LABEL, 0) : position])
        return next(filter(None, (side_in(frozenset(hit.meanings)) for hit in reversed(hits))), "")

    def _own_words(self, number: Number) -> str:
        own = self.unread[max(self.label_start, number.start - _LONGEST_LABEL) : number.start].rpartition(";")[2]
        own = _ANSWERED.split(own)[-1]
        if re.search(r"[=≈]\s*(?:\d ?[x×]\s*)?$", own):
            if number.start - self.label_start > _LONGEST_LABEL and number is self.numbers[-1]:
                own = self.unread[self.label_start : number.start].rpartition(";")[2]
            # In `a = b × c = 5` the number is what the first side names.
            later = re.split(r",\s|\band\s", own)[-1]
            is_new_statement = re.search(r"=.*\d\s*\S{0,8}(?:,| and)\s$", own[: -len(later)]) and re.match(
                r"\s*[A-Za-z][^()]*=", later
            )
            own = re.split("[=≈]", later if is_new_statement else own)[0]
            own = re.sub(r"^.*[\s,:](?=[A-Za-z]\s*$)", "", own) if not candidates_in([own], self.vocabulary) else own
            return own + "="
        return own

    def _label(self, place: int, own: str) -> Label:
        number = self.numbers[place]
        is_value = (
            bool(self.lead.parts)
            and (not self.found or own.strip() in ("/", "+", ";", "&", "and"))
            and not (
                own.rstrip().endswith(("=", ":"))
                and any(c.role == "subject" for c in candidates_in([own], self.vocabulary))
            )
            and not re.search("[A-Za-z]{2}", re.sub(r"(?i)abt|approx|ca\b|and", "", own))
        )
        label = self.lead if is_value else self.lead.with_own_words(own)
        bracket = re.fullmatch(r"\s*[(\[]([A-Za-z][^\d()]{2,30})[)\]]\.?", self.text[number.unit_end :])
        if bracket and own.endswith("=") and not candidates_in([own], self.vocabulary):
            return self.lead._replace(parts=(bracket[1],))
        is_clause_number = not number.unit and re.fullmatch(r"\d\d?\.\d\d?", number.text)
        if (
            not self.lead.parts
            and not is_clause_number
            and number.start == 0
            and _IS_CAPTION.fullmatch(self.text, number.unit_end)
        ):
            caption = self.text[number.unit_end :]
            if any(c.role == "subject" for c in candidates_in([caption], self.vocabulary)):
                return self.lead._replace(parts=(caption,))
        earlier = self.vocabulary.hits(self.text[max(number.start - 2 * _LONGEST_LABEL, 0) : number.start])
        also = {meaning for hit in earlier for meaning in hit.meanings} & _CARRIED
        if not is_value:
            also |= self.vocabulary.meanings(self.text[number.end :].partition(";")[0][:90]) & {"what_if"}
        trailing, heads = self._trailing(place)
        also |= trailing | ({"total"} if _SUM_OF_ENGINES.search(self.before(number)) else set())
        if not also & {"limited", "unlimited"} and not is_value:
            also |= self._limit_state(place, own)
        if (
            heads
            and not is_value
            and not any(
                c.role == "subject" and not HEADS[c.head].general for c in candidates_in([own], self.vocabulary)
            )
        ):
            label = label._replace(parts=(f"{own}; {heads}", *label.parts[1:]))
        side = "" if is_value else self.side_before(number.start)
        return label._replace(also=label.also | also, side=side or label.side)

    def _trailing(self, place: int) -> tuple[frozenset[str], str]:
        """Meanings and words after a number that belong to it: "each", "for the auxiliaries", "MCR"."""
        place = self._last_rider(place)
        gap = self.gap_after(place)
        cut = _CLAUSE_END.search(gap, 1)
        names_it = _NAMED_AFTERWARDS.match(gap)
        if not _BELONGS_TO_LAST.match(gap) and not names_it and not re.match(r" (?:main|aux)", gap):
            return frozenset(), ""
        following = self.numbers[place + 1] if place + 1 < len(self.numbers) else None
        if following and _INTRODUCES_THE_NEXT.fullmatch(gap):
            return frozenset(), ""
        if cut is None and following and following.dimension != "percent":
            cut = re.search(r"(?<=each)|(?<=SWL)|(?<=reach)|(?<=total)|(?<=\))|(?<=MCR)|(?<=engine)", gap) or re.match(
                "", gap
            )
        words = gap[: cut.start()] if cut else gap
        words = " ".join(words.split(" ")[:9])
        if re.match(r"\s*\(", words):
            words = words.partition(")")[0] if ")" in words else ""
        self.trailing_end = self.numbers[place].unit_end + len(words)
        meanings = self.vocabulary.meanings(words) & _TRAILING
        if re.match(r"\W*with\b", words):
            meanings &= {"limited", "unlimited"}
        return meanings, names_it[1] if names_it else ""

    def _last_rider(self, place: int) -> int:
        """In `6,240 kW (8,368 BHP) @ 133 rpm, each` the later figures only ride along with the first."""
        while self.numbers[place].dimension in ("power", "rotation") and place + 1 < len(self.numbers):
            following = self.numbers[place + 1]
            is_conversion = (
                following.unit and following.unit != self.numbers[place].unit and following.dimension == "power"
            )
            if not (is_conversion or following.dimension == "rotation") or not _RIDES.fullmatch(self.gap_after(place)):
                break
            place += 1
        return place

    def _limit_state(self, place: int, own: str) -> set[str]:
        """Whether the sentence speaks, at this number, of the ship with its power limit or without."""
        number = self.numbers[place]
        if re.search(r"\bfrom(?: an?| the| its)?(?: [\w,]+){0,4}\s*$", own) and re.match(
            r"[^,.;]{0,20}\bto\b", self.gap_after(place)
        ):
            return {"unlimited"}
        if number.dimension == "power" and re.fullmatch(r"\s*(?:down )?to\s*", self.gap_after(place)):
            return {"unlimited"}
        text = self.text[max(number.start - 2 * _LONGEST_LABEL, 0) : number.start]
        for hit in reversed(self.vocabulary.hits(text)):
            state = {"limited", "unlimited"}.intersection(hit.meanings)
            in_own_words = hit.start >= len(text) - max(number.start - self.label_start, 0)
            of_the_rating = re.match(r"\s*(?:main |engine )*(?:[SC]?MCR|rat|max|power|output)", text[hit.end :], re.I)
            if state == {"unlimited"} and (in_own_words or not of_the_rating):
                return state
            if state == {"limited"}:
                return state if in_own_words or re.search(r"\bto\s*$", own) or number.dimension != "power" else set()
        return {"limited"} if re.search(r"\b(?:reduc|lower|cut)\w+.*\bto\s*$", text) else set()

    def _read_one(self, place: int) -> int:
        number = self.numbers[place]
        count, multiplier = self.multiplier(place)
        is_operand = number.start in self.operands or self.is_operand(place)
        if self.is_cited(number) or (count is None and is_operand):
            return 1
        self.trailing_end = number.unit_end
        own = self._own_words(number)
        if re.search(r"(?i)\bphase\s*$", own) and not number.unit:
            self._read_phase(place)
            return 1
        if number.dimension == "speed" and re.search(r"(?i)\btrials?\b[\w\s]{0,30}\($", own):
            own = own[own.lower().rindex("trial") :]  # "V_ref comes from the trial (16.6 kn, ...)"
        if self._is_second_unit(number, own):
            self.label_start = number.unit_end
            return 1
        if (
            number.dimension == "percent"
            and _BELOW_THE_LINE.match(self.gap_after(place))
            and "required" in self.vocabulary.meanings(own)
        ):
            self.found += filter(None, [self._fact(number, Label(parts=("reduction factor",), form=Form.SENTENCE))])
            self.label_start = number.unit_end
            return 1
        fact = self._inherit(place, own, self._count(place) or self._fact(number, self._label(place, own)))
        if number.dimension == "percent" and (fact is None or fact.name in ("load", "other")):
            self.found += [fact] if fact and len(own.strip()) < 6 and self.lead.parts else []
            return 1
        if fact:
            fact = hedged(replace(fact, count=count or fact.count), self, place, own)
            label = self.text[self.label_start : number.start] if own.strip() else " ".join(self.lead.parts[:2])
            self.found += [fact, *chained_factors(fact, label, self.vocabulary)]
            if multiplier and fact.name == "mcr_me":
                span = Span(self.cell, multiplier.start, multiplier.end)
                count_of_engines = Fact("n_me", multiplier.value, span, self.place, "multiplies the rating", fact.tie)
                self.found.append(replace(count_of_engines, words=frozenset({"multiplier"})))
        is_count = fact is not None and fact.name.startswith("n_")
        multiplies = is_count and TIMES.match(self.gap_after(place))
        # In "V_ref at 6,242 kW = 19.18 kn" the label waits for its own figure.
        is_a_reference = re.search(
            r"\w\s+(?:at|@|for|from|above|over|below|than)\s*$|\w ?\(\s*$", own
        ) and _LABEL_GOES_ON.match(self.gap_after(place).lstrip(")"))
        if (fact or number.unit) and not multiplies and not is_a_reference and number.dimension != "rotation":
            self.label_start = number.unit_end if is_count else self.trailing_end
        elif number.dimension == "rotation" and self.found and _RIDES.fullmatch(own):
            self.label_start = max(self.label_start, number.unit_end)
        return 1

    def _read_phase(self, place: int) -> None:
        """ "Reduction factor for phase 2: 20%" goes on to its own figure, and "Phase 2, X = 20%" starts afresh."""
        number = self.numbers[place]
        is_alone = len(phases_in(self.text)) == 1
        said = self.vocabulary.meanings(self.text) & {"not_applied", "what_if"} if is_alone else frozenset()
        self.found += filter(None, [self._fact(number, Label(parts=("phase",), also=said, form=Form.SENTENCE))])
        if re.match(r", \w+ ?=", self.gap_after(place)):
            self.label_start = number.end

    def _is_second_unit(self, number: Number, own: str) -> bool:
        """In `24,702 bhp (18,420 kW)` one figure stands twice, and the file goes on with that in our own unit."""
        if not self.found or own.strip() not in ("(", "/", "[", "=") or not number.unit:
            return False
        first = self.found[-1]
        figure = self.labeller.notation.choose(number.figures, 100, 150_000)[0]
        is_converted = number.unit != Unit(number.dimension)
        if first.converted == is_converted or isinstance(first.value, str | bool):
            return False
        if abs(figure.value * number.unit.factor / (first.number or 1) - 1) > _SAME_IN_TWO_UNITS:
            return False
        if first.converted:
            span = Span(self.cell, number.start, number.end)
            self.found[-1] = replace(first, value=figure.value, half_step=figure.half_step, span=span, converted=False)
        return True

    def _inherit(self, place: int, own: str, fact: Fact | None) -> Fact | None:
        """In "the SFC is 170 for the main engine and 210 for the auxiliaries" the second number has no label."""
        number = self.numbers[place]
        heads = [c for c in candidates_in([own], self.vocabulary) if c.role == "subject"]
        same_kind = self.last_label.get(number.dimension)
        is_named = fact is not None and fact.name in ("attained", "required") and "is_required" in fact.words
        if (
            not heads
            and not is_named
            and same_kind
            and _JOINS_ON.search(own)
            and not (self.lead.parts and own.strip() in "(/")
        ):
            label = self._label(place, own)
            inherited = self._fact(number, label._replace(parts=(f"{same_kind} {own}", *label.parts[1:])))
            if inherited and (inherited.words & {"each", "total", "limited", "main", "aux"} or not fact):
                return replace(inherited, tie=max(inherited.tie, Tie.LOOSE))
        elif heads and fact and heads[-1].hit:
            exact = next((c for c in reversed(heads) if not HEADS[c.head].general), heads[-1]).hit or heads[-1].hit
            self.last_label[number.dimension] = own[exact.start : exact.end]
        return fact

    def _count(self, place: int) -> Fact | None:
        """ "two main engines", "three Yanmar 6EY18 generating sets", "1 × MAN 6S50MC" in a main engine's row."""
        number = self.numbers[place]
        if not number.is_count:
            return None
        after = re.sub(r"^ ?nos?\.", "", self.text[number.end : number.end + 90])
        after = re.split(r"[.;:=(]\s|\b(?:of|for|with|and|is|are|per|each|drives?|driven|by|rated|at)\b", after)[0]
        side = side_in(self.vocabulary.meanings(after))
        if re.search(r"\b(?:propellers?|shafts?|stroke$|cylinders)\b", after):
            return None
        if not side and (
            re.match(r"\s*[x×]\s*(?:[A-Z][A-Za-z]{2}|\d+[A-Z])", after)
            or re.search(r"(?i)\b(?:engines?|diesels)\b", after)
        ):
            side = side_in(frozenset().union(*map(self.vocabulary.meanings, self.lead.parts))) or self.side_before(
                number.start
            )
            side = (
                side or self.lead.side or self.place.side or ("main" if re.search("(?i)engine|diesels", after) else "")
            )
        name = {"main": "n_me", "aux": "n_ae", "alternator": "n_ae", "crane": "crane_count"}.get(side)
        if (
            name is None
            or re.match(r"[\s-]*(?:stroke|cyl)", after, re.I)
            or (number.start < 2 and number.text.isdigit() and not self.lead.parts and not TIMES.match(after))
        ):
            return None
        words = self.vocabulary.meanings(self.text[: number.start]) & _CARRIED
        span, why = Span(self.cell, number.start, number.end), f'counts "{after.strip()[:40]}"'
        scenario = scenario_of(words, self.place.context)
        return Fact(name, number.value, span, self.place, why, Tie.LOOSE, Form.SENTENCE, scenario, words, head="count")

    def _read_list(self, place: int) -> int:
        """`L × B × D: 160 × 24 × 13`, `SFC ME / AE: 170 / 210`: the labels and the numbers pair off in order."""
        last = place
        while last + 1 < len(self.numbers) and LIST_JOINT.fullmatch(self.gap_after(last)):
            last += 1
        numbers = self.numbers[place : last + 1]
        own = self.text[max(self.label_start, numbers[0].start - _LONGEST_LABEL) : numbers[0].start]
        if len(numbers) > 1 and numbers[0].dimension == numbers[1].dimension and numbers[0].unit != numbers[1].unit:
            return 0  # One figure in two units.
        if len(numbers) < 2 or (numbers[0].start in self.operands and not self.lead.parts):
            return 0
        if "=" in self.gap_after(last) or OPERATOR_BEFORE.search(own) or self.is_cited(numbers[0]):
            return 0
        if (
            "=" in own or (numbers[0].is_count and (numbers[1].value > 300 or numbers[1].dimension == "power"))
        ) and TIMES.fullmatch(self.gap_after(place)):
            return 0
        self.trailing_end = numbers[-1].unit_end
        label = self._label(last, own)
        is_product = TIMES.fullmatch(self.gap_after(place))
        paired = (
            pair_off(label, self.vocabulary, part, text, len(numbers))
            for part, text in enumerate(label.parts)
            if not is_product or re.search(r"[×/&,]|\b[xX]\b|\band\b", text)
        )
        labels = next(filter(None, paired), [])
        if not labels and len(numbers) == 2 and self.gap_after(place).strip() in ("<", "≤", "<=") and not own.strip():
            # "18.22 ≤ 18.45" on its own compares the two indices.
            compared = (
                self._fact(n, Label(parts=(f"{word} EEXI",)))
                for n, word in zip(numbers, ("attained", "required"), strict=True)
            )
            self.found += (
                replace(f, tie=Tie.GUESS, words=f.words - {"eexi"}) for f in compared if f and f.half_step < 0.5
            )
            return 2
        last_unit = numbers[-1].unit if numbers[-1].dimension != "rotation" else None
        shared = [number._replace(unit=number.unit or last_unit) for number in numbers]
        is_one_kind = len({number.dimension for number in shared}) == 1
        if not labels and is_one_kind and self.lead.parts and not own.strip() and "/" in self.gap_after(place):
            labels = [label] * len(numbers)  # One label for a figure of each type of engine.
        found = [self._fact(*pair) for pair in zip(shared, labels, strict=False)]
        if not found or not (is_one_kind or all(found)):
            return 0
        self.found += filter(None, found)
        self.label_start = numbers[-1].unit_end
        return len(numbers)
