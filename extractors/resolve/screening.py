"""Sets aside the mentions that are not about this ship's own calculation."""

import re
from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable
from typing import TypeVar

from extractors.find import Found
from extractors.find.mention import Mention, Tier
from verify.report import Finding, Index

_Key = TypeVar("_Key", bound=Hashable)
_CITES_A_FILE = re.compile(r"(?i)\b(?:from|per|see|in|to|with) (?:the |its |her )?(?:approved )?EE[XD]I")
_OTHER_PAPERS = ("guidelines", "certificate", "resolution", "quotation", "invoice", "commentsheet")
IN_AN_APPENDIX = "in an appendix"
_OF_AN_ENGINE = re.compile(r"(?:mcr|n|p|sfc|heat|cf|fuel)_[ma]e$|cf$|fuel$")
_TRIAL = ("trial_speed", "trial_power")


def live(mentions: Iterable[Mention], *names: str) -> list[Mention]:
    """The mentions, of these names if any are given, that have not been passed over."""
    return [m for m in mentions if not m.passed_over and (not names or m.name in names)]


def pass_over(mentions: Iterable[Mention], reason: str) -> None:
    for mention in mentions:
        mention.passed_over = mention.passed_over or reason


def grouped(mentions: Iterable[Mention], key: Callable[[Mention], _Key]) -> dict[_Key, list[Mention]]:
    groups: dict[_Key, list[Mention]] = defaultdict(list)
    for mention in mentions:
        groups[key(mention)].append(mention)
    return dict(groups)


def screen(mentions: list[Mention]) -> None:
    size_bands = {m.setting.quote for m in mentions if m.passed_over == "a threshold" and m.name in ("dwt", "gt")}
    for mention in live(mentions):
        if mention.name == "other":
            mention.passed_over = "a figure that the index does not use"
        elif mention.says("aside"):
            mention.passed_over = "in a definition, an example or the revision history"
        elif "conditional" in mention.words and mention.in_prose:
            mention.passed_over = "stated under a condition"
        elif mention.says("sister") and mention.name not in _TRIAL and mention.head not in ("speed", "power"):
            mention.passed_over = "another ship's figure"
        elif (
            mention.says("sister")
            or mention.says("general")
            or (mention.setting.quote in size_bands and mention.name in ("reduction_factor", "ship_type"))
        ):
            mention.tier, mention.doubtful = Tier.GUESS, False
        elif mention.says("preliminary"):
            mention.tier, mention.doubtful = max(mention.tier, Tier.LOOSE), False


def mark_untitled_appendices(mentions: list[Mention]) -> None:
    """Pages well past the result are enclosures, whatever they call themselves. They may add, but not contradict."""
    body = [m for m in live(mentions) if not m.setting.appendix and "furniture" not in m.setting.section]
    results = [_page(m) for m in body if m.name in ("attained", "required") and m.tier < Tier.GUESS]
    if not results:
        return
    last = max(results) + 1
    known = {m.name for m in body if _page(m) <= last and m.tier < Tier.GUESS}
    ours = {m.value for m in body if m.name == "imo_number" and _page(m) <= last}
    of_others = {_page(m) for m in body if m.name == "imo_number" and ours and m.value not in ours}
    for mention in body:
        is_repeat = mention.name in known and (mention.name != "v_ref" or _page(mention) in of_others)
        if _page(mention) > last and (is_repeat or mention.tier == Tier.GUESS):
            mention.setting = mention.setting._replace(appendix=True)


def set_aside_engines_in_appendices(mentions: list[Mention]) -> None:
    """A NOx file describes engines of its own. Its figures must not be totalled or compared with the ship's."""
    in_body = {m.name for m in live(mentions) if not m.setting.appendix}
    if in_body & {"attained", "attained_eedi", "v_ref"}:
        engines = (m for m in live(mentions) if m.setting.appendix and _OF_AN_ENGINE.match(m.name))
        pass_over(
            (m for m in engines if m.name in in_body or not m.name.startswith(("mcr_me", "sfc", "p_"))), IN_AN_APPENDIX
        )


def _page(mention: Mention) -> int:
    return mention.cell.marks[0].page if mention.cell.marks else 0


