"""The ship's own draught in metres, for curves that have no other name."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import replace

from extractors.find.facts import Fact, Scenario
from extractors.graphs.conditions import SAME_DRAUGHT, Fit, Loading
from extractors.layout.rows import page_to_rows
from extractors.page import Document
from extractors.vocabulary import Vocabulary
from verify.rules.power import CONTAINER_PERCENT
from verify.submission import Submission

_THIS_SHIP = (Scenario.OWN, Scenario.OTHER_LOAD)
_MOST_PAGES = 6
_DRAUGHT = re.compile(r"(?i)dra(?:ugh|f)t")
_FOR_THE_INDEX = re.compile(
    rf"(?i)(?:EE[XD]I (?:dra(?:ugh|f)t|condition)|{CONTAINER_PERCENT} ?% ?(?:of )?(?:the )?(?:DWT|deadweight))"
    rf"(?P<between>(?:[^\d.;]|{CONTAINER_PERCENT} ?%){{0,40}}?)(?P<figure>\d{{1,2}}[.,]\d{{1,2}})(?P<unit> ?m\b)?"
)
_SOMETHING_ELSE = re.compile(r"(?i)design|summer|scantling|ballast|trial|breadth|depth|speed")


def loading_of(submission: Submission, document: Document, facts: Iterable[Fact], vocabulary: Vocabulary) -> Loading:
    kind, summer = submission.stated.get("ship_type"), submission.stated.get("draught")
    by_words = Loading(bool(kind and kind.value == "container_ship"), frozenset(), vocabulary)
    listed: dict[Fit, set[float]] = {fit: set() for fit in Fit}
    for fact in facts:
        if fact.name == "draught" and fact.place.role.speaks_for_the_ship and fact.scenario in _THIS_SHIP:
            listed[by_words.fit(" ".join(fact.labels))].add(fact.number)
    own, scantling = listed[Fit.OWN], listed[Fit.SCANTLING]
    if by_words.is_container_ship or not (own or summer):
        own |= set(_for_the_index(document))
    if summer and not by_words.is_container_ship and (not own or summer.value in own):
        is_another = summer.value in (listed[Fit.OTHER] | listed[Fit.BALLAST]) - own - scantling
        own = set() if is_another else {float(summer.value)}
    is_one = max(own, default=0) - min(own, default=0) < SAME_DRAUGHT
    return replace(by_words, draughts=frozenset(own if is_one else ()), scantling=frozenset(scantling))


def _for_the_index(document: Document) -> Iterator[float]:
    """No rule uses the "EEXI draught" itself, so it is not among the facts."""
    pages = (page for page in document.pages if any(_DRAUGHT.search(word.text) for word in page.words))
    for page in list(pages)[:_MOST_PAGES]:
        text = " ".join(cell.text for row in page_to_rows(page) if not row.in_chart for cell in row.cells)
        for found in _FOR_THE_INDEX.finditer(text):
            is_in_metres = found["unit"] or re.search(r"\bm\b", found["between"])
            is_a_draught = _DRAUGHT.search(text, max(0, found.start() - 30), found.end())
            if is_in_metres and is_a_draught and not _SOMETHING_ELSE.search(found["between"]):
                yield float(found["figure"].replace(",", "."))
