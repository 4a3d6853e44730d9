"""Where a page shows text that its text layer does not hold: bad fonts, pictures and outlines."""

import re
from collections import defaultdict
from collections.abc import Sequence

from extractors.reading.drawn import Drawn, Span
from extractors.reading.geometry import area, around, common, grown, holds, middle, touches
from extractors.reading.pdf import PdfPage
from extractors.reading.picture_kinds import PREVIEW_DPI, Shows, is_coloured, what_it_shows
from extractors.reading.symbol_font import is_symbol_font
from verify.report import Box

_UNMAPPED = re.compile(r"[\x00-\x08\x0e-\x1f\x7f-\x9f\ue000-\uf8ff\ufffd]")
_RARE_SIGNS = re.compile(r"""[!"#$&'*;?@\\^`{|}~¡-¯À-ÖØ-öø-ÿ]""")
_LETTER_PAIR = re.compile(r"(?=([a-z]{2}))")
_PICTOGRAM_FONT = re.compile(r"dings|dingbat|awesome|icon|emoji|cmex|extra|opensymbol|barcode", re.IGNORECASE)
# Most neighbouring letters in a language written in Latin script pair a vowel with a consonant.
_COMMON_PAIRS = frozenset(
    a + b for consonant in "cdhlmnprst" for vowel in "aeio" for a, b in ((consonant, vowel), (vowel, consonant))
) | {"th", "nd", "st", "nt", "ng", "ch", "ee", "ex", "xi", "kw", "mc", "cr", "sf", "fc", "ef", "ve", "ou", "ur"}

_MARGIN = 0.12
"""The share of the page's height, at the top and at the bottom, in which logos and letterheads stand."""
# In points.
_NARROWEST_TEXT = 100
_LARGEST_LOGO = (240, 130)
_CHART_LABELS = 45
_FEW_GLYPHS = 200


def garbled_fonts(spans: Sequence[Span]) -> set[str]:
    """The fonts whose glyphs are not mapped to characters, or are mapped to nonsense."""
    samples: dict[str, list[int]] = defaultdict(list)
    for span in spans:
        sample = samples[span["font"]]
        if len(sample) < 400:
            sample += [glyph[0] if 0 <= glyph[0] <= 0x10FFFF else 0xFFFD for glyph in span["chars"][:400]]
    return {
        font
        for font, sample in samples.items()
        if not is_symbol_font(font) and not _PICTOGRAM_FONT.search(font) and is_garbled("".join(map(chr, sample)))
    }


def is_garbled(text: str) -> bool:
    glyphs = len(text) - text.count(" ")
    unmapped = len(_UNMAPPED.findall(text))
    if unmapped >= 3 and unmapped > 0.1 * glyphs:
        return True
    rare = _RARE_SIGNS.findall(text)
    if len(set(rare)) >= 5 and len(rare) > 0.3 * glyphs:
        return True
    pairs = _LETTER_PAIR.findall(text.lower())
    return len(set(pairs)) >= 40 and sum(pair in _COMMON_PAIRS for pair in pairs) < 0.25 * len(pairs)


def is_scan(drawn: Drawn, shown: Sequence[Span]) -> bool:
    """Whether the page is a picture, with at most a few words, such as a page number, added as text."""
    if drawn.too_heavy:
        return True
    sheet = (0.0, 0.0, drawn.width, drawn.height)
    covered = sum(area(common(picture.box, sheet)) for picture in drawn.pictures)
    glyphs = sum(len(span["chars"]) for span in shown)
    return covered > 0.85 * area(sheet) and glyphs < _FEW_GLYPHS


