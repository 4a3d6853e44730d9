"""From the papers of a submission to its findings, and to what each of its primary data rests on."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

from verify.check import conclude, with_acceptance
from verify.checks.case import without_others
from verify.documents.consumption import auxiliary_outcomes, main_engine_outcomes
from verify.documents.effects import effect_of
from verify.documents.outcomes import Agreement, Difference, Outcome, Silence, agree
from verify.documents.owners import Identity, is_declared, stranger_in
from verify.documents.papers import KIND_NAMES, Paper
from verify.documents.speed import trial_outcomes
from verify.documents.values import value_outcomes
from verify.quantities import CERTIFIED
from verify.report import Computed, Finding, PrimaryDatum, Reading, Stated
from verify.submission import Judgement, Submission
from verify.wording import label, listed, printed, sentence, set_option

_AUTHORITIES = {
    "dwt": "dwt",
    "mcr_me": "eiapp",
    "mcr_lim": "omm",
    "sfc_me": "nox",
    "sfc_ae": "nox_ae",
    "v_ref": "trial",
    "attained": "iee",
    "required": "iee",
}
_LARGEST_AUXILIARY = 0.45
"""Of one main engine's rating."""
_ON_THE_WAY_TO_V_REF = ("v_ref", "trial_speed", "trial_power")
_RESULTS = ("attained", "required", "compliance", "conclusion")


class Held(NamedTuple):
    judgement: Judgement
    primary_data: tuple[PrimaryDatum, ...]


def with_engines_told(papers: Sequence[Paper], stated: Mapping[str, Stated]) -> list[Paper]:
    """An engine's rating says whose paper it is more surely than its words do."""
    engines = float(stated["n_me"].value) if "n_me" in stated else 1
    main = float(stated["mcr_me"].value) / (engines or 1) if "mcr_me" in stated else None

    def is_auxiliary(paper: Paper) -> bool:
        if not main or not paper.rating:
            return paper.side == "ae"
        share = paper.rating / main
        return paper.side != "me" if share < _LARGEST_AUXILIARY else paper.side == "ae" and abs(share - 1) > 0.03

    return [p.as_auxiliary() if p.kind in ("nox", "eiapp") and is_auxiliary(p) else p for p in papers]


def hold_against(submission: Submission, judgement: Judgement, papers: Sequence[Paper], identity: Identity) -> Held:
    stated, own, new = submission.stated, list[Paper](), list[Finding]()
    for paper in (paper for paper in papers if paper.kind != "other"):
        if foreign := _foreign(paper, stated, identity):
            new.append(foreign)
        else:
            own.append(paper)
    unknown = [paper for paper in papers if paper.kind == "other" and not stranger_in(paper, stated, identity)]
    outcomes = [*_outcomes(submission, judgement.computed, own)]
    settled = {each.name for each in outcomes if isinstance(each, Agreement)}
    outcomes += (each for each in _doubts(submission, judgement.computed, unknown) if each.name not in settled)
    outcomes = [_as_corrected(each, stated) for each in outcomes]
    by_authority = sorted(outcomes, key=lambda each: each.paper.kind != _AUTHORITIES.get(each.name))
    agreements = {each.name: each for each in reversed(by_authority) if isinstance(each, Agreement)}
    differences = _one_for_each_cause(outcomes, judgement.findings, submission)
    new += (_finding(each, submission, judgement) for each in differences.values())
    answered = agreements.keys() | {each.name for each in outcomes if isinstance(each, Difference)}
    silences = {each.name: each for each in outcomes if isinstance(each, Silence) and each.paper.stands_alone}
    new += (_not_understood(each) for each in silences.values() if _is_still_open(each, answered, stated))
    kept = [each for each in judgement.findings if not _is_superseded(each, agreements, differences, own)]
    findings = [*kept, *(with_acceptance(each, submission.accepted) for each in new)]
    at_odds = {each.name: each for each in outcomes if isinstance(each, Difference) and each.paper.stands_alone}
    return Held(conclude(judgement.computed, findings), tuple(_primary_data(stated, agreements, at_odds | differences)))


