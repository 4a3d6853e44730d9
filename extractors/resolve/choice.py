"""Chooses, of a quantity's mentions, the one that the calculation uses, and keeps the others beside it."""

import re
from collections.abc import Mapping, Sequence

from extractors.find.mention import Mention, Tier
from extractors.page import Page
from extractors.resolve.rivals import is_a_toss_up, real_rivals
from extractors.resolve.screening import IN_AN_APPENDIX, grouped, live, pass_over
from verify.quantities import QUANTITIES, quantity_of
from verify.report import Reading, Stated

# Two labelled values of these are a discrepancy. Of the rest, such as two draughts, they may be two things.
_CROSS_CHECKED = re.compile(
    r"imo_number|ship_type|dwt|lwt|mcr_me|mcr_lim|p_me|p_ae|(?:sfc|cf|fuel)_[ma]e.*|capacity|v_ref|f_[ijclm]|f_dfgas"
    r"|reference_line|reduction_factor|attained|required|trial_speed|trial_power|v_ref_avg|mcr_avg"
)
_HEADLINE = ("v_ref", "attained", "required", "dwt", "mcr_lim")
_FROM_AN_APPENDIX = re.compile(
    r"(?:curve|trial|tank|crane)_.*|lwt|gt|cargo_volume|lpp|breadth|draught|displacement.*|block_coefficient"
    r"|electric_load|v_ref_basis|eta_gen"
)
_NEEDED = re.compile(
    "imo_number|ship_type|dwt|mcr_me|(?:sfc|p)_[ma]e|capacity|v_ref|f_[ijclm]|reference_line|reduction_factor|required"
)
_MOST_OTHERS = 40
UNNAMED = "no label says what it is for"
OUTRANKED = "a firmer label gives another value"


