"""The role of each part of a file, told by its title and, since titles vary, by its shape."""

import re
from collections.abc import Iterator

from extractors.find.facts import SIDES, Place, Role, side_in
from extractors.outline.blocks import Block, Kind, Section
from extractors.outline.cell_kinds import is_bare_value
from extractors.outline.furniture import heads_revisions
from extractors.outline.sections import CAPTION
from extractors.vocabulary import Vocabulary
from verify.quantities import FUELS, SHIP_TYPES

_BY_KIND = {Kind.CONTENTS: Role.CONTENTS, Kind.CHART: Role.CHART, Kind.FURNITURE: Role.FURNITURE}
_BY_TITLE = (
    ("revisions", Role.REVISIONS),
    ("glossary", Role.GLOSSARY),
    ("study", Role.STUDY),
    ("rules", Role.RULES),
    ("summary", Role.SUMMARY),
    ("conclusion", Role.SUMMARY),
    ("calculation", Role.CALCULATION),
    ("attained", Role.CALCULATION),
    ("required", Role.CALCULATION),
)
_CONDITIONS = frozenset({
    "trial", "curve", "eedi_draught", "summer", "scantling", "design_draught", "ballast", "sea_margin", "calm",
    "measured", "corrected", "limited", "unlimited", "final", "enclosure",
})  # fmt: skip
_ASIDES = frozenset({"what_if", "sister", "aside", "preliminary", "not_applied"})
_FROM_TITLE = _CONDITIONS | _ASIDES | {
    "calculation", "attained", "is_attained", "required", "is_required", "approximation", "conclusion", "eexi", "eedi",
    "dual", "single", "gas", "pilot", "liquid", "ice_class", "electric_load", "sfc", "tank_volume", "adopted",
}  # fmt: skip
_OPPOSITES = (
    {"limited", "unlimited"},
    {"attained", "is_attained", "required", "is_required"},
    {"eedi_draught", "summer", "scantling", "design_draught", "ballast"},
    {"preliminary", "final"},
)
_SIZE_BAND = re.compile(r"(?i)\d[.,' ]?\d00 ?\w* (?:and|or) (?:above|over|more)|[<≤≥>] ?\d+[.,' ]?\d00|000 ?[-~] ?\d+")
_DATE = re.compile(r"(?=.*20\d\d)(?:[\d\W]|[A-Za-z]{3,9}(?![A-Za-z])){7,18}")
_PHASE = re.compile(r"(?i)phase ?([0-3])\b")
_ABBREVIATION = re.compile(r"(?:[A-Za-z][A-Z_][\w/]{0,8}(?:, )?){1,2}")
_WORDS_ALONE = re.compile(r"(?:\D|_2){12,}")
_FEWEST_ABBREVIATIONS = 4
_FEWEST_PAGES_WITH_COVER = 5


def places_of(blocks: list[Block], vocabulary: Vocabulary) -> Iterator[Place]:
    last_page = max((block.rows[-1].page for block in blocks), default=0)
    first_page = [block for block in blocks if block.page == 1 and block.kind != Kind.FURNITURE]
    measures = re.findall(r"\d ?(?:kW|kn|g/)|\[kW\]|\(kW\)", " ".join(r.text for b in first_page for r in b.rows))
    has_cover = last_page >= _FEWEST_PAGES_WITH_COVER and not measures
    revised: set[Section] = set()
    for block in blocks:
        titles = [title_meanings(section, vocabulary) for section in block.section.lineage()]
        if block.kind in _BY_KIND:
            yield Place(block, _BY_KIND[block.kind])
            continue
        caption = caption_meanings(block.caption, vocabulary)
        role = _by_shape(block, vocabulary) or (_by_title([caption]) if CAPTION.match(block.caption) else None)
        if role in (None, Role.SUMMARY, Role.CALCULATION):
            role = _by_section(block, titles) or role
        if role == Role.REVISIONS and block.section in revised and not _by_shape(block, vocabulary):
            role = None  # The record is one table, and a title block may follow it.
        if role == Role.REVISIONS and block.kind == Kind.TABLE:
            revised.add(block.section)
        if has_cover and block.page == 1 and _by_shape(block, vocabulary) != Role.REVISIONS:
            role = Role.COVER
        yield Place(block, role or Role.DATA, layered([caption, *titles]), _side([caption, *titles]))


def title_meanings(section: Section, vocabulary: Vocabulary) -> frozenset[str]:
    meanings = vocabulary.meanings(section.title)
    is_the_documents_own = meanings & {"eexi", "eedi"} and re.search("file|report|study|sheet", section.title, re.I)
    return meanings & {"calculation"} if is_the_documents_own else meanings


