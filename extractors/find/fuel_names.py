"""Finds the fuels that a file names, and for which engines."""

import re
from collections.abc import Iterator
from dataclasses import replace

from extractors.find.facts import Fact, Form, Tie, side_in
from extractors.find.labels import engine_in, names_an_engine
from extractors.find.naming import ENDING, GAS_FUELS
from extractors.find.passage import Passage
from extractors.vocabulary import Hit
from verify.quantities import FUELS

_MODES = frozenset({"pilot", "gas", "liquid"})
_USES = frozenset({"in_service", "tested", "enclosure", "trial", "sfc"})
_BURNS = re.compile(r"\b(?:burn|run|operat|test|consum|us[ei]|fuel)", re.I)


def fuels(passage: Passage) -> Iterator[Fact]:
    text = passage.cell.text
    named = [hit for hit in passage.hits if hit.meanings[0] in FUELS]
    if not named:
        return
    labelled = passage.after("fuel") is not None
    named = [
        h
        for h in named
        if "vague" not in h.meanings
        or (not names_an_engine(text, h.end) and (labelled or re.search(r"(?:\bon|burn\w*|\()\s*$", text[: h.start])))
    ]
    label_words = frozenset().union(*map(passage.vocabulary.meanings, passage.label.parts))
    for place, hit in enumerate(named):
        begin = named[place - 1].end if place else 0
        before = passage.vocabulary.meanings(text[: hit.start])
        after = re.split(
            r"[,;/+]|\b(?:and|with)\b(?! (?:the )?aux)",
            text[hit.end : named[place + 1].start if place + 1 < len(named) else None],
        )[0][:60]
        near = passage.vocabulary.meanings(text[begin : hit.start].rpartition(")")[2][-40:] + " " + after)
        words = before | near | label_words
        if (words | passage.vocabulary.meanings(passage.place.quote if len(text) < 20 else "")) & {
            "tank_volume",
            "tank_density",
            "tank_lcv",
            "tank_filling",
            "cargo_volume",
        } or re.search(r"(?i)\bcargo\b|\bcarr(?:y|ies)", text + passage.beside):
            continue
        sides = (
            passage.vocabulary.meanings(after) & {"main", "aux"}
            if re.match(r"\s*(?:\(|for|in)", after)
            else frozenset()
        )
        sides = sides or _sides_before(passage, hit) or label_words & {"main", "aux"}
        side = "" if len(sides) > 1 else side_in(sides) or passage.label.side or passage.place.side
        if side not in ("", *ENDING):
            continue
        in_context = labelled or len(text) < 30 or _BURNS.search(text) or words & {"fuel", "cf", "sfc", "main", "aux"}
        if not in_context and hit.meanings[0] in GAS_FUELS:
            continue  # A cargo, or part of a name.
        tie = Tie.PLAIN if labelled and len(text) < 80 else Tie.LOOSE
        fact = passage.fact(f"fuel_{ENDING[side]}" if side else "fuel", hit.meanings[0], hit[1:], tie, "names a fuel")
        # In "tested on MDO, runs on HFO in service" each fuel has the words next to it.
        own = (near | label_words if len(named) > 1 else fact.words) & _USES | (near | label_words) & _MODES
        numbered = engine_in(passage.label.parts)
        in_column = any("fuel" in passage.vocabulary.meanings(header) for header in passage.label.headers)
        yield replace(
            fact,
            words=fact.words - _USES - _MODES | own,
            form=Form.COLUMN if in_column else Form.CELL if passage.label.parts else Form.SENTENCE,
            engine=numbered[0] if numbered else passage.label.engine if in_column else None,
            fuel=hit.meanings[0],
        )


def _sides_before(passage: Passage, fuel: Hit) -> frozenset[str]:
    sided = [hit for hit in passage.hits if hit.end <= fuel.start and {"main", "aux"} & set(hit.meanings)]
    together = len(sided) > 1 and sided[-1].start - sided[-2].end < 12
    if re.search(
        r"(?i)\b(?:all|both) (?:the )?(?:engines|tests)", f"{passage.beside} {passage.cell.text[: fuel.start]}"
    ):
        return frozenset({"main", "aux"})
    return frozenset(meaning for hit in sided[-2 if together else -1 :] for meaning in hit.meanings) & {
        "main",
        "aux",
    }
