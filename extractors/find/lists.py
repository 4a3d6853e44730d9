"""Pairs off a list of labels with a list of numbers: `L × B × D`, `SFC ME / AE`, `MCR / NCR`."""

import re
from dataclasses import replace
from itertools import pairwise

from extractors.find.facts import Fact
from extractors.find.heads import HEADS, Candidate, candidates_in
from extractors.find.labels import Label
from extractors.vocabulary import Vocabulary


def pair_off(label: Label, vocabulary: Vocabulary, part: int, text: str, length: int) -> list[Label]:
    hits = vocabulary.hits(text)
    named = [
        c._replace(part=part)
        for c in candidates_in([text], vocabulary)
        if c.role == "subject" or "/" in text or "×" in text
    ]
    exact = [c for c in named if not HEADS[c.head].general or c.head in ("index", "draught")]
    pieces = re.split(r"\s+[x×X/]\s+", text)
    by_piece = [candidates_in([piece], vocabulary)[:1] for piece in pieces]
    if len(pieces) == length and any(c.role == "letter" for found in by_piece for c in found):
        unknown = Candidate("other", None, part, "subject")
        heads = [found[0]._replace(part=part) if found else unknown for found in by_piece]
        return [label._replace(head=head) for head in heads]
    are_limited = ["limited" in vocabulary.meanings(piece) for piece in pieces]
    if len(pieces) == length and all(by_piece) and any(are_limited) and not all(are_limited):
        return [label._replace(parts=(*label.parts[:part], piece, *label.parts[part + 1 :])) for piece in pieces]
    for heads in (named, exact):
        if len(heads) == length and len({c.hit and c.hit.meanings for c in heads}) > 1:
            return [label._replace(head=head) for head in heads]
    for kinds in (
        {"main", "aux"},
        {"limited", "unlimited"},
        {"summer", "scantling", "design_draught"},
        {"each", "total"},
        {"measured", "corrected"},
        {"preliminary", "final"},
    ):
        order = list(dict.fromkeys(meaning for hit in hits for meaning in hit.meanings if meaning in kinds))
        if len(order) == length:
            blanked = "".join(
                " " if any(h.start <= n < h.end and kinds.issuperset(h.meanings) for h in hits) else char
                for n, char in enumerate(text)
            )
            parts = (*label.parts[:part], blanked, *label.parts[part + 1 :])
            return [label._replace(parts=parts, also=(label.also - kinds) | {meaning}) for meaning in order]
    return []


def chained_factors(fact: Fact, text: str, vocabulary: Vocabulary) -> list[Fact]:
    """`f_j = f_l = f_w = 1` and `FJ, FL, FW: 1.0` give one value to each factor."""
    if fact.name in ("cf", "cf_me", "cf_ae") and vocabulary.meanings(text[-40:]) >= {"main", "aux"}:
        sided = [hit for hit in vocabulary.hits(text[-40:]) if hit.meanings[0] == "cf"]
        return [replace(fact, name=name) for name in ("cf_me", "cf_ae") if name != fact.name and len(sided) > 1]
    if not re.fullmatch("f_[ijclwm]", fact.name):
        return []
    if re.search(r"[×*·]", text) and fact.value != 1:
        return []
    symbols = [
        hit
        for hit in vocabulary.hits(text)
        if re.fullmatch("f_[ijclwm]", " ".join(hit.meanings)) and hit.end - hit.start < 5
    ]
    if any(not re.fullmatch(r"[\s,=/&×·*]*(?:and)?\s*", text[a.end : b.start]) for a, b in pairwise(symbols)):
        return []
    return [replace(fact, name=name) for name in dict.fromkeys(hit.meanings[0] for hit in symbols) if name != fact.name]