def missing_documents(stated: Mapping[str, Stated], papers: Sequence[Paper]) -> Iterator[Finding]:
    """The IEE certificate is left out, since it is issued after the check."""
    kinds = {paper.kind for paper in papers} | {"iee"} | (set() if "trial_speed" in stated else {"trial"})
    lacking = {name: kind for name, kind in _AUTHORITIES.items() if name in stated and kind not in kinds}
    if lacking:
        names = listed([KIND_NAMES[kind] for kind in lacking.values()])
        yield Finding(code="document-missing", severity="note", message=f"Not in the submission: {names}.")


def _foreign(paper: Paper, stated: Mapping[str, Stated], identity: Identity) -> Finding | None:
    if not (stranger := stranger_in(paper, stated, identity)):
        return None
    mark = "imo_number" if stranger.mark == "imo_number" else "ship_name"
    ours = [without_others(stated[mark])] if mark in stated and mark == stranger.mark else []
    is_open = is_declared(stranger, paper, identity)
    message = f"{sentence(paper.name)} ({paper.place_of()}) is for {stranger}"
    message += f", and the technical file for {ours[0].value}." if ours else ", which the technical file does not name."
    message += " The file says that it relies on a sister." if is_open else " It proves nothing of this ship."
    evidence = (paper.cited(stranger.reading), *ours)
    return Finding(
        code="another-ships-document",
        severity="note" if is_open else "review",
        pages=_own_pages(evidence),
        message=message,
        evidence=evidence,
    )


def _own_pages(evidence: Sequence[Reading]) -> tuple[int, ...]:
    """Those of the technical file."""
    return tuple(sorted({each.page for each in evidence if each.page and not each.document}))


def _outcomes(submission: Submission, computed: Mapping[str, Computed], papers: list[Paper]) -> Iterator[Outcome]:
    stated = submission.stated
    for paper in papers:
        yield from trial_outcomes(stated, computed, paper) if paper.kind == "trial" else ()
        yield from value_outcomes(submission, paper)
    yield from main_engine_outcomes(stated, computed, [paper for paper in papers if paper.kind == "nox"])
    yield from auxiliary_outcomes(stated, [paper for paper in papers if paper.kind == "nox_ae"])


def _doubts(submission: Submission, computed: Mapping[str, Computed], unknown: list[Paper]) -> Iterator[Difference]:
    """A document of no known kind confirms nothing, but one that plainly differs needs a look."""
    for paper in unknown:
        outcomes = (*value_outcomes(submission, paper), *trial_outcomes(submission.stated, computed, paper))
        for each in outcomes:
            if isinstance(each, Difference) and each.severity == "error":
                yield replace(each, severity="review")


def _as_corrected(outcome: Outcome, stated: Mapping[str, Stated]) -> Outcome:
    """A reviewer's reading of the document stands in place of ours."""
    name, paper = outcome.name, outcome.paper
    if not (given := stated.get(f"{CERTIFIED}{name}")) or name not in stated:
        return outcome
    if agree(stated[name], given):
        return Agreement(name, paper, given)
    message = f"{sentence(label(name))} is {printed(name, stated[name])} in the technical file, but the reviewer reads "
    message += f"{printed(name, given)} in {paper.name} ({paper.place_of()})."
    certified = {"v_ref_ratio": float(given.value) / float(stated[name].value)} if name == "v_ref" else {}
    return Difference(name, paper, "error", message, (stated[name],), certified or {name: float(given.value)})


