"""Finds what a ship has or is, where that is said in words: CSR, an ice class, a permanent limit."""

import re
from collections.abc import Iterator

from extractors.find.facts import Fact, Tie
from extractors.find.heads import HEAD_NAMES
from extractors.find.passage import NEGATION, Passage
from extractors.outline.cell_kinds import ABSENT

_CLAUSE_BREAK = re.compile(r"[,;]| (?:so|but|and|therefore|hence|thus|because) ")
_ICE = re.compile(r"\b(?:ICE[- ]?)?[I1l] ?([ABC])(?:[ -]?(Super|\*|S\b))?(?![A-Za-z\d])", re.I)


def features(passage: Passage) -> Iterator[Fact]:
    """Yes-or-no facts, given as an answer beside their label or as a plain statement."""
    text, answer = passage.cell.text, passage.answer()
    if (
        len(text) == 1
        and not text.isalpha()
        and answer is False
        and re.search(r"\d[.,]\d", passage.place.quote.partition(text)[2][:12])
    ):
        return  # A dash before a figure stands for its unit.
    if answer is None and not passage.hits and "compressor" not in passage.beside.lower():
        return
    asked = (
        passage.vocabulary.meanings(passage.beside if passage.beside else passage.above)
        if answer is not None
        else frozenset()
    )
    asked |= (
        passage.vocabulary.meanings(passage.label.parts[0])
        if answer is not None and passage.label.parts
        else frozenset()
    )
    for meaning, name in (
        ("csr", "csr"),
        ("chemical", "chemical_tanker"),
        ("redundancy", "shuttle_tanker"),
        ("shuttle", "shuttle_tanker"),
        ("permanent", "limit_permanent"),
    ):
        if meaning in asked and answer is not None and not asked & HEAD_NAMES:
            yield passage.fact(name, answer, (0, len(text)), Tie.PLAIN, "answers its label")
    if "overridable" in asked - HEAD_NAMES and answer is not None and not ABSENT.fullmatch(text):
        yield passage.fact("limit_permanent", not answer, (0, len(text)), Tie.PLAIN, "answers its label")
    words = passage.vocabulary.meanings(text).union(
        *map(passage.vocabulary.meanings, passage.label.parts), passage.place.context
    )
    for hit in passage.hits:
        meaning = hit.meanings[0]
        said = passage.answer(text.index(":", hit.end) + 1) if ":" in text[hit.end : hit.end + 14] else None
        holds = (
            not NEGATION.search(_CLAUSE_BREAK.split(text[max(hit.start - 70, 0) : hit.start])[-1])
            if said is None
            else said
        )
        if meaning == "csr" and not words & {"conditional", "general"}:
            yield passage.fact(
                "csr",
                holds,
                hit[1:],
                Tie.LOOSE,
                "names the rules",
            )
        elif (
            meaning in ("permanent", "overridable")
            and "limited" in words | passage.vocabulary.meanings(passage.place.quote)
            and not re.match(
                r"(?i)\w* (?:record|log|seal|display|mark|stor|monitor|install|fitt|avail)", text[hit.end :]
            )
        ):
            yield passage.fact(
                "limit_permanent", holds == (meaning == "permanent"), hit[1:], Tie.LOOSE, "describes the limit"
            )
        elif meaning in ("diesel_electric", "steam_turbine") and holds and not words & {"conditional", "foreign"}:
            yield passage.fact(
                "propulsion",
                meaning,
                hit[1:],
                Tie.PLAIN if "propulsion" in words else Tie.LOOSE,
                "names the propulsion",
            )
        elif meaning in ("high_pressure", "low_pressure") and holds:
            yield passage.fact("gas_compressor", meaning, hit[1:], Tie.LOOSE, "names the compressor")
    if "compressor" in passage.beside.lower() and (pressure := re.search(r"(?i)\b(high|low)\b", text)):
        yield passage.fact(
            "gas_compressor", f"{pressure[1].lower()}_pressure", pressure.span(), Tie.PLAIN, "answers its label"
        )
    if re.search(r"(?i)\bcargo\b|carr(?:y|ies)", passage.beside + " " + text) and (
        cargo := next((h for h in passage.hits if h.meanings == ("lng",)), None)
    ):
        yield passage.fact("carries_lng", True, cargo[1:], Tie.LOOSE, "names the cargo")


def ice_class(passage: Passage) -> Iterator[Fact]:
    text = passage.cell.text
    start = passage.after("ice_class")
    if start is None and (notation := re.search(r"\bICE\b", text, re.I)):
        start = notation.start()
    if start is None or passage.vocabulary.meanings(text) & {"conditional", "general"}:
        return
    found = list(_ICE.finditer(text, start, start + 60))
    if len({(one[1].upper(), bool(one[2])) for one in found}) == 1:
        value = f"I{found[0][1].upper()}" + (" Super" if found[0][2] else "")
        yield passage.fact(
            "ice_class",
            value,
            found[0].span(),
            Tie.PLAIN if len(text) < 60 else Tie.LOOSE,
            "labelled ice class",
        )
    elif not found and passage.answer(start) is False:
        yield passage.fact("ice_class", "none", (start, len(text)), Tie.PLAIN, "labelled ice class")
