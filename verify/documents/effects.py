"""What the indices come to with a document's figure in place of the file's."""

from collections.abc import Mapping
from dataclasses import replace

from verify.check import judge
from verify.report import Stated
from verify.submission import Judgement, Submission
from verify.wording import distinct

_TESTS = {"sfc_me": "sfc_test", "sfc_ae": "sfc_ae_test"}


def effect_of(certified: Mapping[str, float], submission: Submission, judgement: Judgement) -> str:
    before = {name: judgement.computed[name].value for name in ("attained", "required") if name in judgement.computed}
    if certified.keys() & {"v_ref_ratio", "sfc_me", "sfc_ae"}:
        before |= _as_the_file_has_it(certified, submission, judgement)
    after = {**before, **_results(certified, submission, before)}
    changes = []
    for name in before:
        if abs(after[name] / before[name] - 1) >= 5e-5:
            new, old = distinct(after[name], before[name])
            changes.append(
                f"the {name} {submission.index} is {new} instead of {old} ({after[name] / before[name] - 1:+.2%})"
            )
    if not changes:
        return ""
    outcome = ""
    if len(after) == 2:
        complies, complied = (each["attained"] <= each["required"] for each in (after, before))
        outcome = " The ship then exceeds its limit." if not complies else " The ship still complies." * complied
    return f"With the document's figure {', and '.join(changes)}.{outcome}"


def _as_the_file_has_it(
    certified: Mapping[str, float], submission: Submission, judgement: Judgement
) -> dict[str, float]:
    """Our own index rests on a bound report already, so it is not the one to compare with."""
    name = next(iter(certified)).removesuffix("_ratio")
    if name not in submission.stated or name not in judgement.computed or "attained" not in judgement.computed:
        return {}
    theirs, before = float(submission.stated[name].value), {"attained": judgement.computed["attained"].value}
    if name != "v_ref":
        return _results({name: theirs}, submission, before)
    return _results({"v_ref_ratio": theirs / judgement.computed[name].value}, submission, before)


def _results(certified: Mapping[str, float], submission: Submission, before: Mapping[str, float]) -> dict[str, float]:
    if "v_ref_ratio" in certified:
        return {"attained": before["attained"] / certified["v_ref_ratio"]} if "attained" in before else {}
    if certified.keys() & {"attained", "required"}:
        return dict(certified)
    stated = dict(submission.stated)
    for name, value in certified.items():
        base = name.partition(".")[0]
        dropped = (_TESTS.get(base, "."), f"fuel_{base[3:]}" if base.startswith("cf_") else ".")
        stated = {key: each for key, each in stated.items() if not key.startswith(dropped)}
        stated[name] = Stated(value=value, source="correction")
    computed = judge(replace(submission, stated=stated)).computed
    return {name: computed[name].value for name in before if name in computed}