def sort_pictures(page: PdfPage, shown: Sequence[Span]) -> tuple[list[Box], list[Box]]:
    """The pictures of a table, a formula or a paragraph, and those of a chart or a schematic."""
    drawn = page.drawn
    sheet = (0.0, 0.0, drawn.width, drawn.height)
    body = _body(drawn) if shown else sheet
    texts, drawings = [], []
    for box in _merged([common(picture.box, sheet) for picture in drawn.pictures], 1.0):
        part = common(box, body)
        width, height = part[2] - part[0], part[3] - part[1]
        if width < 12 or height < 6 or area(part) < 0.5 * area(box):
            continue
        in_line = height < 30 and _stands_in_a_line(box, shown)
        if not in_line and width < _NARROWEST_TEXT:
            continue
        on_it = sum(holds(box, *glyph[2]) for span in shown if touches(span["bbox"], box) for glyph in span["chars"])
        shows = what_it_shows(page.preview(box, PREVIEW_DPI, text=not on_it), in_line=in_line)
        may_be_logo = not in_line and width < _LARGEST_LOGO[0] and height < _LARGEST_LOGO[1]
        if shows is Shows.TEXT and not (may_be_logo and _is_logo(page, box)):
            texts.append(box)
        elif shows is Shows.DRAWING and not on_it:
            drawings.append(box)
    return texts, drawings


def _is_logo(page: PdfPage, box: Box) -> bool:
    return is_coloured(page.preview_in_colour(box, PREVIEW_DPI / 2))


def _body(drawn: Drawn) -> Box:
    return 0.0, _MARGIN * drawn.height, drawn.width, (1 - _MARGIN) * drawn.height


def _stands_in_a_line(box: Box, shown: Sequence[Span]) -> bool:
    """Whether text of about the box's height stands to its left, as a label does."""
    level, height = middle(box)[1], box[3] - box[1]
    return any(
        glyph[3][1] < level < glyph[3][3] and glyph[3][2] <= box[0] + 1
        for span in shown
        if span["bbox"][1] < level < span["bbox"][3] and height < 2.5 * span["size"]
        for glyph in span["chars"]
    )


def outlined_text(drawn: Drawn, shown: Sequence[Span], plots: Sequence[Box]) -> list[Box]:
    """Where filled curves stand in rows like letters: text that was converted to outlines. Not a chart's labels."""
    letters = [
        (shape["rect"], len(shape["items"]))
        for shape in drawn.shapes
        if shape["type"] in ("f", "fs")
        and _may_be_letters(shape["rect"], shape["items"])
        and not any(touches(grown(plot, _CHART_LABELS), shape["rect"]) for plot in plots)
    ]
    if not letters:
        return []
    if not shown:
        return [(0.0, 0.0, drawn.width, drawn.height)] if sum(parts for _, parts in letters) > 60 else []
    runs: list[tuple[Box, set[int], int]] = []
    for box, parts in letters:
        if runs and touches(grown(box, min(12.0, box[3] - box[1])), runs[-1][0]):
            last, kinds, total = runs.pop()
            runs.append((around(last, box), kinds | {parts}, total + parts))
        else:
            runs.append((box, {parts}, parts))
    # The markers of a chart are all alike, and letters are not.
    words = [
        (box, total) for box, kinds, total in runs if (len(kinds) > 1 or total > 40) and touches(box, _body(drawn))
    ]
    is_much = sum(total for _, total in words) > 600
    return [grown(box, 4.0) for box, _ in words if is_much or _stands_in_a_line(box, shown)]


def _may_be_letters(box: Box, items: Sequence[tuple[object, ...]]) -> bool:
    if len(items) < 6 or all(item[0] == "re" for item in items):
        return False
    width, height = box[2] - box[0], box[3] - box[1]
    return len(items) > 200 or (2.5 < height < 24 and width < height * len(items) / 6)


def _merged(boxes: list[Box], reach: float) -> list[Box]:
    """Touching boxes as one, since a picture is often stored in strips."""
    merged: list[Box] = []
    for box in boxes:
        if not area(box):
            continue
        while other := next((other for other in merged[-50:] if touches(grown(box, reach), other)), None):
            merged.remove(other)
            box = around(box, other)
        merged.append(box)
    return merged
