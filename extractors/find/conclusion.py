"""Finds what a file concludes: that the ship complies, or that it does not."""

import re
from collections.abc import Iterator

from extractors.find.facts import Fact, Tie
from extractors.find.passage import NEGATION, Passage
from extractors.outline.cell_kinds import ABSENT
from extractors.vocabulary import Vocabulary

_COMPARISON = re.compile(
    r"(?P<within>≤|<=?|=<|\b(?:below|less than|lower than|under|within|smaller than)\b)|≥|>=?|\b(?:above"
    r"|greater than|higher than|more than|over)\b",
    re.I,
)
_SUBJECT = re.compile(r"\b(?:ship|vessel|she|it|requirements?|regulation|index|result)\b", re.I)
_CONCLUDES = frozenset({"complies", "exceeds", "required", "is_required"})
_UNSURE = frozenset({"conditional", "obligation", "general"})


def conclusion(passage: Passage) -> Iterator[Fact]:
    text = passage.cell.text
    own = passage.vocabulary.meanings(text)
    if not own & _CONCLUDES and passage.answer() is None:
        return
    asked = passage.vocabulary.meanings(" ".join((*passage.label.parts, passage.beside)))
    if own & _UNSURE:
        return
    claim = _comparison(text, passage.vocabulary)
    answer = passage.answer() if not ABSENT.fullmatch(text) else None
    question = next(
        (
            c
            for c in (_comparison(t, passage.vocabulary) for t in (passage.beside, *passage.label.parts))
            if c is not None
        ),
        None,
    )
    if (
        answer is not None
        and (question is not None or asked & {"complies", "conclusion"})
        and not asked & {"csr", "ice_class", "limited"}
    ):
        yield passage.fact(
            "conclusion", answer == (question is not False), (0, len(text)), Tie.PLAIN, "answers the comparison"
        )
        return
    about_index = bool(own & {"eexi", "eedi", "is_required", "is_attained"})
    labelled = "conclusion" in own | asked or question is not None or "conclusion" in passage.place.context
    for hit in reversed(passage.hits):
        if hit.meanings[0] in ("complies", "exceeds") and (
            labelled or about_index or _SUBJECT.search(text) or text.isupper()
        ):
            if (
                re.search(r"(?i)NOx|tie|ISO|minimum prop|MEPC\.335|calculat\w+ (?:is |was )?in compl", text)
                and not about_index
            ):
                continue
            holds = (hit.meanings[0] == "complies") != bool(
                NEGATION.search(text[: hit.start].rpartition(" and ")[2].rpartition(",")[2])
            )
            is_question = (
                passage.place.quote != text
                and not passage.beside
                and bool(passage.place.quote)
                and len(text) < 40
                and not passage.label.headers
            )
            if not is_question and not text.endswith("?"):
                yield passage.fact(
                    "conclusion", holds, hit[1:], Tie.PLAIN if labelled else Tie.LOOSE, "states the outcome"
                )
                return
    if claim is not None:
        answered = re.search(r"[:?]\s*(?=\w+\W*$)", text)
        is_denied = answered is not None and passage.answer(answered.end()) is False
        tie = Tie.LOOSE if passage.place.quote.strip() == text.strip() else Tie.GUESS
        yield passage.fact("conclusion", claim != is_denied, (0, len(text)), tie, "compares attained with required")


def _comparison(text: str, vocabulary: Vocabulary) -> bool | None:
    """Whether a text such as `Attained EEXI ≤ Required EEXI` claims compliance."""
    sign = _COMPARISON.search(text)
    if not sign:
        return None
    left, right = vocabulary.meanings(text[: sign.start()]), vocabulary.meanings(text[sign.end() :])
    attained, required = {"attained", "is_attained"}, {"required", "is_required"}
    holds = bool(sign["within"]) != bool(re.search(r"(?i)\bnot?\s+(?:be\s+)?$", text[: sign.start()]))
    if left & attained and right & required:
        return holds
    return not holds if left & required and right & attained else None
