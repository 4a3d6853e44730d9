"""What each speed-power series is of, and whether the index may be read off it."""

import re
from dataclasses import dataclass, replace
from enum import IntEnum

from extractors.find.facts import Fact, Role
from extractors.find.series import SpeedSeries
from extractors.numbers import numbers_in
from extractors.resolve.bases import Evidence, rows, within
from extractors.resolve.choice import Choice
from verify.interpolation import readings_of_curve

_MARGIN_INCLUDED = re.compile(r"(?i)(?:\bwith|\bincl\w*\.?) (?:an? )?(?:[1-9]\d? ?% )?sea margin")
_SAME_DRAUGHT = 0.03  # m


class Draught(IntEnum):
    """From the least to the most fitting for the index."""

    BALLAST = 0
    DESIGN = 1
    UNNAMED = 2
    SUMMER = 3
    INDEX = 4


_DRAUGHTS = {
    "ballast": Draught.BALLAST,
    "design_draught": Draught.DESIGN,
    "summer": Draught.SUMMER,
    "scantling": Draught.SUMMER,
    "eedi_draught": Draught.INDEX,
}
_DRAUGHT_NAMES = {
    Draught.BALLAST: "the ballast draught",
    Draught.DESIGN: "the design draught",
    Draught.SUMMER: "the summer draught",
}


@dataclass(frozen=True, eq=False)
class Curve:
    series: SpeedSeries
    draught: Draught
    flaws: tuple[str, ...]
    """Why another series of the same draught would go before it."""
    gives_v_ref: bool

    @property
    def is_a_trial(self) -> bool:
        return "trial" in self.series.place.context | self.series.words and not self.series.is_stepped

    @property
    def is_raw(self) -> bool:
        return _MEASURED in self.flaws or _SINGLE_RUNS in self.flaws

    @property
    def rank(self) -> tuple[bool, Draught, bool, int, bool]:
        is_usable = self.draught >= Draught.UNNAMED and _WITH_MARGIN not in self.flaws
        is_a_curve = not self.is_a_trial or bool(self.series.words & _DRAUGHTS.keys())
        return is_usable, self.draught, is_a_curve, -len(self.flaws), self.series.place.role != Role.ENCLOSURE

    @property
    def description(self) -> str:
        of = [f"for {_DRAUGHT_NAMES[self.draught]}"] if self.draught in _DRAUGHT_NAMES else []
        return " ".join([f"the series on page {self.series.points[0][1].span.page}", *of, *self.flaws])


_WITH_MARGIN = "with a sea margin"
_MEASURED = "as measured, before correction"
_SINGLE_RUNS = "of single runs"


def curve_of(series: SpeedSeries, evidence: Evidence) -> Curve:
    if "each" in series.words and evidence.engines > 1:
        series = SpeedSeries(tuple((v, replace(p, value=p.number * evidence.engines)) for v, p in series.points))
    words = series.words
    beside = [other for other in evidence.found.speeds if other.place.block is series.place.block]
    flaws = {
        _WITH_MARGIN: _has_a_margin(series, beside),
        _MEASURED: "measured" in words and "corrected" not in words,
        "before its calibration by the trial": not words & {"corrected", "final"}
        and bool(words & {"predicted", "preliminary"})
        and any(other.words & {"corrected", "final"} for other in beside),
        _SINGLE_RUNS: "weighted" not in words and any("weighted" in other.words for other in beside),
        "of the delivered power": "delivered" in words,
    }
    v_ref, p_me = evidence.fact("v_ref"), evidence.fact("p_me")
    powers = (p_me.number - p_me.half_step, p_me.number + p_me.half_step) if p_me else ()
    gives = v_ref is not None and within(v_ref, (v for power in powers for v in readings_of_curve(series.table, power)))
    return Curve(series, _draught(series, evidence), tuple(flaw for flaw, holds in flaws.items() if holds), gives)


def _has_a_margin(series: SpeedSeries, beside: list[SpeedSeries]) -> bool:
    """A caption more often says that there is no sea margin than that there is one."""
    if any("sea_margin" in each.words for each in beside):
        return "sea_margin" in series.words and "calm" not in series.words
    if len(beside) > 1:
        return any(re.search(r"\+ ?\d\d ?%", label) for label in series.points[0][1].labels)
    caption = series.place.block.caption
    return bool(_MARGIN_INCLUDED.search(caption)) and not re.search(r"(?i)\b(?:no|not|without)\b", caption)


def _draught(series: SpeedSeries, evidence: Evidence) -> Draught:
    """By its own labels, in words or in metres; failing that, by its caption and the text before it."""
    summer, is_container = evidence.number("draught"), _is_container_ship(evidence)
    labels = [label for fact in series.points[0] for label in fact.labels]
    metres = [n.figures for label in labels for n in numbers_in(label) if n.dimension == "length"]
    own = {_DRAUGHTS[word] for word in series.words & _DRAUGHTS.keys()}
    if not own and summer and any(abs(f.value - summer) < _SAME_DRAUGHT for each in metres for f in each):
        own = {Draught.SUMMER}
    siblings = [other for other in evidence.found.speeds if other.place.block is series.place.block]
    if not own and not any(other.words & _DRAUGHTS.keys() for other in siblings):
        own = {_DRAUGHTS[word] for word in series.place.context & _DRAUGHTS.keys()} or _said_before(series, evidence)
    draught = max(own, default=Draught.UNNAMED)
    return Draught.INDEX if draught == Draught.SUMMER and not is_container else draught


def _said_before(series: SpeedSeries, evidence: Evidence) -> set[Draught]:
    """The draught of a trial stands in its report. Text before a curve may speak of the trial that calibrated it."""
    block = series.place.block
    before = (
        p.block
        for p in evidence.found.places[max(block.number - 4, 0) : block.number]
        if p.block.section is block.section
    )
    said = frozenset().union(
        *(evidence.vocabulary.meanings(cell.text) for b in before for row in b.rows for cell in row.cells)
    )
    named_there = {_DRAUGHTS[word] for word in said & _DRAUGHTS.keys()}
    is_a_trial = (
        not series.is_stepped
        and "trial" in series.place.context | series.words
        and not (said | series.place.context) & {"curve"}
    )
    return named_there if is_a_trial or min(named_there, default=0) > Draught.UNNAMED else set()


def _is_container_ship(evidence: Evidence) -> bool:
    return (kind := evidence.fact("ship_type")) is not None and kind.value == "container_ship"


def may_stand(curve: Curve, curves: list[Curve]) -> bool:
    """Whether a series that gives the file's V_ref was allowed. A label must say plainly that it was not."""
    best = curves[0]
    beside = next(other for other in curves if other.series.place.block is curve.series.place.block)
    is_wrong_draught = curve.draught == Draught.SUMMER and best.draught == Draught.INDEX
    has_flaws = set(curve.flaws) - set(beside.flaws) - {"of the delivered power"}
    return curve.rank[0] and not is_wrong_draught and curve.draught == beside.draught and not has_flaws


def points_of(curve: Curve, *, is_guess: bool = False) -> dict[str, Choice]:
    points = {power.number: (speed, power) for speed, power in curve.series.points}
    return rows(
        ("curve_speed", "curve_power"),
        (points[power] for power in sorted(points)),
        curve.description,
        is_guess=is_guess,
    )


def draught_of(fact: Fact, *, own_words: bool = False) -> Draught:
    said = fact.words & _DRAUGHTS.keys() or (frozenset() if own_words else fact.place.context & _DRAUGHTS.keys())
    return max((_DRAUGHTS[word] for word in said), default=Draught.UNNAMED)
