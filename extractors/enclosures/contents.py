"""Where a technical file has each item that the survey guidelines ask of it."""

import re
from collections.abc import Iterator, Mapping

from extractors.find import Found
from extractors.find.facts import Role
from extractors.outline.blocks import Kind
from verify.report import Content, Stated

_NAMED = {
    "curve": re.compile(r"(?i)(?:speed|power)\W{1,5}(?:(?:and|vs\.?) )?(?:power|speed)|power(?:ing)? (?:curve|predic)"),
    "estimation": re.compile(r"(?i)estimat|model test|tank test|sea tr(?:ia|ai)l|speed trial|approximat|\bCFD\b"),
    "systems": re.compile(
        r"(?i)propulsion (?:system|plant|arrangement|and)|electric(?:al)? (?:power )?(?:supply|system|plant)"
        r"|system description|description of (?:the )?(?:machinery|plant|systems?)"
        r"|(?:driv\w+|coupled to) [^.]{0,40}propeller"
    ),
    "saving": re.compile(r"(?i)energy[- ](?:saving|efficien\w+ (?:tech|dev|equip))|innovative|\bESDs?\b"),
}
_NOT_THE_ITEM = (Role.CONTENTS, Role.FURNITURE, Role.GLOSSARY, Role.RULES, Role.REVISIONS)


def contents_of(found: Found, stated: Mapping[str, Stated]) -> tuple[Content, ...]:
    named = _first_pages(found)

    def given(*names: str) -> int | None:
        places = (
            each for name, value in stated.items() if name.split(".")[0] in names for each in (value, *value.others)
        )
        return min((each.page for each in places if each.page), default=None)

    def items() -> Iterator[tuple[str, int | None]]:
        yield "Principal particulars", given("lpp", "breadth", "draught")
        yield "Ship type", given("ship_type")
        yield "Deadweight or gross tonnage", given("dwt", "gt")
        yield "MCR of the main engines", given("mcr_me", "mpp")
        if "mcr_lim" in stated:
            yield "Limited MCR", given("mcr_lim")
        yield "MCR of the auxiliary engines", next((f.span.page for f in found.facts if f.name == "mcr_ae"), None)
        yield "Fuel type", given("fuel_me", "fuel_me_gas", "fuel_ae")
        yield "SFC of the main engines", given("sfc_me", "sfc_me_gas", "heat_me_gas")
        yield "SFC of the auxiliary engines", given("sfc_ae", "sfc_ae_gas", "heat_ae_gas")
        yield "V_ref", given("v_ref")
        basis = given("curve_speed", "trial_speed", "v_ref_avg", "v_ref_basis")
        yield "Speed-power curve, trial or approximation", basis or named.get("curve")
        yield "How the speed was estimated", named.get("estimation") or given("trial_speed", "v_ref_avg")
        yield "Outline of propulsion and electric supply", named.get("systems")
        yield "Energy-saving equipment", named.get("saving")
        yield "Attained index and its calculation", stated["attained"].page if "attained" in stated else None

    return tuple(Content(item=item, page=page) for item, page in items())


def _first_pages(found: Found) -> dict[str, int]:
    """A heading that names the item counts before a mention of it."""
    blocks = [place.block for place in found.places if place.role not in _NOT_THE_ITEM]
    pages: dict[str, int] = {}
    for block in sorted(blocks, key=lambda block: block.kind != Kind.HEADING):
        if len(pages) == len(_NAMED):
            break
        text = " ".join(row.text for row in block.rows)
        pages |= {item: block.page for item, pattern in _NAMED.items() if item not in pages and pattern.search(text)}
    return pages
