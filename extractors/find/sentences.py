"""Finds labelled numbers in running text: a sentence, an equation, or what one table cell holds."""

import re
from dataclasses import replace

from extractors.find.heads import HEADS, candidates_in
from extractors.find.labels import Label, Labeller, with_own_words
from extractors.find.lists import chained_factors, pair_off
from extractors.find.mention import Mention, Setting, Tier, side_in
from extractors.find.naming import ENDING
from extractors.find.roles import LIST_JOINT, OPERATOR_BEFORE, TIMES, Roles, sentences_of
from extractors.layout.cells import Cell
from extractors.numbers import Number, numbers_in
from extractors.units import Unit
from verify.quantities import FUELS

_BOUND_BEFORE = re.compile(
    r"(?:[<>≤≥]=?|\b(?:above|below|over|under|than|least|most|between|up to|exceeding|exceeds))\s*$", re.I
)
_BOUND_AFTER = re.compile(
    r"\s*(?:(?:and|or) (?:above|over|more|greater|below|less|upwards?)|[<≤]\s*(?:DWT|MCR|GT))", re.I
)
_CLAUSE_END = re.compile(r"[;,](?!\S)|\b(?:and|while|whereas|but|which|giving|so|against)\b", re.I)
_BELONGS_TO_LAST = re.compile(
    r"[\s,)(]*(?:each|apiece|per|in total|total|together|combined|in all|for|with|without|before|after|at|on|of|MCR"
    r"|SMCR|\()",
    re.I,
)
_CARRIED = frozenset({
    "what_if", "aside", "sister", "conditional", "general", "preliminary", "trial", "default", "ballast",
    "design_draught", "eedi_draught", "curve",
})  # fmt: skip
_OF_A_TRIAL = frozenset({"trial", "eedi_draught", "summer", "scantling", "design_draught", "ballast"})
_TRAILING = frozenset({
    "each", "total", "limited", "unlimited", "main", "aux", "alternator", "pto", "pti", "motor", "trial", "ballast",
    "design_draught", "summer", "scantling", "pilot", "gas", "liquid", "what_if", "sister", "port", "starboard", *FUELS,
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
_RANGE = re.compile(r"\d\s*(?:to|and|~|-)\s*$")
_LONGEST_LABEL = 300


def read_text(cell: Cell, lead: Label, setting: Setting, labeller: Labeller) -> list[Mention]:
    """`lead` is what the cell's row and column say; it is empty for a paragraph."""
    mentions: list[Mention] = []
    if not numbers_in(cell.text):
        return mentions
    spans = sentences_of(cell.text)
    for start, end in spans:
        sentence = cell.part(start, end) if len(spans) > 1 else cell
        where = setting if setting.quote else setting._replace(quote=sentence.text[:_LONGEST_LABEL].strip())
        reader = _Sentence(sentence, lead, where, labeller)
        mentions += reader.read() if numbers_in(sentence.text) else []
        if len(spans) > 1 and "trial" in (said := labeller.vocabulary.meanings(sentence.text)):
            setting = setting._replace(section=setting.section | (said & _OF_A_TRIAL))
        if len(spans) > 1 and (side := reader.side_before(len(sentence.text))) in ENDING:
            lead = lead._replace(side="main" if side == "main" else "aux")
    return mentions


class _Sentence(Roles):
    def __init__(self, cell: Cell, lead: Label, setting: Setting, labeller: Labeller) -> None:
        super().__init__(cell.text, in_table=bool(lead.parts))
        self.cell, self.lead, self.setting, self.labeller = cell, lead, setting, labeller
        self.vocabulary = labeller.vocabulary
        self.found: list[Mention] = []
        self.label_start = 0
        self.unread = cell.text
        """The text, with asides that held a figure of their own blanked out."""
        self.last_label: dict[str, tuple[str, ...]] = {}

    def read(self) -> list[Mention]:
        place = 0
        while place < len(self.numbers):
            place += self._read_aside(place) or self._read_list(place) or self._read_one(place)
        return self.found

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
        aside = _Sentence(self.cell.part(opening + 1, closing), lead, self.setting, self.labeller).read()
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
        if re.search(r"[=≈]\s*(?:\d ?[x×]\s*)?$", own):
            if number.start - self.label_start > _LONGEST_LABEL and number is self.numbers[-1]:
                own = self.unread[self.label_start : number.start].rpartition(";")[2]
            # In `a = b × c = 5` the number is what the first side names.
            later = re.split(r",\s|\band\s", own)[-1]
            is_new_statement = "=" in own[: -len(later)] and re.match(r"\s*[A-Za-z][^()]*=", later)
            own = re.split("[=≈]", later if is_new_statement else own)[0]
            own = re.sub(r"^.*[\s,:](?=[A-Za-z]\s*$)", "", own) if not candidates_in([own], self.vocabulary) else own
            return own + "="
        return own

    def _label(self, place: int, own: str) -> Label:
        number = self.numbers[place]
        is_value = (
            bool(self.lead.parts)
            and not self.found
            and not (
                own.rstrip().endswith(("=", ":"))
                and any(c.role == "subject" for c in candidates_in([own], self.vocabulary))
            )
            and not re.search("[A-Za-z]{2}", re.sub(r"(?i)abt|approx|ca\b", "", own))
        )
        label = self.lead if is_value else with_own_words(self.lead, own, in_prose=True)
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
        count, factors = self.multiplier(place)
        if self.is_cited(number) or (count is None and self.is_operand(place)):
            return 1
        self.trailing_end = number.unit_end
        own = self._own_words(number)
        if re.search(r"(?i)\bphase\s*$", own) and not number.unit:
            # "Reduction factor for phase 2: 20%" goes on to its own figure.
            self.found += filter(
                None, [self.labeller.mention(self.cell, number, Label(parts=("phase",)), self.setting)]
            )
            return 1
        if number.dimension == "speed" and re.search(r"(?i)\btrials?\b[\w\s]{0,30}\($", own):
            own = own[own.lower().rindex("trial") :]  # "V_ref comes from the trial (16.6 kn, ...)"
        mention = self._count(place) or self.labeller.mention(self.cell, number, self._label(place, own), self.setting)
        mention = self._in_kilowatts(number, own) or self._inherit(place, own, mention)
        if number.dimension == "percent" and (mention is None or mention.name in ("load", "other")):
            if mention and not own.strip() and self.lead.parts:
                self.found.append(mention)
            return 1
        if mention and not (own.strip() in ("(", "/", "[") and self.found and mention.converted):
            mention.count = count or mention.count
            is_bound = _BOUND_BEFORE.search(self.before(number)) or _BOUND_AFTER.match(self.gap_after(place))
            is_size_band = (
                mention.name in ("dwt", "gt") and _RANGE.search(self.before(number)) and not mention.number % 250
            )
            if (is_bound or is_size_band) and mention.name != "required":
                mention.passed_over = "a threshold"
            if re.search(r"(?i)\b(?:about|abt|approx\w*|some|around|nearly|roughly)\.?\s*$", own):
                mention.tier, mention.doubtful = max(mention.tier, Tier.LOOSE), False
                mention.words |= {"approximate"}
            label = self.text[self.label_start : number.start] if mention.in_prose else " ".join(self.lead.parts[:1])
            self.found += [mention, *chained_factors(mention, label, self.vocabulary)]
            if factors and mention.name == "mcr_me":
                self.found.append(
                    replace(
                        mention,
                        name="n_me",
                        value=float(count or 1),
                        start=factors.start,
                        end=factors.end,
                        count=None,
                        converted=False,
                        half_step=0.5,
                        other_value=None,
                        taken_as=[],
                    )
                )
        is_count = mention is not None and mention.name.startswith("n_")
        if (
            (mention or number.unit)
            and not (is_count and TIMES.match(self.gap_after(place)))
            and number.dimension != "rotation"
        ):
            self.label_start = number.unit_end if is_count else self.trailing_end
        return 1

    def _in_kilowatts(self, number: Number, own: str) -> Mention | None:
        """In `24,702 bhp (18,420 kW)` the second figure is the first again, and the one that the file goes on with."""
        if not self.found or own.strip() not in ("(", "/", "[") or number.unit != Unit("power"):
            return None
        first = self.found[-1]
        figure = self.labeller.notation.choose(number.figures, 100, 150_000)[0]
        if not first.converted or abs(figure.value / (first.number or 1) - 1) > 0.02:
            return None
        return replace(
            first,
            value=figure.value,
            half_step=figure.half_step,
            start=number.start,
            end=number.end,
            converted=False,
            taken_as=[],
        )

    def _inherit(self, place: int, own: str, mention: Mention | None) -> Mention | None:
        """In "the SFC is 170 for the main engine and 210 for the auxiliaries" the second number has no label."""
        number = self.numbers[place]
        heads = [c for c in candidates_in([own], self.vocabulary) if c.role == "subject"]
        same_kind = self.last_label.get(number.dimension)
        joins_on = re.search(
            r"(?:\band|\bto|\bor|\bi\.e\.|[,(;])(?: (?:a|of|in|for|the|main|aux\w*|engines?|total|each))*\s*$", own
        )
        if (
            not heads
            and same_kind
            and joins_on
            and not (self.lead.parts and own.strip() in "(/" and number.dimension != "power")
        ):
            label = self._label(place, own)
            inherited = self.labeller.mention(
                self.cell, number, label._replace(parts=(f"{same_kind[0]} {own}", *label.parts[1:])), self.setting
            )
            if inherited and (inherited.words & {"each", "total", "limited", "main", "aux"} or not mention):
                inherited.tier, inherited.doubtful = max(inherited.tier, Tier.LOOSE), False
                return inherited
        elif heads and mention and heads[-1].hit:
            exact = next((c for c in reversed(heads) if not HEADS[c.head].general), heads[-1]).hit or heads[-1].hit
            self.last_label[number.dimension] = (own[exact.start : exact.end],)
        return mention

    def _count(self, place: int) -> Mention | None:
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
                side
                or self.lead.side
                or self.setting.side
                or ("main" if re.search("(?i)engine|diesels", after) else "")
            )
        name = {"main": "n_me", "aux": "n_ae", "alternator": "n_ae", "crane": "crane_count"}.get(side)
        if (
            name is None
            or re.match(r"[\s-]*(?:stroke|cyl)", after, re.I)
            or (number.start < 2 and number.text.isdigit() and not self.lead.parts and not TIMES.match(after))
        ):
            return None
        words = self.vocabulary.meanings(self.text[: number.start]) & _CARRIED
        return Mention(
            name,
            number.value,
            self.cell,
            number.start,
            number.end,
            self.setting,
            f'counts "{after.strip()[:40]}"',
            Tier.LOOSE,
            words,
            half_step=0.5,
            in_prose=True,
        )

    def _read_list(self, place: int) -> int:
        """`L × B × D: 160 × 24 × 13`, `SFC ME / AE: 170 / 210`: the labels and the numbers pair off in order."""
        last = place
        while last + 1 < len(self.numbers) and LIST_JOINT.fullmatch(self.gap_after(last)):
            last += 1
        numbers = self.numbers[place : last + 1]
        own = self.text[max(self.label_start, numbers[0].start - _LONGEST_LABEL) : numbers[0].start]
        if len(numbers) > 1 and numbers[0].dimension == numbers[1].dimension and numbers[0].unit != numbers[1].unit:
            return 0  # One figure in two units.
        if len(numbers) < 2 or "=" in self.gap_after(last) or OPERATOR_BEFORE.search(own) or self.is_cited(numbers[0]):
            return 0
        if (
            "=" in own or (numbers[0].is_count and (numbers[1].value > 300 or numbers[1].dimension == "power"))
        ) and TIMES.fullmatch(self.gap_after(place)):
            return 0
        self.trailing_end = numbers[-1].unit_end
        label = self._label(last, own)
        for part, text in enumerate(label.parts):
            is_product = TIMES.fullmatch(self.gap_after(place)) and not re.search(r"[×/&,]|\b[xX]\b|\band\b", text)
            if labels := not is_product and pair_off(label, self.vocabulary, part, text, len(numbers)):
                shared = [
                    n if n.unit or numbers[-1].dimension == "rotation" else n._replace(unit=numbers[-1].unit)
                    for n in numbers
                ]
                found = [
                    self.labeller.mention(self.cell, *pair, self.setting) for pair in zip(shared, labels, strict=True)
                ]
                if len({n.dimension for n in shared}) > 1 and not all(found):
                    return 0
                self.found += filter(None, found)
                self.label_start = numbers[-1].unit_end
                return len(numbers)
        return 0