class Chooser:
    def __init__(self, mentions: list[Mention], pages: Sequence[Page]) -> None:
        self.pages = {page.number: page for page in pages}
        self.stated: dict[str, Stated] = {}
        self.guessed: set[str] = set()
        self.appendix_differs: list[tuple[str, Reading]] = []
        pass_over((m for m in mentions if m.name.partition(".")[0] not in QUANTITIES), UNNAMED)
        self.groups = grouped(live(mentions), lambda mention: mention.name)
        self.has_body = any(not m.setting.appendix for m in live(mentions, "attained", "attained_eedi", "v_ref"))

    def choose_all(self) -> None:
        order = list(QUANTITIES)
        for name in sorted(
            self.groups, key=lambda name: (name == "v_ref", order.index(name.partition(".")[0]), len(name), name)
        ):
            self._choose(name, self.groups[name])
        self.stated = dict(sorted(self.stated.items(), key=lambda item: order.index(item[0].partition(".")[0])))

    def _choose(self, name: str, mentions: list[Mention]) -> None:
        body = [m for m in mentions if not (m.setting.appendix and self.has_body)]
        appended = [m for m in mentions if m not in body] if len(body) < len(mentions) else []
        if not body and _FROM_AN_APPENDIX.fullmatch(name):
            body, appended = appended, []
        elif not body and _NEEDED.fullmatch(name) and len({m.value for m in appended}) == 1:
            body, appended = appended, []
            for mention in body:
                mention.tier = Tier.GUESS
        pass_over(appended, IN_AN_APPENDIX)
        self._drop_neighbours_figures(name, body)
        for mention in body:
            # With no unit beside it, an impossible figure is more likely our slip than the file's.
            mention.tier = mention.tier if mention.is_usual or mention.has_unit or not mention.in_prose else Tier.GUESS
        if any(m.is_usual for m in body):
            strays = (m for m in body if not m.is_usual and m.value in range(100) and m.text.isdigit())
            pass_over((m for m in strays if m.in_prose or m.cell.text != m.text), "too small to be this quantity")
        if not (body := live(body)[: 5 * _MOST_OTHERS]):
            return
        firmest = [m for m in body if m.tier == min(other.tier for other in body)]
        if name in ("conclusion", "ship_name") or (quantity_of(name).kind in ("flag", "choice") and firmest[0].tier):
            firmest = [self._settle_words(name, firmest)]
        chosen = self._used_by_the_calculation(name, firmest, body)
        if chosen.doubtful and chosen.other_value is None:
            # Only its meaning is in doubt, and a wrong meaning would not fit the file's other figures.
            chosen.tier, chosen.doubtful, chosen.reading = Tier.GUESS, False, None
        agreeing = [m for m in body if m is not chosen and self._same(m, chosen)]
        rivals = [m for m in firmest if not self._same(m, chosen)]
        rivals = real_rivals(rivals, [chosen, *agreeing], self.groups)
        is_firm = chosen.tier == Tier.LABELLED or any(m.tier == Tier.LABELLED for m in agreeing)
        others = [self.reading(m) for m in agreeing if m.agrees_with(chosen) and self.reading(m).certain]
        certain = self.reading(chosen).certain or any(
            m.value == chosen.value and self._confirms(m, chosen) for m in agreeing
        )
        if is_firm and _CROSS_CHECKED.fullmatch(name):
            doubts = [
                m for m in body if m.doubtful and name in _HEADLINE and m not in rivals and not self._same(m, chosen)
            ]
            others = [self.reading(m) for m in (*rivals, *doubts)] + others
            certain &= not is_a_toss_up(rivals, [chosen, *agreeing])
            rivals += doubts
        elif rivals:
            certain = False
        update: dict[str, object] = {"certain": certain, "others": tuple(others[:_MOST_OTHERS])}
        first = self.reading(chosen)
        update["other_reading"] = None if certain else first.other_reading or (rivals[0].text if rivals else None)
        self.stated[name] = Stated(**{**dict(first), **update})
        if min(m.tier for m in (chosen, *agreeing)) == Tier.GUESS:
            self.guessed.add(name)
        chosen.taken_as.append(name)
        for mention in (*agreeing, *rivals):
            mention.taken_as.append(f"another mention of {name}")
        pass_over(
            (m for m in body if m is not chosen and m not in agreeing and m not in rivals),
            OUTRANKED,
        )
        if name in _HEADLINE:
            differing = [m for m in appended if m.tier == Tier.LABELLED and not self._same(m, chosen)]
            self.appendix_differs += [(name, self.reading(m)) for m in differing[:1]]

    def _drop_neighbours_figures(self, name: str, mentions: list[Mention]) -> None:
        """A sentence that names two quantities can hand one the other's figure."""
        if quantity_of(name).kind != "number" or len({m.value for m in mentions}) < 2:
            return
        unit = quantity_of(name).unit
        kin = [
            g
            for other, g in self.groups.items()
            if other != name and "." not in other and quantity_of(other).unit == unit
        ]
        theirs = (
            {m.value for group in kin for m in group if not m.in_prose and m.tier == Tier.LABELLED} if unit else set()
        )
        own = {m.value for m in mentions if not m.in_prose and m.tier == Tier.LABELLED}
        strays = [m for m in mentions if own and m.in_prose and m.value in theirs - own and "=" not in m.cell.text]
        pass_over(strays, "the figure of another quantity in the same sentence")

    def _settle_words(self, name: str, mentions: list[Mention]) -> Mention:
        if name == "conclusion":
            return mentions[-1]
        if name == "limit_permanent":
            return next((m for m in mentions if m.value is False), mentions[0])
        return max(mentions, key=lambda mention: sum(mention.value == other.value for other in mentions))

    def _same(self, mention: Mention, chosen: Mention) -> bool:
        if mention.agrees_with(chosen):
            return True
        if isinstance(chosen.value, float) and mention.converted != chosen.converted:
            # "HP" is 0.7457 kW to some and 0.7355 kW to others.
            ratio = max(mention.number, chosen.number) / max(min(mention.number, chosen.number), 1e-9)
            return abs(ratio - 1.01387) < 0.001
        second = self.reading(mention).other_reading
        return (
            second is not None
            and re.sub(r"\D", "", second) == re.sub(r"\D", "", chosen.text)
            and self.reading(chosen).certain
            and chosen.text in second
        )

    def _confirms(self, mention: Mention, chosen: Mention) -> bool:
        if mention.cell is chosen.cell and mention.start == chosen.start:
            return False
        is_misread_risk = self.reading(chosen).source == "ocr" and chosen.other_value is None and not chosen.doubtful
        return self.reading(mention).certain or (
            is_misread_risk and self.reading(mention).bbox != self.reading(chosen).bbox
        )

    def _used_by_the_calculation(self, name: str, firmest: list[Mention], every: list[Mention]) -> Mention:
        speed = self._speed_behind_the_index() if name == "v_ref" else None

        def weight(mention: Mention) -> tuple[object, ...]:
            agreeing = [other for other in every if other.agrees_with(mention)]
            return (
                mention.is_usual or any(other.in_formula for other in agreeing),
                self.reading(mention).certain or sum(other.value == mention.value for other in every) > 1,
                any(other.in_formula and other.tier == Tier.LABELLED for other in agreeing),
                any(other.has_unit for other in agreeing),
                speed is not None and abs(mention.number / speed - 1) < 0.006,
                any("calculation" in other.setting.section for other in agreeing),
                len(agreeing),
                any(
                    other.from_header is False and other.setting.block >= firmest[-1].setting.block
                    for other in agreeing
                ),
                not mention.converted,
                not mention.count and not mention.parts,
                sum(other.value == mention.value for other in every),
                not mention.in_formula,
                self.reading(mention).certain,
                mention.setting.block,
                mention.setting.row,
            )

        return max(firmest, key=weight) if len(firmest) > 1 else firmest[0]

    def _speed_behind_the_index(self) -> float | None:
        """Of two stated speeds, both of which are reported, this tells which one the stated index came from."""
        figures: Mapping[str, float] = {n: s.value for n, s in self.stated.items() if isinstance(s.value, float)}
        try:
            emission = sum(figures[f"p_{end}"] * figures[f"cf_{end}"] * figures[f"sfc_{end}"] for end in ("me", "ae"))
            work = (
                figures["attained"]
                * (figures.get("capacity") or figures["dwt"])
                * figures.get("f_i", 1)
                * figures.get("f_c", 1)
            )
            return emission / work or None
        except (KeyError, ZeroDivisionError):
            return None

    def reading(self, mention: Mention) -> Reading:
        if mention.reading is None:
            mention.reading = reading_of(mention, self.pages)
        return mention.reading


