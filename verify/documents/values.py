"""Single values against the documents that certify them."""

from collections.abc import Iterator, Mapping, Sequence

from verify.documents.outcomes import (
    MOST_CREDIBLE_RATIO,
    MOST_ENGINES,
    Agreement,
    Difference,
    Outcome,
    Silence,
    agree,
    opening,
    severity_of,
)
from verify.documents.papers import Claim, Paper, Weight
from verify.interpolation import linear
from verify.report import Reading, Stated
from verify.submission import Submission
from verify.wording import printed

_CERTIFIES = {
    "dwt": ("dwt", "lwt"),
    "eiapp": ("mcr_me",),
    "omm": ("mcr_lim", "mcr_me"),
    "iee": ("dwt", "gt"),
    "other": ("dwt", "mcr_lim", "mcr_me"),
}
_CHIEFLY = {("dwt", "dwt"), ("eiapp", "mcr_me"), ("omm", "mcr_lim"), ("iee", "attained")}
_A_RIVAL = 0.2
"""A second figure of the same standing that lies this near may be the one that counts."""
_AS_MEASURED = 0.005
"""A loosely labelled power this near the limit is likelier to be what was measured at it."""
_LONGEST_LABEL = 90
_FEWEST_ROWS = 3
_SAME_DRAUGHT = 0.011  # m
_OFF_THE_SCALE = 0.002
"""How far the deadweight may lie from the straight line between two rows."""


def value_outcomes(submission: Submission, paper: Paper) -> Iterator[Outcome]:
    stated = submission.stated
    wanted = {name: paper.claims.get(name, ()) for name in _CERTIFIES.get(paper.kind, ())}
    if paper.kind == "iee":
        wanted |= {name: paper.claims.get(f"{name}.{submission.index}", ()) for name in ("attained", "required")}
    for name, claims in wanted.items():
        if name == "mcr_me" and "mpp" in stated:
            continue  # The index rests on the motors, and the engines drive generators.
        claims = _by_the_summer_draught(claims, stated) if name == "dwt" and name in stated else claims
        if name in stated and (outcome := _held(name, stated, claims, paper)):
            yield outcome
        elif (
            name in stated
            and (paper.kind, name) in _CHIEFLY
            and (paper.kind != "iee" or submission.index in paper.indices)
        ):
            yield Silence(name, paper)


def _by_the_summer_draught(claims: Sequence[Claim], stated: Mapping[str, Stated]) -> Sequence[Claim]:
    """A deadweight scale that marks no row is read at the ship's summer draught."""
    rows = sorted((claim.draught, float(claim.reading.value)) for claim in claims if claim.draught)
    draught, own = stated.get("draught"), stated["dwt"]
    if len(rows) < _FEWEST_ROWS or not draught or any(claim.weight == Weight.FIRM for claim in claims):
        return claims
    metres = float(draught.value)
    nearest = min((claim for claim in claims if claim.draught), key=lambda claim: abs((claim.draught or 0) - metres))
    others = [each._replace(weight=Weight.LOOK_ALIKE) if each.draught else each for each in claims if each != nearest]
    given = nearest.reading
    if rows[0][0] <= metres <= rows[-1][0] and abs(linear(rows, metres) / float(own.value) - 1) < _OFF_THE_SCALE:
        given = given.model_copy(update={"half_step": abs(float(given.value) - float(own.value))})
    elif abs((nearest.draught or 0) - metres) > _SAME_DRAUGHT or any(agree(own, claim.reading) for claim in claims):
        return claims
    return [nearest._replace(reading=given, weight=Weight.POSSIBLE), *others]


def _held(name: str, stated: Mapping[str, Stated], claims: Sequence[Claim], paper: Paper) -> Outcome | None:
    own, counts = stated[name], _counts(name, stated)
    weight = max((claim.weight for claim in claims), default=Weight.LOOK_ALIKE)
    if weight == Weight.LOOK_ALIKE:
        return None
    best = [claim for claim in claims if claim.weight == weight]
    best = [claim for claim in best if not claim.reading.converted] or best

    def fits(claim: Claim) -> bool:
        return any(agree(each, claim.reading, n) for each in _alike(name, stated, paper) for n in counts)

    def gap(claim: Claim) -> tuple[float, int]:
        return min((abs(n * float(claim.reading.value) / (float(own.value) or 1) - 1), n) for n in counts)

    agreeing = [claim for claim in best if fits(claim)]
    differing = sorted((claim for claim in best if claim not in agreeing), key=gap)
    has_rival = bool(differing) and gap(differing[0])[0] < _A_RIVAL and differing[0].reading.certain
    is_a_table = len({claim.reading.value for claim in best}) > 2
    if name == "mcr_lim" and weight < Weight.FIRM and not agreeing and gap(differing[0])[0] < _AS_MEASURED:
        return None
    if agreeing and (not has_rival or weight == Weight.POSSIBLE or not paper.stands_alone):
        return Agreement(name, paper, agreeing[0].reading)
    if weight == Weight.POSSIBLE and not paper.stands_alone:
        return None
    given = differing[0].reading
    distance, count = gap(differing[0])
    taken = next((claim for claim in claims if fits(claim) or _is_the_print(own, claim.reading)), None)
    is_firm = (
        weight >= Weight.PLAIN
        and not agreeing
        and not is_a_table
        and distance < MOST_CREDIBLE_RATIO - 1
        and not (taken and taken.weight > Weight.LOOK_ALIKE and weight == Weight.PLAIN and not taken.reading.converted)
    )
    message = f"{opening(name, own, paper, given)} gives {f'{count} × ' if count > 1 else ''}{printed(name, given)}."
    if taken:
        unit = ", in another unit" if not fits(taken) else ""
        message += f' The file has the figure that page {taken.reading.page} gives for "{_short(taken.label)}"{unit}.'
    evidence = (own, *(paper.cited(each) for each in (given, *([taken.reading] if taken else []))))
    severity = severity_of((own, given), is_firm=is_firm)
    return Difference(name, paper, severity, message, evidence, {name: count * float(given.value)})


def _counts(name: str, stated: Mapping[str, Stated]) -> Sequence[int]:
    """A document gives the power of one engine, and the file that of all."""
    if name not in ("mcr_me", "mcr_lim"):
        return (1,)
    engines = int(float(stated["n_me"].value)) if "n_me" in stated else 0
    return sorted({1, engines}) if engines > 1 else range(1, MOST_ENGINES + 1)


def _alike(name: str, stated: Mapping[str, Stated], paper: Paper) -> list[Reading]:
    """The file's figures that the document may rightly give."""
    names = [key for key in stated if key.partition(".")[0] == name]
    is_derated = "limit_permanent" in stated and stated["limit_permanent"].value and "mcr_lim" in stated
    return [stated[key] for key in names + ["mcr_lim"] * bool(is_derated and paper.kind == "eiapp")]


def _is_the_print(stated: Reading, given: Reading) -> bool:
    """Long tons taken for tonnes, or horsepower for kilowatts."""
    digits = ("".join(filter(str.isdigit, each.text)) for each in (stated, given))
    return given.converted and len(set(digits)) == 1


def _short(label: str) -> str:
    text = label.replace(" | ", ", ").strip(" :=,")
    return text if len(text) < _LONGEST_LABEL else f"…{text[-_LONGEST_LABEL:]}"
