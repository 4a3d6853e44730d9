"""An attained EEDI offered in place of the attained EEXI."""

from collections.abc import Iterator, Mapping

from verify.checks.case import Case
from verify.checks.compliance import equal_when_rounded
from verify.checks.rounding import mentions_agree
from verify.report import Finding, Index, Stated
from verify.rules import sources
from verify.wording import on_page, ours, printed


def stands_in(index: Index, stated: Mapping[str, Stated]) -> bool:
    """The file offers its EEDI, and no other result."""
    eedi, attained = stated.get("attained_eedi"), stated.get("attained")
    return index == "EEXI" and eedi is not None and (attained is None or mentions_agree(eedi, attained))


def stand_in_findings(case: Case) -> Iterator[Finding]:
    """For a file whose EEDI we cannot recompute; one that we can is judged like any other."""
    eedi, required = case.stated["attained_eedi"], case.trace.values.get("required")
    opening = f"The attained EEDI, {printed('attained_eedi', eedi)}{on_page(eedi)}, is offered as the attained EEXI"
    about, rule = ["attained_eedi", "required"], {"rule": str(sources.EEDI_AS_EEXI)}
    if required is not None and float(eedi.value) > required:
        limit = ours("required", required, eedi)
        message = f"{opening}, but it is above the required EEXI of {limit}, so it cannot stand in."
        if doubts := case.uncertain & case.basis("attained_eedi", "required"):
            found = case.finding(
                "may-exceed", "review", "compliance", message, about=about, settle=case.confirmation(doubts)
            )
        elif any(doubt.may_comply for doubt in case.doubts):
            found = case.finding("may-exceed", "review", "compliance", message, about=about)
        elif equal_when_rounded(float(eedi.value), required):
            found = case.finding("borderline", "review", "compliance", message, about=about)
        else:
            found = case.finding("exceeds-required", "error", "compliance", message, about=about)
        yield found.model_copy(update=rule)
        return
    vouched = eedi.source in ("correction", "typed")
    yield case.finding(
        "eedi-as-eexi",
        "note" if vouched else "review",
        "attained_eedi",
        f"{opening}. The file holds too little to recompute it; the verified EEDI technical file is the evidence.",
        about=about,
        settle=case.confirmation(["attained_eedi"]),
    ).model_copy(update=rule)
