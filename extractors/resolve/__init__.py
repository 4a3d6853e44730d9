"""Resolve: from mentions to a Submission. The order of the steps lives here."""

from collections.abc import Mapping
from dataclasses import dataclass

from extractors.find import Found
from extractors.find.mention import Mention
from extractors.page import Document
from extractors.resolve import curve, engines, fuels, particulars, remarks, screening, what_if
from extractors.resolve.choice import Chooser
from extractors.resolve.strays import find_strays
from extractors.vocabulary import Vocabulary
from verify.report import Reading
from verify.submission import Submission


@dataclass(frozen=True)
class Extraction:
    submission: Submission
    is_technical_file: bool
    guessed: frozenset[str]
    """Quantities that no plain label names. They may pass a file whose sums then agree, but may not accuse it."""
    mentions: tuple[Mention, ...]
    strays: Mapping[str, Reading]
    """Loosely labelled figures, and those inside a working, that differ from the stated value."""


def resolve(found: Found, document: Document, vocabulary: Vocabulary) -> Extraction:
    mentions = found.mentions
    screening.screen(mentions)
    screening.mark_untitled_appendices(mentions)
    screening.set_aside_engines_in_appendices(mentions)
    notes = screening.choose_calculation(mentions)
    index = screening.choose_index(found)
    is_technical_file = screening.is_technical_file(found)
    screening.set_aside_the_other_index(mentions, index)
    particulars.settle_formula_units(mentions)
    mentions += curve.take_curve(mentions)
    mentions += what_if.take_options(mentions, vocabulary)
    fuels.sort_by_fuel(mentions)
    particulars.settle_speed(found, vocabulary)
    particulars.settle_cranes(mentions)
    engines.total_up(mentions)
    particulars.drop_lists(mentions)
    particulars.settle_dates(found, vocabulary)
    particulars.settle_size(mentions)
    particulars.settle_factors(mentions)
    chooser = Chooser(mentions, document.pages)
    chooser.choose_all()
    notes += remarks.page_remarks(document)
    notes += remarks.hidden_text_remarks(document, chooser.stated)
    notes += (remarks.appendix_remark(*differing) for differing in chooser.appendix_differs)
    submission = Submission(index, chooser.stated, tuple(notes))
    strays = find_strays(mentions, chooser.stated, chooser.reading)
    return Extraction(submission, is_technical_file, frozenset(chooser.guessed), tuple(mentions), strays)
