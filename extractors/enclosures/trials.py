"""The reader of a sea-trial report: each speed with the powers that go with it, and how far it is corrected."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from extractors.enclosures.figures import Figure
from extractors.find.facts import Fact
from extractors.vocabulary import Vocabulary
from verify.documents.papers import Stage
from verify.rules.power import CONTAINER_PERCENT

_NOT_THE_SHIPS_SPEED = re.compile(
    r"(?i)wind|current|tid(?:e|al)|contract|guarant|specifi|sea margin|service speed|differen|deviation|loss|margin"
    r"|correction(?!s? (?:for|to|appl))|astern|rpm|revolution|shaft speed|engine speed|propeller"
)
_CORRECTED = re.compile(
    r"(?i)(?<!un)(?<!not )correct(?:ed)|\bcorr\b|after (?:all )?correction|ideal|calm|no wind|final|analy[sz]ed"
    r"|ISO ?15016|still water|result|修正"
)
_UNCORRECTED = re.compile(
    r"(?i)uncorrect|not correct|before correct|measured|observed|over (?:the )?ground|\bSOG\b|GPS"
)
_MEAN = re.compile(r"(?i)\bmean|averag|\bavg\b|\bMoM\b|平均")
_ONE_RUN = re.compile(r"(?i)\brun\b|heading|course")
_BALLAST = re.compile(r"(?i)ballast")
_LADEN = re.compile(
    rf"(?i)summer|scantling|full(?:y)?[ -]load|laden|loaded|EE[XD]I|design (?:load )?dra|{CONTAINER_PERCENT} ?%"
)
_CONDITION = re.compile(r"(?i)condition|draught|draft|loading")
_PREDICTED = re.compile(r"(?i)predict|model test|tank test")


class TrialPoint(NamedTuple):
    speed: Fact
    powers: tuple[Fact, ...]
    """The likeliest first."""
    stage: Stage
    in_ballast: bool


def trial_points(figures: list[Figure], text: str, vocabulary: Vocabulary) -> Iterator[TrialPoint]:
    """Whatever their columns are called, plain speeds beside a mean or a corrected one are the runs behind it."""
    points = list(_points(figures, text, vocabulary))
    worked_up = {point.speed.place.block for point in points if point.stage in (Stage.MEAN, Stage.CORRECTED)}
    for point in points:
        is_a_run = point.stage == Stage.UNSAID and point.speed.place.block in worked_up
        yield point._replace(stage=Stage.RUN) if is_a_run else point


def _points(figures: list[Figure], text: str, vocabulary: Vocabulary) -> Iterator[TrialPoint]:
    powers = [(f, fact) for f in figures if f.dimension == "power" and (fact := f.as_fact("trial_power", 200, 150_000))]
    powers = [(figure, fact) for figure, fact in powers if not re.search(r"(?i)correction|added|ΔP", figure.label)]
    conditions = [line for line in text.splitlines() if _CONDITION.search(line) and not re.search("(?i)contract", line)]
    was_in_ballast = any(map(_BALLAST.search, conditions))
    for figure in figures:
        is_a_speed = figure.dimension == "speed" or (
            not figure.unit and not figure.is_in_prose and "speed" in vocabulary.meanings(figure.label)
        )
        label = re.sub(r"(?i)(?:corrected|correction|after|no|without|zero)\b[^|]*", "", figure.label)
        if not is_a_speed or _NOT_THE_SHIPS_SPEED.search(label) or _PREDICTED.search(figure.label):
            continue
        if speed := figure.as_fact("trial_speed", 6, 45):
            stage = _stage(figure)
            nearest = next((t for t in (*figure.labels, *figure.titles) if _BALLAST.search(t) or _LADEN.search(t)), "")
            in_ballast = not _LADEN.search(nearest) if nearest else was_in_ballast
            yield TrialPoint(speed, _powers_beside(figure, stage, powers), stage, in_ballast)


def _stage(figure: Figure) -> Stage:
    if _CORRECTED.search(figure.label):
        return Stage.CORRECTED
    is_mean = bool(_MEAN.search(figure.label))
    if _UNCORRECTED.search(figure.label):
        return Stage.MEAN if is_mean else Stage.RUN
    if _CORRECTED.search(figure.place.quote if figure.is_in_prose else figure.group):
        return Stage.CORRECTED
    headers = " ".join(row.text for row in figure.place.block.rows[:2])
    if not is_mean and not figure.is_in_prose and _ONE_RUN.search(headers):
        return Stage.RUN
    is_among_results = any(_CORRECTED.search(title) for title in figure.titles)
    has_a_corrected_twin = re.search(r"(?i)corrected|corr\.", " ".join(row.text for row in figure.place.block.rows))
    if is_among_results and not has_a_corrected_twin:
        return Stage.CORRECTED
    return Stage.MEAN if is_mean else Stage.UNSAID


def _powers_beside(speed: Figure, stage: Stage, powers: list[tuple[Figure, Fact]]) -> tuple[Fact, ...]:
    """In its row or sentence, else in its column, else in its paragraph or short table."""
    here = speed.place
    near = [(figure, fact) for figure, fact in powers if figure.place.block is here.block]
    beside = (
        [each for each in near if each[0].place.row == here.row]
        or [each for each in near if each[0].place.column == here.column and here.column is not None]
        or near
    )

    def unlikeness(each: tuple[Figure, Fact]) -> tuple[bool, bool, bool, int]:
        figure, fact = each
        is_a_rating = bool(re.search(r"(?i)^[^%]*\b[SC]?MCR|rated", figure.label))
        is_corrected = bool(_CORRECTED.search(f"{figure.label} {figure.group}"))
        distance = abs(figure.place.row - here.row)
        return is_a_rating, fact.converted, is_corrected != (stage == Stage.CORRECTED), distance

    return tuple(fact for _, fact in sorted(beside, key=unlikeness))
