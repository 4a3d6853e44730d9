"""Supporting documents: each kind has one small reader, which asks for the few values that it is the authority on."""

import re
from collections.abc import Callable, Iterator, Mapping
from dataclasses import replace

from extractors.enclosures import certified
from extractors.enclosures.figures import Figure, figures_in
from extractors.enclosures.marks import marks_in
from extractors.enclosures.parts import Part
from extractors.enclosures.trials import trial_points
from extractors.find import Found
from extractors.find.facts import Fact
from extractors.find.naming import ENDING
from extractors.find.series import TestPoint, TestSeries
from extractors.resolve.engine_tests import allowed_series, is_corrected
from extractors.resolve.readings import Citer
from extractors.vocabulary import Vocabulary
from verify.documents.papers import Claim, EngineTest, Paper, SpeedPoint, TestedLoad, Weight

_READERS: dict[str, list[Callable[[list[Figure], Vocabulary], Iterator[certified.Given]]]] = {
    "dwt": [certified.weights],
    "eiapp": [certified.rated_power],
    "nox": [certified.rated_power],
    "omm": [certified.power_limit],
    "iee": [certified.indices],
    "trial": [],
    # A document of no known kind may still give one of these, and must not pass unseen.
    "": [certified.weights, certified.power_limit],
}
_SIDES = {
    "me": re.compile(r"(?i:main (?:diesel |propulsion )?engine|propulsion|propeller law)|\bE[23]\b|\bM/E\b"),
    "ae": re.compile(r"(?i:auxiliary (?:diesel |generator )?engine|generat(?:or|ing) (?:engine|set)|genset)|\bD2\b"),
}
_GIVES_AN_INDEX = re.compile(r"(?i)attained\s+(EE[XD]I)(?![^.]*\bnot\b)")
_TEST_FUEL = re.compile(r"(?i)\bfuel(?: oil)? ?(?:type|grade|used|spec|kind|:|  )|test fuel|(?:kind|type) of fuel")


def papers_of(parts: list[Part], found: Found, citer: Citer, vocabulary: Vocabulary) -> list[Paper]:
    """A part that goes on with the document before it is joined to that."""
    joined: list[tuple[Part, Paper]] = []
    for part in parts:
        paper = _paper(part, found, citer, vocabulary)
        if part.is_incidental and not _certifies(paper):
            continue
        if joined and _goes_on(joined[-1][1], paper):
            first = joined.pop()[0]
            whole = replace(first, kind=first.kind or part.kind, places=first.places + part.places)
            joined.append((whole, _paper(whole, found, citer, vocabulary)))
        else:
            joined.append((part, paper))
    return [paper for _, paper in joined]


def _certifies(paper: Paper) -> bool:
    name, least = ("dwt", Weight.FIRM) if paper.kind == "dwt" else ("mcr_lim", Weight.PLAIN)
    return any(claim.weight >= least for claim in paper.claims.get(name, ()))


def _goes_on(before: Paper, after: Paper) -> bool:
    if before.kind != after.kind or after.pages[0] > before.pages[1] + 1 or not after.stands_alone:
        return False
    for name in ("imo_number", "serial"):
        earlier, later = ({mark.value for mark in paper.marks.get(name, ())} for paper in (before, after))
        if earlier and later and earlier.isdisjoint(later):
            return False
    ratings = before.rating, after.rating
    is_other_engine = ratings[0] and ratings[1] and not 0.7 < ratings[0] / ratings[1] < 1.4
    return not is_other_engine and not (before.tests and after.tests and before.side != after.side != "")


def _paper(part: Part, found: Found, citer: Citer, vocabulary: Vocabulary) -> Paper:
    paper = Paper(part.kind or "other", part.pages, part.stands_alone, title=part.title)
    if not part.kind and part.is_a_letter:
        return paper
    facts = [fact for fact in found.facts if fact.place.block in part.blocks]
    needs_figures = part.stands_alone or part.kind != "nox"
    figures = figures_in(part.places) if needs_figures else []
    claims: dict[str, list[Claim]] = {}
    for fact, weight, draught in (each for read in _READERS[part.kind] for each in read(figures, vocabulary)):
        is_aside = vocabulary.meanings(fact.label) & {"aside", "preliminary", "sister"}
        claim = Claim(citer.reading(fact), Weight.LOOK_ALIKE if is_aside else weight, fact.why, draught)
        claims.setdefault(fact.name, []).append(claim)
    marks: dict[str, list[Fact]] = {}
    for mark in marks_in(part.places, facts):
        marks.setdefault(mark.name, []).append(mark)
    paper = replace(paper, claims=claims, marks={name: [*map(citer.reading, own)] for name, own in marks.items()})
    if part.kind in ("nox", "eiapp"):
        paper = replace(paper, side=_side(part), is_of_a_parent="parent" in part.text.lower())
    if part.kind == "iee":
        paper = replace(paper, indices=frozenset(name.upper() for name in _GIVES_AN_INDEX.findall(part.text)))
    if part.kind == "nox":
        tests = [series for series in found.tests if series.first.place.block in part.blocks]
        paper = replace(paper, tests=tuple(_tests(tests, citer)), claims={**claims, **_test_fuel(facts, citer)})
    if part.kind in ("trial", ""):
        points = (
            SpeedPoint(citer.reading(speed), tuple(map(citer.reading, powers[:8])), stage, in_ballast)
            for speed, powers, stage, in_ballast in trial_points(figures, part.text, vocabulary)
        )
        paper = replace(paper, speeds=tuple(points))
    return paper


def _side(part: Part) -> str:
    """A form may print both choices, and then its words say nothing."""
    for text in (part.title, part.text):
        if named := [side for side, pattern in _SIDES.items() if pattern.search(text)]:
            return named[0] if len(named) == 1 else ""
    return ""


def _tests(tests: list[TestSeries], citer: Citer) -> Iterator[EngineTest]:
    liquid = [series for series in tests if not series.first.words & {"gas", "pilot"}]
    allowed = allowed_series(liquid)
    for series in liquid:
        points = tuple(_tested_load(point, citer) for point in series.points)
        is_measured = "measured" in series.first.words and not is_corrected(series)
        yield EngineTest(points, series in allowed, is_measured, ENDING.get(series.first.place.side, ""))


def _tested_load(point: TestPoint, citer: Citer) -> TestedLoad:
    sfc = citer.reading(point.sfc)
    if point.load and not citer.reading(point.load).certain:
        sfc = sfc.model_copy(update={"certain": False})
    return TestedLoad(sfc, point.load.number if point.load else None, point.power.number if point.power else None)


def _test_fuel(facts: list[Fact], citer: Citer) -> Mapping[str, list[Claim]]:
    fuels = [f for f in facts if f.name.startswith("fuel") and _TEST_FUEL.search(f.place.quote)]
    fuels = [fact for fact in fuels if "in_service" not in fact.words and isinstance(fact.value, str)]
    return {"fuel": [Claim(citer.reading(fact), Weight.PLAIN, fact.why) for fact in fuels]} if fuels else {}
