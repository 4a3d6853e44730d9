"""What a scanner adds to a page."""

from extractors.layout import lay_out
from extractors.outline import outline_of
from extractors.outline.blocks import Kind
from extractors.page import Document, Page, Word


def word(text, x, y):
    return Word(text, x, y, x + 5 * len(text), y + 10, y + 8, 10, source="ocr")


def texts(*words):
    return [row.text for row in lay_out(Document((Page(1, 595, 842, words),)))]


def test_the_shadow_of_the_papers_edge_is_no_cell():
    assert texts(word("1", 1, 300), word("HFO", 70, 300), word("2,100", 200, 300)) == ["HFO 2,100"]


def test_a_speck_before_a_figure_is_dropped_but_not_the_point_of_a_figure_cut_in_two():
    assert texts(word(".75", 70, 300), word("173.2", 200, 300)) == ["75 173.2"]
    assert ".75" in texts(word("14", 70, 300), word(".75", 81, 300))[0]


def test_a_running_head_is_known_on_a_sheet_that_lay_lower():
    def page(number, top):
        head = (word("Technical", 70, top), word("file", 120, top), word("drawing", 145, top))
        return Page(number, 595, 842, (*head, word(f"Sentence{'abcde'[number - 1]}", 70, 400)))

    pages = [page(number, 25) for number in range(1, 5)] + [page(5, 43)]
    blocks = outline_of(lay_out(Document(tuple(pages))))
    assert [block.page for block in blocks if block.kind == Kind.FURNITURE] == [1, 2, 3, 4, 5]
