"""Finds the values that are words, not figures: the ship's name and type, fuels, features, dates."""

import re
from collections.abc import Iterator

from extractors.find.conclusion import Conclusion
from extractors.find.heads import HEAD_NAMES, HEADS
from extractors.find.kinds import ABSENT, TEXT_HEADS
from extractors.find.labels import names_an_engine
from extractors.find.mention import Mention, Tier, side_in
from extractors.find.naming import ENDING, GAS_FUELS
from extractors.find.passage import NEGATION, Passage
from extractors.vocabulary import Hit
from verify.quantities import FUELS, SHIP_TYPES

_IMO = re.compile(r"(?<!\d)(?<!\d[.,-])\d{7}(?![\d-]|[.,]\d)")
_ANY_IMO = re.compile(r"^\W*(?:IMO\W*)?(\d(?: ?\d){5,7})\W*$", re.I)
_MOTOR_VESSEL = re.compile(r"\b(?:M[./]? ?[VT]\.?|M/S)\s+(?:\"([^\"]{2,40})\"|([A-Z][\w'-]+(?: [A-Z\d][\w'-]*){0,3}))")
_UNLABELLED = re.compile(r"(?i)\b(?:M[./]? ?[VTS]|ship|vessel|name|ice|compressor)\b|\d{7}")
_MONTH = r"(?:Jan|Feb|Mar|Apr|May|Jun|Jul|Aug|Sep|Oct|Nov|Dec)[a-z]*\.?"
_DATE = re.compile(
    rf"\d{{4}} ?[-/.年년] ?\d{{1,2}}(?: ?[-/.月월] ?\d{{1,2}}[日일]?)?|\d{{1,2}}[-/.]\d{{1,2}}[-/.]\d{{2,4}}"
    rf"|\d{{4}}[- ]{_MONTH}[- ]\d\d?\b"
    rf"|(?:\d{{1,2}}(?:\^?(?:st|nd|rd|th))?(?: of)?[-./ ]*)?{_MONTH}[-/ ]*(?:\d{{1,2}}(?:\^?(?:st|nd|rd"
    rf"|th))?,? +)?\d{{2,4}}"
    r"|\d{1,2}[/.]\d{4}|\b(?:19|20)\d\d\b",
    re.I,
)
_ICE = re.compile(r"\b(?:ICE[- ]?)?[I1l] ?([ABC])(?:[ -]?(Super|\*|S\b))?(?![A-Za-z\d])", re.I)
_BURNS = re.compile(r"\b(?:burn|run|operat|test|consum|us[ei]|fuel)", re.I)


