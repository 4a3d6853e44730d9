"""A value that no plain label names is a guess. It may pass a file whose sums then agree, but may not accuse it."""

from dataclasses import replace

from verify.check import judge
from verify.report import Stated
from verify.submission import Judgement, Submission

_NUDGE = 0.93


def judge_without_accusing_on_a_guess(submission: Submission) -> tuple[Submission, Judgement]:
    judgement = judge(submission)
    if judgement.verdict != "fail":
        return submission, judgement
    doubts = {
        name: value.model_copy(update={"certain": False})
        for name, value in submission.stated.items()
        if name in submission.guessed
        and value.source != "correction"
        and not _is_borne_out(name, submission, judgement)
    }
    if not doubts:
        return submission, judgement
    doubting = _with(submission, doubts)
    cautious = judge(doubting)
    errors, cautious_errors = (sum(f.severity == "error" for f in j.findings) for j in (judgement, cautious))
    return (doubting, cautious) if cautious_errors < errors else (submission, judgement)


def _is_borne_out(name: str, submission: Submission, judgement: Judgement) -> bool:
    """Whether some figure of the file follows from the guess, and would not from a slightly different value."""
    guess = submission.stated[name]
    if name.startswith("fuel_"):
        factor = name.replace("fuel_", "cf_")
        return factor in submission.stated.keys() - submission.guessed - _in_dispute(judgement)
    if not isinstance(guess.value, float):
        return guess.value is False
    if name.startswith("f_") and guess.value == 1:
        return True
    nudged = guess.model_copy(update={"value": guess.value * _NUDGE, "others": ()})
    return bool(_in_dispute(judge(_with(submission, {name: nudged}))) - _in_dispute(judgement))


def _in_dispute(judgement: Judgement) -> set[str | None]:
    return {f.quantity for f in judgement.findings if f.severity != "note"} - {"compliance", "conclusion"}


def _with(submission: Submission, values: dict[str, Stated]) -> Submission:
    return replace(submission, stated={**submission.stated, **values})
