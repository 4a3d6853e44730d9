"""A traced curve becomes the basis of V_ref, unless the outcome would rest on something in doubt."""

import math
import re
from collections.abc import Iterable
from dataclasses import replace
from pathlib import Path

from extractors.find.facts import Fact
from extractors.graphs.choice import Reading, reading_at
from extractors.graphs.conditions import Fit, is_calm
from extractors.graphs.draughts import loading_of
from extractors.graphs.figure import NotReadError, Point, bounds
from extractors.graphs.pages import Search
from extractors.graphs.series import Series
from extractors.graphs.titles import names_knots
from extractors.page import Document
from extractors.reading.geometry import around, grown, move_point
from extractors.vocabulary import Vocabulary
from verify.report import Box, Finding, GraphReading, Stated
from verify.rules.power import LOAD
from verify.submission import Judgement, Submission

_POINTS = 12
_DRAWN_POINTS = 40
_RULER = 0.05
"""In knots: how far a careful person's reading of a graph may be off."""
_NOT_BRAKE_POWER = re.compile(r"(?i)deliver|\bP ?_?D\b|\bDHP\b")
_OF_ONE_ENGINE = re.compile(r"(?i)\bper (?:main )?(?:engine|shaft|prop)|\beach\b")
_WITH_A_MARGIN = re.compile(r"(?i)\b(?:curves?|figure|graph|diagram)\b[^.]{0,80}\b(?:includ|contain)[^.]{0,25}margin")


def with_graph(
    submission: Submission,
    judgement: Judgement,
    document: Document,
    vocabulary: Vocabulary,
    path: Path,
    password: str | None = None,
    facts: Iterable[Fact] = (),
) -> tuple[Submission, GraphReading | None]:
    """`judgement` is the one without the graph, which gives our own P_ME. `facts` tell the ship's draughts."""
    power = judgement.computed.get("p_propulsion") or judgement.computed.get("p_me")
    if power is None or document.text is not None:
        return submission, None
    loading = loading_of(submission, document, facts, vocabulary)
    search = Search(document, loading)
    search.run(path, password)
    if not search.graphs:
        return (_not_read(submission, *search.failures[0]) if search.failures else submission), None
    try:
        reading = reading_at(power.value, search.graphs, loading)
    except NotReadError as error:
        return _not_read(submission, search.graphs[0].page, str(error)), None
    stated = submission.stated["v_ref"]
    if reason := _doubt_about_the_curve(reading, document) or _doubt_about(reading, search, submission, judgement):
        found = f"its curve gives {reading.speed:.2f} ± {reading.doubt:.2f} kn at {reading.power:,.0f} kW, but {reason}"
        return _not_read(submission, reading.graph.page, found), _drawn(reading, stated)
    origins = {**submission.origins, **_origin(reading, submission)}
    return replace(_resting_on(_points(reading), submission), origins=origins), _drawn(reading, stated)


def _resting_on(curve: dict[str, Stated], submission: Submission) -> Submission:
    """The curve replaces whatever table we had doubts about."""
    replaced = {name for name in submission.stated if name.startswith(("curve_", "v_ref_basis"))}
    kept = {name: value for name, value in submission.stated.items() if name not in replaced}
    remarks = (each for each in submission.remarks if (each.code, each.quantity) != ("basis-not-understood", "v_ref"))
    return replace(submission, stated=kept | curve, guessed=submission.guessed - replaced, remarks=tuple(remarks))


def _not_read(submission: Submission, page: int, reason: str) -> Submission:
    finding = Finding(
        code="graph-not-read",
        severity="review",
        quantity="v_ref",
        pages=(page,),
        message=f"The speed-power graph on page {page} does not settle V_ref: {reason}.",
        settle="--set v_ref=VALUE",
    )
    accepted = submission.accepted
    # Whoever accepts the speed unverified has no use for the graph.
    if not accepted.isdisjoint({"unverified-speed", "unverified-speed:v_ref"}):
        accepted |= {finding.code}
    return replace(submission, remarks=(*submission.remarks, finding), accepted=accepted)


def _doubt_about_the_curve(reading: Reading, document: Document) -> str:
    if _OF_ONE_ENGINE.search(reading.graph.plot.power.title):
        return "its axis shows the power of one engine or shaft"
    if is_calm(reading.series.name) or any(each.has_margin for each in reading.graph.series):
        return ""
    text = " ".join(word.text for page in document.pages if page.number == reading.graph.page for word in page.words)
    if any(not re.search(r"(?i)\bno|without|exclu", said) for said in _WITH_A_MARGIN.findall(text)):
        return "the text says that the curves include a margin"
    return ""


def _doubt_about(reading: Reading, search: Search, submission: Submission, judgement: Judgement) -> str:
    stated = submission.stated["v_ref"]
    gap = abs(float(stated.value) - reading.speed) - stated.half_step
    if gap <= reading.doubt:
        attained, required = (judgement.computed.get(name) for name in ("attained", "required"))
        if attained and required:
            just_enough = float(stated.value) * attained.value / required.value
            if abs(just_enough - reading.speed) < reading.doubt:
                return "whether the ship complies lies within that uncertainty"
        return ""
    if gap <= reading.doubt + max(reading.doubt, _RULER):
        return "the stated value is too near to call wrong and too far to call right"
    if _NOT_BRAKE_POWER.search(reading.graph.plot.power.title):
        return "its axis may not show the total brake power"
    if not names_knots(reading.graph.plot.speed.title):
        return "its speed axis names no unit"
    if "ship_type" not in submission.stated or not submission.stated["ship_type"].certain:
        return "which curve applies depends on the ship type"
    if "v_ref_basis" in submission.stated and submission.stated["v_ref_basis"].value != "curve":
        return "the file speaks of another route to V_ref"
    if not submission.stated.keys().isdisjoint({"trial_speed", "trial_power", "v_ref_avg", "mcr_avg"}):
        return "the file also has figures for another route to V_ref"
    other = _curve_that_gives(stated, reading)
    if other and (other.fit == Fit.UNNAMED or (other.fit == Fit.SCANTLING and not other.has_margin)):
        return "the stated value lies on another curve, which may also apply"
    read = {graph.page for graph in search.graphs if any(each.fit > Fit.UNNAMED for each in graph.series)}
    if unread := ({page for page, _ in search.failures} | {graph.page for graph in search.graphs}) - read:
        return f"the stated value may rest on the graph on page {min(unread)}, which we could not read"
    return ""


