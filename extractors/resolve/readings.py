"""From facts to the readings of a report: where each stands on its page, and whether its print is certain."""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property

from extractors.find.facts import Fact, Span
from extractors.page import Page, Word
from extractors.resolve.standing import Standing
from verify.quantities import QUANTITIES
from verify.report import Box, Reading, Stated

_TELLING_DIGITS = 5
_MOST_OTHERS = 40
_LONGEST_QUOTE = 300


@dataclass(frozen=True)
class Citer:
    pages: Mapping[int, Page]
    confirmed: frozenset[Span] = frozenset()
    """The figures of the workings that close, which shows that their digits were read rightly."""

    def box(self, span: Span) -> Box:
        marks = span.cell.marks_in(span.start, span.end) or span.cell.marks[:1]
        page = self.pages.get(span.page)
        boxes = []
        for start, end, _, word in (mark for mark in marks if mark.page == marks[0].page):
            # Glyph widths are not kept, so a part of a word is boxed by its share of the letters, with some to spare.
            step = (word.x1 - word.x0) / max(end - start, 1)
            spare = 0.6 * step if page else 0
            left, right = word.x0 + (span.start - start) * step - spare, word.x0 + (span.end - start) * step + spare
            boxes.append((max(left, word.x0), word.y0, min(right, word.x1), word.y1))
        left_edges, tops, right_edges, bottoms = zip(*boxes or [(0, 0, 0, 0)], strict=True)
        box = min(left_edges), min(tops), max(right_edges), max(bottoms)
        return page.shown_box(box) if page else box

    def reading(self, fact: Fact) -> Reading:
        spans = [each.span for each in (fact, *fact.parts)]
        words = [mark.word for span in spans for mark in span.cell.marks_in(span.start, span.end)]
        is_figure = isinstance(fact.value, float) or fact.name == "imo_number"
        unsure = [word for word in words if not word.certain and is_figure and fact.span not in self.confirmed]
        unsure = [word for word in unsure if not self._is_read_again(word)]
        other = next((word.other_reading for word in unsure if word.other_reading), None)
        base = fact.name.partition(".")[0]
        return Reading(
            value=fact.value,
            unit=QUANTITIES[base].unit if base in QUANTITIES else "",
            text=fact.text,
            page=fact.span.page,
            bbox=self.box(fact.span),
            source=words[0].source if words else "text",
            certain=not unsure and fact.other_value is None,
            half_step=fact.half_step,
            converted=fact.converted,
            other_reading=other or (None if fact.other_value is None else f"{fact.other_value:g}"),
            quote=fact.place.quote[:_LONGEST_QUOTE],
        )

    @cached_property
    def _sure_words(self) -> set[str]:
        return {word.text for page in self.pages.values() for word in page.words if word.certain}

    def _is_read_again(self, word: Word) -> bool:
        """A long figure is hardly misread as just the one that stands elsewhere in the file."""
        digits = re.sub(r"\D", "", word.text).strip("0")
        is_struck = any(each.word == word for page in self.pages.values() for each in page.amendments)
        return (
            word.source == "ocr" and len(digits) >= _TELLING_DIGITS and not is_struck and word.text in self._sure_words
        )

    def stated(self, used: Fact, others: list[tuple[Fact, Standing]]) -> Stated:
        first = self.reading(used)
        agreeing = [
            self.reading(f)
            for f, standing in others[: 3 * _MOST_OTHERS]
            if standing == Standing.AGREES and f.span != used.span and f.agrees_with(used)
        ]
        same = [each for each in agreeing if each.value == first.value and each.bbox != first.bbox]
        # OCR hardly misreads one figure the same way in two places.
        is_repeated = bool(same) and first.source == "ocr" and used.other_value is None
        certain = first.certain or is_repeated or any(each.certain for each in same)
        rivals = [
            reading if standing == Standing.CONTRADICTS else reading.model_copy(update={"certain": False})
            for fact, standing in others
            if standing in (Standing.CONTRADICTS, Standing.MAY_CONTRADICT)
            for reading in [self.reading(fact)]
        ]
        kept = (*rivals, *(each for each in agreeing if each.certain))[:_MOST_OTHERS]
        other_reading = None if certain else first.other_reading
        return Stated(**{**dict(first), "certain": certain, "other_reading": other_reading, "others": kept})