class Worded(Passage):
    def mentions(self) -> Iterator[Mention]:
        hits = self.vocabulary.hits(self.cell.text)
        is_bare_figure = not hits and not re.search(r"[^\W\d]|[✓✔✗✘☐☑]", self.cell.text) and len(self.cell.text) > 1
        is_plain = is_bare_figure or (
            not hits and self._answer() is None and not _UNLABELLED.search(f"{self.cell.text}|{self.beside}")
        )
        if is_plain and not self.around & TEXT_HEADS:
            return
        yield from self._identity(hits)
        yield from self._ship_type(hits)
        yield from self._fuels(hits)
        yield from self._features(hits)
        yield from self._ice_class(hits)
        yield from self._dates(hits)
        if not hits and self._answer() is None:
            return
        yield from Conclusion(self.cell, self.label, self.setting, self.vocabulary, self.beside, self.above).mentions(
            hits
        )

    def _identity(self, hits: tuple[Hit, ...]) -> Iterator[Mention]:
        text = self.cell.text
        for hit in (hit for hit in hits if hit.meanings[0] == "imo_number"):
            found = _IMO.search(text, hit.end, hit.end + 32)
            if (
                found
                and not re.search(r"\d|MEPC|res", text[hit.end : found.start()])
                and not re.search(r"(?i)company|owner", text[max(hit.start - 12, 0) : found.start()])
            ):
                yield self._mention("imo_number", found[0], found.span(), Tier.LABELLED, "follows IMO")
        is_labelled = "IMO" not in text and self._is_under("imo_number")
        found = _ANY_IMO.match(text) or _IMO.search(text) if is_labelled else None
        if found and not re.search(r"(?i)company|owner", self.beside):
            digits = found.lastindex or 0
            number = found[digits].replace(" ", "")
            yield self._mention("imo_number", number, found.span(digits), Tier.LABELLED, "labelled IMO number")
        if (bracketed := re.search(r"[A-Za-z\"] \(([5-9]\d{6})\)", text)) and "IMO" not in text:
            yield self._mention("imo_number", bracketed[1], bracketed.span(1), Tier.GUESS, "follows a name")
        named = re.match(r"(?:ship|vessel|name)\s*:", text, re.I)
        start = named.end() if named else self._after("ship_name", hits)
        if (
            start is None
            and re.fullmatch(r"(?i)\W*(?:ship|vessel|name|M/V)\W*", self.beside)
            and not self.vocabulary.meanings(text) & {*SHIP_TYPES, *HEADS, *TEXT_HEADS}
        ):
            start = 0
        if start is not None and not self.label.headers[1:]:
            name = re.compile(
                r"[^\x00-\x7f]*[\s:/=)]*(?:is )?(?:M[./]?[VT]\.?\s)?\"?(.*?)\"?\s*(?:[,;(/-]?\s*IMO\b.*"
                r"|(?<=\w)\([^\x00-\x7f]+\))?$"
            ).match(text, start)
            if (
                name
                and 1 < len(name[1]) <= 120
                and not self.vocabulary.meanings(name[1]) & {"ship_type", "imo_number", "ship_name"}
            ):
                yield self._mention("ship_name", name[1], name.span(1), Tier.LABELLED, "labelled as the ship's name")
        elif found := _MOTOR_VESSEL.search(text):
            span = found.span(found.lastindex or 0)
            yield self._mention(
                "ship_name", re.sub(r" IMO\b.*", "", text[slice(*span)]), span, Tier.LOOSE, "follows M/V"
            )

    def _ship_type(self, hits: tuple[Hit, ...]) -> Iterator[Mention]:
        types = [hit for hit in hits if hit.meanings[0] in SHIP_TYPES]
        if not types:
            return
        start = self._after("ship_type", hits)
        if start is None and re.fullmatch(r"(?i)\W*(?:type|kind|category)\W*", self.beside or self.above):
            start = 0
        labelled = [hit for hit in types if start is not None and start <= hit.start < start + 70]
        hit = (labelled or [hit for hit in types if len(hit.meanings) > 1] or types)[0]
        if (
            not labelled
            and self.cell.text[hit.start : hit.end].lower() in ("container", "bulk", "cruise", "reefer")
            and not re.match(r"\W*$|[.,]| (?:of|with|built)", self.cell.text[hit.end :])
        ):
            return
        tier = Tier.LABELLED if labelled else Tier.LOOSE
        yield self._mention(
            "ship_type", hit.meanings[0], hit[1:], tier, "labelled ship type" if labelled else "names a ship type"
        )
        around = self.cell.text[max(hit.start - 30, 0) : hit.end + 30].lower()
        if hit.meanings[0] == "tanker" and "chemical" in around and not re.search("no[nt][ -]+(?:a )?chemical", around):
            yield self._mention("chemical_tanker", True, hit[1:], tier, "part of the ship type")
        if "shuttle" in hit.meanings:
            yield self._mention("shuttle_tanker", True, hit[1:], tier, "part of the ship type")
        if hit.meanings[0] == "gas_carrier" and re.search(r"\blng\b", around):
            yield self._mention("carries_lng", True, hit[1:], tier, "part of the ship type")

    def _fuels(self, hits: tuple[Hit, ...]) -> Iterator[Mention]:
        text = self.cell.text
        fuels = [hit for hit in hits if hit.meanings[0] in FUELS]
        if not fuels:
            return
        labelled = self._after("fuel", hits) is not None
        fuels = [
            h
            for h in fuels
            if "vague" not in h.meanings
            or (
                not names_an_engine(text, h.end)
                and (labelled or re.search(r"(?:\bon|burn\w*|\()\s*$", text[: h.start]))
            )
        ]
        label_words = frozenset().union(*map(self.vocabulary.meanings, self.label.parts))
        for place, hit in enumerate(fuels):
            begin = fuels[place - 1].end if place else 0
            before = self.vocabulary.meanings(text[: hit.start])
            after = re.split(
                r"[,;/+]|\b(?:and|with)\b(?! (?:the )?aux)",
                text[hit.end : fuels[place + 1].start if place + 1 < len(fuels) else None],
            )[0][:60]
            near = self.vocabulary.meanings(text[begin : hit.start].rpartition(")")[2][-40:] + " " + after)
            words = before | near | label_words
            if (words | self.vocabulary.meanings(self.setting.quote if len(text) < 20 else "")) & {
                "tank_volume",
                "tank_density",
                "tank_lcv",
                "tank_filling",
                "cargo_volume",
            } or re.search(r"(?i)\bcargo\b|\bcarr(?:y|ies)", text + self.beside):
                continue
            sides = (
                self.vocabulary.meanings(after) & {"main", "aux"}
                if re.match(r"\s*(?:\(|for|in)", after)
                else frozenset()
            )
            sides = sides or self._sides_before(hits, hit) or label_words & {"main", "aux"}
            side = "" if len(sides) > 1 else side_in(sides) or self.label.side or self.setting.side
            if side not in ("", *ENDING):
                continue
            in_context = (
                labelled or len(text) < 30 or _BURNS.search(text) or words & {"fuel", "cf", "sfc", "main", "aux"}
            )
            if not in_context and hit.meanings[0] in GAS_FUELS:
                continue  # A cargo, or part of a name.
            tier = Tier.LABELLED if labelled and len(text) < 80 else Tier.LOOSE
            mention = self._mention(
                f"fuel_{ENDING[side]}" if side else "fuel", hit.meanings[0], hit[1:], tier, "names a fuel"
            )
            modes = (near | label_words) & {"pilot", "gas", "liquid"}
            mention.words, mention.fuel = (mention.words - {"pilot", "gas", "liquid"}) | modes, hit.meanings[0]
            engine = re.search(r"(?i)(?:no\.? ?|#|engine |M/?E ?|A/?E ?|D/?G ?)([1-8])\b", " ".join(self.label.parts))
            mention.from_header = any("fuel" in self.vocabulary.meanings(header) for header in self.label.headers)
            mention.engine = int(engine[1]) if engine else self.label.engine if mention.from_header else None
            yield mention

    def _sides_before(self, hits: tuple[Hit, ...], fuel: Hit) -> frozenset[str]:
        sided = [hit for hit in hits if hit.end <= fuel.start and {"main", "aux"} & set(hit.meanings)]
        together = len(sided) > 1 and sided[-1].start - sided[-2].end < 12
        if re.search(r"(?i)\b(?:all|both) (?:the )?engines", self.cell.text[: fuel.start]):
            return frozenset({"main", "aux"})
        return frozenset(meaning for hit in sided[-2 if together else -1 :] for meaning in hit.meanings) & {
            "main",
            "aux",
        }

    def _features(self, hits: tuple[Hit, ...]) -> Iterator[Mention]:
        """Yes-or-no facts, given as an answer beside their label or as a plain statement."""
        text, answer = self.cell.text, self._answer()
        if (
            len(text) == 1
            and not text.isalpha()
            and answer is False
            and re.search(r"\d[.,]\d", self.setting.quote.partition(text)[2][:12])
        ):
            return  # A dash before a figure stands for its unit.
        if answer is None and not hits and "compressor" not in self.beside.lower():
            return
        asked = (
            self.vocabulary.meanings(self.beside if self.beside else self.above) if answer is not None else frozenset()
        )
        asked |= (
            self.vocabulary.meanings(self.label.parts[0]) if answer is not None and self.label.parts else frozenset()
        )
        for meaning, name in (
            ("csr", "csr"),
            ("chemical", "chemical_tanker"),
            ("redundancy", "shuttle_tanker"),
            ("shuttle", "shuttle_tanker"),
            ("permanent", "limit_permanent"),
        ):
            if meaning in asked and answer is not None and not asked & HEAD_NAMES:
                yield self._mention(name, answer, (0, len(text)), Tier.LABELLED, "answers its label")
        if "overridable" in asked - HEAD_NAMES and answer is not None and not ABSENT.fullmatch(text):
            yield self._mention("limit_permanent", not answer, (0, len(text)), Tier.LABELLED, "answers its label")
        words = self.vocabulary.meanings(text).union(
            *map(self.vocabulary.meanings, self.label.parts), self.setting.section
        )
        for hit in hits:
            meaning = hit.meanings[0]
            said = self._answer(text.index(":", hit.end) + 1) if ":" in text[hit.end : hit.end + 14] else None
            holds = not NEGATION.search(text[max(hit.start - 70, 0) : hit.start]) if said is None else said
            if meaning == "csr" and not words & {"conditional", "general"}:
                yield self._mention(
                    "csr",
                    holds,
                    hit[1:],
                    Tier.LOOSE,
                    "names the rules",
                )
            elif (
                meaning in ("permanent", "overridable")
                and "limited" in words | self.vocabulary.meanings(self.setting.quote)
                and not re.match(
                    r"(?i)\w* (?:record|log|seal|display|mark|stor|monitor|install|fitt|avail)", text[hit.end :]
                )
            ):
                yield self._mention(
                    "limit_permanent", holds == (meaning == "permanent"), hit[1:], Tier.LOOSE, "describes the limit"
                )
            elif meaning in ("diesel_electric", "steam_turbine") and holds and "conditional" not in words:
                yield self._mention(
                    "propulsion",
                    meaning,
                    hit[1:],
                    Tier.LABELLED if "propulsion" in words else Tier.LOOSE,
                    "names the propulsion",
                )
            elif meaning in ("high_pressure", "low_pressure") and holds:
                yield self._mention("gas_compressor", meaning, hit[1:], Tier.LOOSE, "names the compressor")
        if "compressor" in self.beside.lower() and (pressure := re.search(r"(?i)\b(high|low)\b", text)):
            yield self._mention(
                "gas_compressor", f"{pressure[1].lower()}_pressure", pressure.span(), Tier.LABELLED, "answers its label"
            )
        if re.search(r"(?i)\bcargo\b|carr(?:y|ies)", self.beside + " " + text) and (
            cargo := next((h for h in hits if h.meanings == ("lng",)), None)
        ):
            yield self._mention("carries_lng", True, cargo[1:], Tier.LOOSE, "names the cargo")

    def _ice_class(self, hits: tuple[Hit, ...]) -> Iterator[Mention]:
        text = self.cell.text
        start = self._after("ice_class", hits)
        if start is None and (notation := re.search(r"\bICE\b", text, re.I)):
            start = notation.start()
        if start is None or self.vocabulary.meanings(text) & {"conditional", "general"}:
            return
        found = list(_ICE.finditer(text, start, start + 60))
        if len({(one[1].upper(), bool(one[2])) for one in found}) == 1:
            value = f"I{found[0][1].upper()}" + (" Super" if found[0][2] else "")
            yield self._mention(
                "ice_class",
                value,
                found[0].span(),
                Tier.LABELLED if len(text) < 60 else Tier.LOOSE,
                "labelled ice class",
            )
        elif not found and self._answer(start) is False:
            yield self._mention("ice_class", "none", (start, len(text)), Tier.LABELLED, "labelled ice class")

    def _dates(self, hits: tuple[Hit, ...]) -> Iterator[Mention]:
        for name in ("contract_date", "keel_date", "delivery_date") if re.search(r"\d\d", self.cell.text) else ():
            start = self._after(name, hits)
            found = _DATE.search(self.cell.text, start, start + 60) if start is not None else None
            between = self.cell.text[start : found.start()] if found else ""
            if (
                found
                and len(between) < 32
                and not re.search(r"(?i)\bno\b|\d|before|after", between + (self.beside if start == 0 else ""))
            ) and not self.vocabulary.meanings(between) & {"contract_date", "keel_date", "delivery_date"} - {name}:
                yield self._mention(
                    name, found[0], found.span(), Tier.LABELLED if start == 0 else Tier.LOOSE, "a labelled date"
                )