def _origin(reading: Reading, submission: Submission) -> dict[str, str]:
    """The wrong curve, if one gives the stated speed. A wrong power on the right curve is named by the check."""
    stated, mcr = submission.stated["v_ref"], submission.stated.get("mcr_me")
    if not (other := _curve_that_gives(stated, reading)):
        return {}
    origin = f'is read off the curve "{other.name}" on page {reading.graph.page}, where "{reading.series.name}" applies'
    unlimited = reading.series.speed_at(LOAD * float(mcr.value)) if mcr and "mcr_lim" in submission.stated else None
    if unlimited and abs(unlimited - float(stated.value)) <= stated.half_step + reading.doubt:
        origin = f"is the speed without the power limit, or else {origin}"
    return {"v_ref": origin}


def _curve_that_gives(stated: Stated, reading: Reading) -> Series | None:
    speeds = ((each, each.speed_at(reading.power)) for each in reading.graph.series if each is not reading.series)
    gaps = [(abs(speed - float(stated.value)), each) for each, speed in speeds if speed is not None]
    gap, nearest = min(gaps, key=lambda each: each[0], default=(0.0, None))
    return nearest if gap <= stated.half_step + 1.5 * reading.doubt else None


def _sampled(series: Series, count: int) -> list[tuple[float, float]]:
    low, high = series.points[0][0], series.points[-1][0]
    powers = (min(high, low * (high / low) ** (step / (count - 1))) for step in range(count))
    return [(power, speed) for power in powers if (speed := series.speed_at(power))]


def _shown(reading: Reading, speed: float, power: float) -> Point:
    x, y = move_point(*reading.graph.plot.point(speed, power), reading.graph.figure.to_shown)
    return round(x, 2), round(y, 2)


def _points(reading: Reading) -> dict[str, Stated]:
    """The curve as a table that holds the point at P_ME itself."""
    apart = [point for point in _sampled(reading.series, _POINTS) if abs(point[0] / reading.power - 1) > 0.01]
    stated = {}

    def traced(value: float, unit: str, decimals: int, place: Point) -> Stated:
        return Stated(
            value=round(value, decimals),
            unit=unit,
            text=f"{value:.{decimals}f}",
            page=reading.graph.page,
            bbox=grown((*place, *place), 2.0),
            source="graph",
            quote=f'traced from the curve "{reading.series.name}"',
        )

    for row, (power, speed) in enumerate(sorted([*apart, (reading.power, reading.speed)]), 1):
        place = _shown(reading, speed, power)
        stated[f"curve_speed.{row}"] = traced(speed, "kn", 3, place)
        stated[f"curve_power.{row}"] = traced(power, "kW", 0, place)
    stated["curve_uncertainty"] = traced(reading.doubt, "kn", 3, _shown(reading, reading.speed, reading.power))
    return stated


def _drawn(reading: Reading, stated: Stated) -> GraphReading:
    plot, figure, claimed = reading.graph.plot, reading.graph.figure, float(stated.value)
    (slowest, fastest), lowest = plot.speed.limits, min(plot.power.limits[0], reading.series.points[0][0])
    # The axis may run on past its last number.
    slowest, fastest = min(slowest, reading.series.points[0][1]), max(fastest, reading.series.points[-1][1])

    def down_from(speed: float) -> tuple[Point, Point]:
        return _shown(reading, speed, reading.power), _shown(reading, speed, lowest)

    ends = [plot.point(speed, power) for power, speed in (reading.series.points[0], reading.series.points[-1])]
    x0, y0, x1, y1 = grown(around(plot.box, bounds(ends)), 6 * plot.speed.size)
    names = [
        p
        for label in figure.labels
        if len(label.text) > 3 and label.text in reading.series.name
        for p in label.spine(2)
    ]
    corners = [(x0, y0), (x1, y0), (x0, y1), (x1, y1), *names]
    box: Box = grown(bounds([move_point(*corner, figure.to_shown) for corner in corners]), 8.0)
    return GraphReading(
        page=reading.graph.page,
        bbox=(round(box[0], 1), round(box[1], 1), round(box[2], 1), round(box[3], 1)),
        turn=round(-math.degrees(math.atan2(figure.to_shown[1], figure.to_shown[0])), 2) + 0.0,
        label=reading.series.name,
        power=reading.power,
        speed=reading.speed,
        uncertainty=reading.doubt,
        curve=tuple(_shown(reading, speed, power) for power, speed in _sampled(reading.series, _DRAWN_POINTS)),
        power_line=(_shown(reading, slowest, reading.power), down_from(min(fastest, max(claimed, reading.speed)))[0]),
        speed_line=down_from(reading.speed),
        stated_line=down_from(claimed) if slowest <= claimed <= fastest else None,
    )