def choose_calculation(mentions: list[Mention]) -> list[Finding]:
    """Of several cases that each end in an index, keeps the most complete; of equals, the last."""
    cases = grouped(live(mentions), lambda mention: mention.setting.case)
    results = {case: found for case, group in cases.items() if (found := live(group, "attained"))}
    if len(results) < 2:
        return []

    def completeness(case: int) -> tuple[bool, int, int]:
        is_adopted = not all(m.says("what_if", "unlimited") for m in results[case])
        return is_adopted, len({m.name for m in cases[case]}), case

    chosen = max(results, key=completeness)
    remarks = []
    for case in results.keys() - {chosen}:
        if any(mine.agrees_with(theirs) for mine in results[chosen] for theirs in results[case]) and case == 0:
            continue
        own_figures = cases[case] if case or completeness(chosen)[1] > 7 else results[case]
        pass_over(
            (m for m in own_figures if case or m.name in {c.name for c in cases[chosen]}), "part of another calculation"
        )
        page = results[case][-1].cell.marks[0].page
        message = (
            f"Page {page} holds another calculation, with an index of {results[case][-1].text}. It was not judged."
        )
        remarks.append(Finding(code="other-calculation", severity="note", pages=(page,), message=message))
    return remarks


def choose_index(found: Found) -> Index:
    results = [m for m in live(found.mentions, "attained", "required") if not m.setting.appendix]
    for index in ("EEXI", "EEDI"):
        if any(index.lower() in mention.words for mention in results):
            return "EEXI" if index == "EEXI" else "EEDI"
    text = " ".join(passage for passage, _ in found.passages)
    return "EEDI" if text.count("EEDI") > 2 * text.count("EEXI") else "EEXI"


def set_aside_the_other_index(mentions: list[Mention], index: Index) -> None:
    """An EEXI file may quote the ship's EEDI. That counts only where it is offered in the EEXI's place."""
    if index == "EEDI":
        return
    pass_over(live(mentions, "phase", "contract_date", "keel_date", "delivery_date"), "the EEXI has no phases")
    for mention in live(mentions, "attained", "required", "reduction_factor", "conclusion"):
        named = mention.words & {"eexi", "eedi"} or mention.setting.section & {"eexi", "eedi"}
        if named == {"eedi"} and mention.name == "attained":
            mention.name = "attained_eedi"
        elif named == {"eedi"}:
            mention.passed_over = "belongs to the EEDI, not the EEXI"
    offered, own = live(mentions, "attained_eedi"), live(mentions, "attained")
    if own and live(mentions, "sfc_me") and live(mentions, "v_ref"):
        pass_over(offered, "the file works out its EEXI afresh")


def is_technical_file(found: Found) -> bool:
    """A certificate or a fuel report quotes an index; only a technical file gives what it is worked out from."""
    names = {m.name for m in live(found.mentions) if m.tier < Tier.GUESS or m.name in ("sfc_me", "mcr_me", "v_ref")}
    passages = [passage for passage, _ in found.passages]
    headings = " | ".join([*found.headings, *(passage[:12] for passage in passages)]).lower()
    is_of_a_ship = bool(names & {"imo_number", "ship_name"})
    if "abstract" in headings and (not is_of_a_ship or any(word in headings for word in ("keywords", "key words"))):
        return False
    text = " ".join(passages)
    squeezed_title = "".join("".join(passages[:12]).lower().split())
    if (
        not any(index in text or index.lower() in squeezed_title for index in ("EEXI", "EEDI"))
        and "attained" not in names
    ):
        return False
    kinds = (
        {"dwt", "capacity", "gt"},
        {"mcr_me", "mcr_lim", "p_me", "mpp"},
        {"sfc_me", "heat_me"},
        {"p_ae", "sfc_ae"},
        {"v_ref"},
    )
    size, power, consumption, auxiliary, speed = (bool(names & kind) for kind in kinds)
    inputs = size + power + consumption + auxiliary + speed
    has_result = bool(names & {"attained", "attained_eedi"})
    if has_result and inputs >= 3 and (speed or (consumption and auxiliary and size)):
        return True
    titles = (
        f"{a}{b}"
        for index in ("eexi", "eedi")
        for kind in ("technicalfile", "calculation")
        for a, b in ((index, kind), (f"{kind}for", index), (f"{index})", kind))
    )
    is_titled = any(
        title in "".join(passage.lower().split())
        for title in titles
        for passage in passages[:12]
        if len(passage) < 90 and not _CITES_A_FILE.search(passage)
    )
    is_titled |= "eexitechnicalfile" in squeezed_title[:80] or "eeditechnicalfile" in squeezed_title[:80]
    if is_titled and not any(word in squeezed_title for word in _OTHER_PAPERS):
        return inputs + has_result >= 2 or is_of_a_ship
    return inputs >= 4 and speed and is_of_a_ship
