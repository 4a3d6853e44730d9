"""A document's parts, their sections and roles, and what a table says of each cell."""

import pymupdf
import pytest

from extractors.extract import extract
from extractors.find.facts import Role
from extractors.find.roles import places_of
from extractors.layout import lay_out
from extractors.outline import outline_of
from extractors.outline.blocks import Kind
from extractors.outline.cell_kinds import Holds
from extractors.outline.grid import entries_of
from extractors.page import Document
from extractors.reading import read_document
from extractors.vocabulary import load_vocabulary


def blocks_of(text):
    return outline_of(lay_out(Document(text=text)))


def test_a_block_knows_the_sections_round_it():
    blocks = blocks_of("# 1 Machinery\n\n## 1.1 Main engine\n\nMCR | 9000 kW\nSets | 1\n\n# 2 Speed\n\nShe is slow.")
    assert [block.kind for block in blocks] == [Kind.HEADING, Kind.HEADING, Kind.TABLE, Kind.HEADING, Kind.PARAGRAPH]
    assert [section.title for section in blocks[2].section.lineage()] == ["1.1 Main engine", "1 Machinery"]
    assert [section.title for section in blocks[4].section.lineage()] == ["2 Speed"]


def test_a_sentence_that_cites_an_appendix_opens_none():
    text = "# 1 Data\n\nAppendix A is enclosed.\n\nShe is slow.\n\n# Appendix A Shop test\n\nThe engine ran well."
    paragraphs = [block for block in blocks_of(text) if block.cell.text.startswith(("She", "The"))]
    assert [block.section.is_appendix for block in paragraphs] == [False, True]


def test_a_table_of_small_whole_numbers_is_no_list_of_contents():
    factors = "".join(f"Correction factor | f_{letter} | 1\n" for letter in "jiclw") + "Generator sets | n | 3"
    assert [block.kind for block in blocks_of(factors)] == [Kind.TABLE]


def test_a_cell_has_its_row_its_column_and_its_unit():
    table = blocks_of("Item | Unit | Before | After\nPower | kW | 9000 | 6000\nSpeed | kn | 14.1 | 12.3")[0]
    values = {entry.cell.text: entry for entry in entries_of(table) if entry.holds == Holds.VALUE}
    assert (values["6000"].beside, values["6000"].above) == (("Power",), ("After",))
    assert (values["14.1"].above, values["14.1"].unit.dimension) == (("Before",), "speed")


@pytest.mark.parametrize(
    ("text", "role"),
    [
        ("# Ship particulars\n\nDeadweight | 70000 t\nMCR | 9000 kW", Role.DATA),
        ("# Calculation\n\nP_ME | 6750 kW\nP_AE | 450 kW", Role.CALCULATION),
        ("# Sensitivity\n\nP_ME | 6750 kW\nP_AE | 450 kW", Role.STUDY),
        ("Rev. | Date | Change\nA | 2022-01-05 | First issue\nB | 2022-03-01 | New speed", Role.REVISIONS),
        ("Type | a | c\nBulk carrier | 961.79 | 0.477\nTanker | 1218.80 | 0.488", Role.RULES),
        ("Tanker | Phase 0 | Phase 1 | Phase 2\nReduction | 0 | 10 | 20", Role.RULES),
        (
            "CSR | Common Structural Rules\nEPL | Engine power limitation\n"
            "MCR | Maximum continuous rating\nOMM | Onboard management manual",
            Role.GLOSSARY,
        ),
    ],
)
def test_a_table_has_the_role_of_its_title_or_its_shape(text, role):
    assert list(places_of(blocks_of(text), load_vocabulary()))[-1].role == role


def test_digits_that_wrap_in_a_narrow_box_are_one_figure(tmp_path):
    pdf = pymupdf.open()
    page = pdf.new_page()
    rows = [("Speed (kn)", "17", "18", "19"), ("Power (kW)", "1513\n0", "1803\n5", "2131\n7")]
    edges = (50, 130, 162, 194, 226)
    for top, row in zip((200, 230), rows, strict=True):
        for left, right, text in zip(edges, edges[1:], row, strict=False):
            page.draw_rect((left, top, right, top + 30), width=0.5)
            page.insert_text((left + 4, top + 12), text, fontsize=10, lineheight=1.2)
    pdf.save(tmp_path / "table.pdf")
    stated = extract(read_document(tmp_path / "table.pdf"), load_vocabulary()).submission.stated
    assert [stated[f"curve_power.{n}"].value for n in (1, 2, 3)] == [15130, 18035, 21317]