def _one_for_each_cause(
    outcomes: list[Outcome], findings: Sequence[Finding], submission: Submission
) -> dict[str, Difference]:
    in_error = {each.quantity for each in findings if each.severity == "error"}
    in_error |= {"v_ref"} if in_error & {*_ON_THE_WAY_TO_V_REF} else set()
    chosen: dict[str, Difference] = {}
    for each in sorted((o for o in outcomes if isinstance(o, Difference)), key=lambda o: o.severity != "error"):
        # The file's own extracts were held against it with the rest of its workings, and doubts were raised there.
        is_judged = not each.paper.stands_alone and each.severity != "error"
        is_repeated = each.name in in_error and not (each.paper.stands_alone and each.severity == "error")
        if not is_judged and not is_repeated:
            is_a_guess = each.name in submission.guessed and submission.stated[each.name].source != "correction"
            chosen.setdefault(each.name, replace(each, severity="review") if is_a_guess else each)
    causes = (in_error | {name for name, each in chosen.items() if each.severity == "error"}) - {*_RESULTS}
    carried = {"attained"} if causes else set()
    carried |= {"required"} if causes & {"dwt", "gt", "capacity", "reference_line", "reduction_factor"} else set()
    carried |= {"sfc_me"} if causes & {"mcr_me", "mcr_lim", "p_me"} and _is_slight(chosen.get("sfc_me")) else set()
    return {name: each for name, each in chosen.items() if name not in carried}


def _is_slight(difference: Difference | None) -> bool:
    """No more than another P_ME would explain."""
    if difference is None:
        return False
    return abs(difference.certified["sfc_me"] / float(difference.evidence[0].value) - 1) < 0.01


def _finding(difference: Difference, submission: Submission, judgement: Judgement) -> Finding:
    evidence = tuple(dict.fromkeys(map(without_others, difference.evidence)))
    is_open = difference.severity == "review"
    return Finding(
        code="document-differs",
        severity=difference.severity,
        quantity=difference.name,
        pages=_own_pages(evidence),
        message=difference.message + " We are not sure that these figures are of one thing." * is_open,
        evidence=evidence,
        effect=effect_of(difference.certified, submission, judgement),
        settle=set_option(f"{CERTIFIED}{difference.name}") if is_open and difference.name in _AUTHORITIES else "",
    )


def _is_still_open(silence: Silence, answered: set[str], stated: Mapping[str, Stated]) -> bool:
    """A bound report's series may have been made out with the file's own."""
    series = {"sfc_me": "sfc_test.", "sfc_ae": "sfc_ae_test"}.get(silence.name)
    has_a_basis = series is not None and not silence.paper.file and any(name.startswith(series) for name in stated)
    return silence.name not in answered and not has_a_basis


def _not_understood(silence: Silence) -> Finding:
    paper = silence.paper
    return Finding(
        code="document-not-understood",
        severity="review",
        quantity=silence.name,
        pages=() if paper.file else paper.pages[:1],
        message=f"We found no figure for {label(silence.name)} in {paper.name} ({paper.place_of()}).",
        settle=set_option(f"{CERTIFIED}{silence.name}"),
    )


def _is_superseded(
    finding: Finding, agreements: Mapping[str, Agreement], differences: Mapping[str, Difference], papers: list[Paper]
) -> bool:
    name = finding.quantity or ""
    if finding.code == "appendix-differs":
        return name in differences or any(paper.has_page(page) for paper in papers for page in finding.pages)
    if finding.code in ("unverified-speed", "graph-not-read"):
        return "v_ref" in agreements and agreements["v_ref"].paper.file is not None
    if name not in differences or differences[name].severity != "error":
        return False
    cites_it = any(map(differences[name].paper.has_page, finding.pages))
    return finding.severity == "review" or finding.code == "does-not-follow" or cites_it


def _primary_data(
    stated: Mapping[str, Stated], agreements: Mapping[str, Agreement], differences: Mapping[str, Difference]
) -> Iterator[PrimaryDatum]:
    names = [name for name in ("dwt", "gt", "lwt", *_AUTHORITIES, "cf_me", "cf_ae") if name in stated]
    for name in dict.fromkeys(names):
        if difference := differences.get(name):
            given = next((each for each in difference.evidence[1:] if each.document == difference.paper.file), None)
            yield PrimaryDatum(quantity=name, status="differs", kind=difference.paper.kind, reading=given)
        elif agreement := agreements.get(name):
            reading = without_others(agreement.paper.cited(agreement.reading))
            yield PrimaryDatum(quantity=name, status="confirmed", kind=agreement.paper.kind, reading=reading)
        elif name in _AUTHORITIES and name not in _RESULTS:
            yield PrimaryDatum(quantity=name, status="on_trust", kind=_AUTHORITIES[name])
