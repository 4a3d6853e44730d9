"""Small pages built by hand."""

from extractors.layout import lay_out
from extractors.page import Document, Page, Rule
from extractors.reading.glyphs import upright_word


def put(text, x, baseline, size=10.0, bold=False):
    """The words of a text in which every glyph is half the size wide, and a space half of that."""
    words = []
    for part in text.split():
        words.append(upright_word(part, x, x + 0.5 * size * len(part), baseline, size, bold))
        x = words[-1].x1 + 0.25 * size
    return words


def across(x0, x1, y):
    return [Rule(x0, y, x1, y)]


def frame(x0, y0, x1, y1):
    return [Rule(x0, y0, x1, y0), Rule(x0, y1, x1, y1), Rule(x0, y0, x0, y1), Rule(x1, y0, x1, y1)]


def page_of(*parts, **fields):
    things = [thing for part in parts for thing in part]
    rules = tuple(thing for thing in things if isinstance(thing, Rule))
    return Page(1, 595, 842, tuple(thing for thing in things if not isinstance(thing, Rule)), rules, **fields)


def rows_of(*parts, **fields):
    return lay_out(Document((page_of(*parts, **fields),)))


def texts_of(*parts, **fields):
    return [" | ".join(cell.text for cell in row.cells) for row in rows_of(*parts, **fields)]
