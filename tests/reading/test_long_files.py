from dataclasses import replace

import pytest

from extractors.page import Page
from extractors.reading.appendices import Outline
from extractors.reading.glyphs import upright_word
from fixtures import awkward
from fixtures.scan import Scanner
from tests.reading.page_helpers import numbers

RECORD = ["Engine 4471", "Bed two", "Fuel sample", "Ambient air", "Cooling water", "Exhaust reached 342 C"]
SUMMARY = ["Summary", "Attained EEXI 3.91", "Required EEXI 4.02"]


def page_of(lines):
    words = (
        upright_word(text, 70 + 60 * place, 125 + 60 * place, 90 + 24 * row, 11)
        for row, line in enumerate(lines)
        for place, text in enumerate(line.split())
    )
    return Page(1, 595, 842, tuple(words))


@pytest.mark.parametrize(
    ("pages", "skims"),
    [
        ([awkward.CALCULATION], False),
        ([awkward.CALCULATION, ["Appendix A", *RECORD]], True),
        ([awkward.CALCULATION, RECORD, RECORD], True),
        ([awkward.CALCULATION, ["Appendix A"], ["Speed-power table", "12 kn 5100 kW"]], False),
        ([["Contents", "Appendix A"], SUMMARY, RECORD, RECORD], False),
        ([RECORD] * 11, False),
        ([RECORD] * 12, True),
    ],
    ids=["just ended", "heading", "no heading", "table runs on", "summary first", "undecided", "another document"],
)
def test_when_skimming_begins(pages, skims):
    assert (Outline().skim_after([page_of(lines) for lines in pages]) is not None) == skims


def test_a_running_header_does_not_make_every_page_matter():
    header = "EEXI calculation, page {}"
    pages = [[header.format(1), "Cover"], [header.format(2), *awkward.CALCULATION[1:]], [header.format(3), "Annex 1"]]
    skim = Outline().skim_after([page_of(lines) for lines in pages])
    assert not skim.matters(page_of([header.format(4), *RECORD]).words)
    assert not skim.matters(page_of(["Consumer Rated power"]).words)  # "errat" across two words
    assert skim.matters(page_of([header.format(4), "Revised attained EEXI"]).words)


@pytest.mark.ocr
def test_scanned_appendices_are_skimmed_alike_on_any_number_of_cores(read):
    document = awkward.text_pages(awkward.CALCULATION, ["Appendix A"])
    document.insert_pdf(Scanner(dpi=150).scan(awkward.text_pages(RECORD, ["Speed-power table", *RECORD], RECORD)))
    steps = []
    alone = read(document, progress=lambda *step: steps.append(step))
    assert [page.status for page in alone.pages] == ["read", "read", "skimmed", "read", "read"]
    assert (numbers(alone.pages[2]), numbers(alone.pages[3])) == ([], ["4471", "342"])
    assert steps == [(done, 5) for done in range(1, 6)]
    assert read(document, jobs=2) == alone


def test_every_page_of_a_text_layer_is_read(read):
    assert {page.status for page in read(awkward.with_appendices(20)).pages} == {"read"}


@pytest.mark.parametrize("head", ["M/E shop test record", "Result of official sea trial", "SFOC (g/kWh)"])
def test_scanned_evidence_is_read_whole_up_to_a_bound(head):
    evidence = page_of([head, *RECORD])
    scanned = replace(evidence, words=tuple(word._replace(source="ocr") for word in evidence.words))
    start = [page_of(awkward.CALCULATION), page_of(["Appendix A"])]
    assert Outline().skim_after(start).matters(scanned.words)
    assert not Outline().skim_after([*start, *[scanned] * 30]).matters(scanned.words)
