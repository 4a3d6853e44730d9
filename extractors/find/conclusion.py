"""Finds what a file concludes: that the ship complies, or that it does not."""

import re
from collections.abc import Iterator

from extractors.find.kinds import ABSENT
from extractors.find.mention import Mention, Tier
from extractors.find.passage import NEGATION, Passage
from extractors.vocabulary import Hit

_COMPARISON = re.compile(
    r"(?P<within>≤|<=?|=<|\b(?:below|less than|lower than|under|within|smaller than)\b)|≥|>=?|\b(?:above"
    r"|greater than|higher than|more than|over)\b",
    re.I,
)
_SUBJECT = re.compile(r"\b(?:ship|vessel|she|it|requirements?|regulation|index|result)\b", re.I)
_CONCLUDES = frozenset({"complies", "exceeds", "required", "is_required"})
_UNSURE = frozenset({"conditional", "obligation", "general"})


class Conclusion(Passage):
    def mentions(self, hits: tuple[Hit, ...]) -> Iterator[Mention]:
        text = self.cell.text
        own = self.vocabulary.meanings(text)
        if not own & _CONCLUDES and self._answer() is None:
            return
        asked = self.vocabulary.meanings(" ".join((*self.label.parts, self.beside)))
        if own & _UNSURE:
            return
        claim = self._comparison(text)
        answer = self._answer() if not ABSENT.fullmatch(text) else None
        question = next((c for c in map(self._comparison, (self.beside, *self.label.parts)) if c is not None), None)
        if (
            answer is not None
            and (question is not None or asked & {"complies", "conclusion"})
            and not asked & {"csr", "ice_class", "limited"}
        ):
            yield self._mention(
                "conclusion", answer == (question is not False), (0, len(text)), Tier.LABELLED, "answers the comparison"
            )
            return
        about_index = bool(own & {"eexi", "eedi", "is_required", "is_attained"})
        labelled = "conclusion" in own | asked or question is not None or "conclusion" in self.setting.section
        for hit in reversed(hits):
            if hit.meanings[0] in ("complies", "exceeds") and (
                labelled or about_index or _SUBJECT.search(text) or text.isupper()
            ):
                if (
                    re.search(r"(?i)NOx|tier|ISO|minimum prop|MEPC\.335|calculat\w+ (?:is |was )?in compl", text)
                    and not about_index
                ):
                    continue
                holds = (hit.meanings[0] == "complies") != bool(
                    NEGATION.search(text[: hit.start].rpartition(" and ")[2].rpartition(",")[2])
                )
                is_question = (
                    self.setting.quote != text
                    and not self.beside
                    and bool(self.setting.quote)
                    and len(text) < 40
                    and not self.label.headers
                )
                if not is_question and not text.endswith("?"):
                    yield self._mention(
                        "conclusion", holds, hit[1:], Tier.LABELLED if labelled else Tier.LOOSE, "states the outcome"
                    )
                    return
        if claim is not None:
            trailing = self._answer(found.end()) if (found := re.search(r"[:?]\s*(?=\w+\W*$)", text)) else None
            stands_alone = self.setting.quote.strip() == text.strip() or (
                not self.label.parts and not self.setting.column
            )
            tier = Tier.LOOSE if stands_alone and self.setting.quote.strip() == text.strip() else Tier.GUESS
            yield self._mention(
                "conclusion", claim == (trailing is not False), (0, len(text)), tier, "compares attained with required"
            )

    def _comparison(self, text: str) -> bool | None:
        """Whether a text such as `Attained EEXI ≤ Required EEXI` claims compliance."""
        sign = _COMPARISON.search(text)
        if not sign:
            return None
        left, right = self.vocabulary.meanings(text[: sign.start()]), self.vocabulary.meanings(text[sign.end() :])
        attained, required = {"attained", "is_attained"}, {"required", "is_required"}
        holds = bool(sign["within"]) != bool(re.search(r"(?i)\bnot?\s+(?:be\s+)?$", text[: sign.start()]))
        if left & attained and right & required:
            return holds
        return not holds if left & required and right & attained else None