def reading_of(mention: Mention, pages: Mapping[int, Page]) -> Reading:
    marks = mention.cell.marks_in(mention.start, mention.end) or mention.cell.marks[:1]
    marks = [mark for mark in marks if mark.page == marks[0].page]
    boxes = []
    for start, end, _, word in marks:
        # Glyph widths are not kept, so a part of a word is boxed by its share of the letters, with some to spare.
        step = (word.x1 - word.x0) / max(end - start, 1)
        spare = 0.6 * step if marks[0].page in pages else 0
        left, right = word.x0 + (mention.start - start) * step - spare, word.x0 + (mention.end - start) * step + spare
        boxes.append((max(left, word.x0), word.y0, min(right, word.x1), word.y1))
    box = (min(b[0] for b in boxes), min(b[1] for b in boxes), max(b[2] for b in boxes), max(b[3] for b in boxes))
    words = [mark.word for mark in marks]
    words += [mark.word for part in mention.parts for mark in part.cell.marks_in(part.start, part.end)]
    is_figure = isinstance(mention.value, float) or mention.name == "imo_number"
    unsure = [word for word in words if not word.certain and is_figure]
    other = next((word.other_reading for word in unsure if word.other_reading), None)
    base = mention.name.partition(".")[0]
    return Reading(
        value=mention.value,
        unit=QUANTITIES[base].unit if base in QUANTITIES else "",
        text=mention.text,
        page=marks[0].page,
        bbox=pages[marks[0].page].shown_box(box) if marks[0].page in pages else box,
        source=words[0].source,
        certain=not unsure and mention.other_value is None and not mention.doubtful,
        half_step=mention.half_step,
        converted=mention.converted,
        other_reading=other or (None if mention.other_value is None else f"{mention.other_value:g}"),
        quote=mention.setting.quote[:300],
    )