def caption_meanings(caption: str, vocabulary: Vocabulary) -> frozenset[str]:
    """A sentence that merely goes before a table says less of it than its title does."""
    meanings = vocabulary.meanings(caption)
    if caption.endswith(":") or CAPTION.match(caption) or (len(caption) < 90 and not caption.endswith(".")):
        return meanings
    introduces = re.search(r"(?i)\b(?:tab|below|follow)", caption) or len(caption) < 90
    return meanings & (_CONDITIONS - {"limited", "unlimited"} | ({"main", "aux", "crane"} if introduces else set()))


def layered(nearest_first: list[frozenset[str]]) -> frozenset[str]:
    """What several titles say together. Where they name opposites, the nearest one counts."""
    context: frozenset[str] = frozenset()
    for meanings in reversed(nearest_first):
        for opposites in _OPPOSITES:
            context -= opposites if meanings & opposites else set()
        context |= meanings & _FROM_TITLE
    return context


def _side(nearest_first: list[frozenset[str]]) -> str:
    named = next(filter(None, (meanings & set(SIDES) for meanings in nearest_first)), frozenset())
    return "" if {"main", "aux"} <= named else side_in(named)


def _by_title(nearest_first: list[frozenset[str]]) -> Role | None:
    roles = [next((role for word, role in _BY_TITLE if word in meanings), None) for meanings in nearest_first]
    # "Required EEXI" under "Regulatory framework" still quotes the rules.
    return next((role for role in roles if role in (Role.RULES, Role.STUDY)), None) or next(filter(None, roles), None)


def _by_section(block: Block, titles: list[frozenset[str]]) -> Role | None:
    role = _by_title(titles)
    works_out_the_index = any(meanings & {"eexi", "eedi"} and "calculation" in meanings for meanings in titles)
    if block.section.is_appendix and not works_out_the_index and role in (None, Role.SUMMARY, Role.CALCULATION):
        return Role.ENCLOSURE
    if role in (Role.GLOSSARY, Role.REVISIONS) and _by_title(titles[:1]) != role:
        return None  # A short list at the front has no subsections.
    return role


def _by_shape(block: Block, vocabulary: Vocabulary) -> Role | None:
    if block.kind != Kind.TABLE or len(block.rows) < 2:
        return None
    if heads_revisions(block.rows[0]) or _lists_dated_changes(block):
        return Role.REVISIONS
    if _explains_abbreviations(block):
        return Role.GLOSSARY
    if len({found[1] for row in block.rows for c in row.cells if (found := _PHASE.match(c.text))}) > 2:
        return Role.RULES
    leading = [[vocabulary.meanings(cell.text) for cell in row.cells[:2] if len(cell.text) < 70] for row in block.rows]
    stubs = [row[0] for row in leading if row]
    types = [meanings & set(SHIP_TYPES) for meanings in stubs if meanings & set(SHIP_TYPES)]
    fuels = {fuel for meanings in stubs for fuel in meanings & set(FUELS)}
    bands = sum(bool(_SIZE_BAND.search(row.text)) for row in block.rows)
    said = vocabulary.meanings(" ".join(row.text for row in block.rows[:2]))
    is_of_fuels = 2 < len(fuels) >= len(block.rows) / 2 and "cf" in said and not said & {"tank_volume", "sfc", "main"}
    is_of_types = len(types) > 1 and len(types) >= len(block.rows) / 2
    return Role.RULES if is_of_types or is_of_fuels or 1 < bands >= len(block.rows) / 2 else None


def _lists_dated_changes(table: Block) -> bool:
    """Whatever its headers say: a short mark, a date and a sentence in each row."""
    return all(
        2 < len(cells) < 8
        and len(cells[0].text) < 4
        and any(_DATE.fullmatch(cell.text) for cell in cells[1:])
        and any(len(re.findall("[A-Za-z]{2,}", cell.text)) > 1 for cell in cells[1:])
        and not any(is_bare_value(cell) and not _DATE.fullmatch(cell.text) for cell in cells[1:])
        for cells in (row.cells for row in table.rows[1:])
    )


def _explains_abbreviations(table: Block) -> bool:
    """Short names, each beside words and no figure."""
    pairs = [row.cells for row in table.rows if len(row.cells) == 2]
    explained = [
        term for term, meaning in pairs if _ABBREVIATION.fullmatch(term.text) and _WORDS_ALONE.fullmatch(meaning.text)
    ]
    return len(explained) >= max(_FEWEST_ABBREVIATIONS, 0.7 * len(table.rows))
