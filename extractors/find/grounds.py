"""Finds what a file says in words that an input rests on."""

import re
from collections.abc import Iterator

from extractors.find.facts import Fact, Tie
from extractors.find.passage import NEGATION, Passage
from extractors.numbers import numbers_in
from verify.rules.fuels import FUEL_TABLE

_ROUTES = {"monitored": "monitored", "electric_load": "power_table"}
_DENIED_AFTERWARDS = re.compile(r"[^,;]{0,40}\b(?:not|n/a|no need)\b", re.I)


def auxiliary_route(passage: Passage) -> Iterator[Fact]:
    """P_AE may come from an electric power table or from monitoring, and not from the formula."""
    text = passage.cell.text
    routes = [hit for hit in passage.hits if hit.meanings[0] in _ROUTES]
    said = passage.vocabulary.meanings(passage.place.quote) if routes else frozenset()
    if "p_ae" not in said and not ("aux" in said and said & {"power", "load"}):
        return
    is_a_menu = len({hit.meanings[0] for hit in routes}) > 1 and "/" in text
    for hit in () if is_a_menu else routes:
        if not NEGATION.search(text[: hit.start]) and not _DENIED_AFTERWARDS.match(text, hit.end):
            yield passage.fact("p_ae_basis", _ROUTES[hit.meanings[0]], hit[1:], Tie.PLAIN, "names the source of P_AE")


def calorific_basis(passage: Passage) -> Iterator[Fact]:
    """A consumption at ISO conditions is one of diesel oil, unless another calorific value is named."""
    text = passage.cell.text
    said = passage.vocabulary.meanings(text)
    if not {"sfc", "corrected"} <= said or said & {"gas", "pilot", "lng"} or NEGATION.search(text[:60]):
        return
    why = "the basis to which the SFC is corrected"
    named = [number for number in numbers_in(text) if number.dimension == "calorific" and number.unit]
    for number in named[-1:]:
        values = (figure.value * (number.unit.factor if number.unit else 1) for figure in number.figures)
        yield passage.fact("sfc_lcv", max(values), (number.start, number.end), Tie.PLAIN, why)
    if not named and (iso := re.search(r"\bISO\b", text)):
        yield passage.fact("sfc_lcv", float(FUEL_TABLE["diesel"].lcv), iso.span(), Tie.LOOSE, why)
