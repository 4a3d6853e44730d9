"""The basis of V_ref against the sea-trial report."""

from collections.abc import Iterator, Mapping

from verify import interpolation
from verify.documents.outcomes import Agreement, Difference, Outcome, Silence, agree, severity_of
from verify.documents.papers import Paper, SpeedPoint, Stage
from verify.report import Computed, Reading, Stated
from verify.rules.speed import cube_law
from verify.wording import printed

_STAGES = {Stage.RUN: "a single run", Stage.MEAN: "a mean before correction", Stage.UNSAID: "an uncorrected speed"}
_A_POINT = ("trial_speed", "trial_power")
_SAME_SETTING = 0.06
"""Powers this near are those of one engine setting, before and after correction."""
_FAIRED = 0.004
"""How far a faired curve may pass from the trial's points."""


def trial_outcomes(stated: Mapping[str, Stated], computed: Mapping[str, Computed], paper: Paper) -> Iterator[Outcome]:
    rows = [name.partition(".")[2] for name in stated if name.startswith("curve_speed.")]
    table = [(stated[f"curve_speed.{row}"], stated.get(f"curve_power.{row}")) for row in rows]
    points = [(speed, power) for speed, power in table if power and speed.source != "graph"]
    laden = [point for point in paper.speeds if not point.in_ballast]
    # Without a corrected speed, a mean and a plain speed may each be the result.
    least = min(max((point.stage for point in laden), default=Stage.RUN), Stage.MEAN)
    results = [point for point in laden if point.stage == Stage.CORRECTED] or [p for p in laden if p.stage >= least]
    if "trial_speed" in stated and "trial_power" in stated:
        if results:
            speed, power = (_the_files_own(stated[name], paper) for name in _A_POINT)
            yield _one_point(speed, power, results, paper)
        elif not paper.speeds:
            yield Silence("v_ref", paper)
    elif results and "v_ref" in stated and "p_me" in computed and "v_ref_avg" not in computed:
        shared = [each for each in points if any(_has_power(point, each[1]) for point in paper.speeds)]
        if len(shared) > 1:
            outcomes = [_one_point(speed, power, results, paper) for speed, power in shared]
            yield next((each for each in outcomes if isinstance(each, Difference)), outcomes[0])
        else:
            yield from _at_p_me(stated["v_ref"], computed["p_me"].value, results, paper)


def _the_files_own(stated: Stated, paper: Paper) -> Reading:
    """Where a bound report has supplied the point, the file's figure for it is among the others."""
    others = (each for each in stated.others if each.certain and not paper.has_page(each.page))
    return next(others, stated) if paper.has_page(stated.page) else stated


def _has_power(point: SpeedPoint, power: Reading) -> bool:
    return any(agree(power, each, count) for each in point.powers for count in (1, 2))


def _curve(results: list[SpeedPoint]) -> list[interpolation.Point]:
    return sorted({float(p.powers[0].value): float(p.speed.value) for p in results if p.powers}.items())


def _one_point(speed: Reading, power: Reading, results: list[SpeedPoint], paper: Paper) -> Outcome:
    same_speed = [point for point in results if agree(speed, point.speed)]
    if same := [point for point in same_speed if _has_power(point, power) or not point.powers]:
        return Agreement("v_ref", paper, same[0].speed)

    def gap(point: SpeedPoint) -> float:
        return min((abs(float(each.value) / float(power.value) - 1) for each in point.powers), default=1)

    same_power = [point for point in results if _has_power(point, power)]
    nearest = (same_power or same_speed or sorted(results, key=gap))[0]
    on_the_curve = interpolation.readings_of_curve(_curve(results), float(power.value))
    slack = speed.half_step + _FAIRED * float(speed.value)
    if not same_power and on_the_curve and min(on_the_curve) - slack <= float(speed.value) <= max(on_the_curve) + slack:
        return Agreement("v_ref", paper, nearest.speed)
    at = next((each for each in nearest.powers if agree(power, each)), nearest.powers[0] if nearest.powers else None)
    message = (
        f"V_ref rests on {printed('trial_speed', speed)} at {printed('trial_power', power)} on page {speed.page} of "
        f"the technical file, but {paper.name} ({paper.place_of(nearest.speed)}) gives "
        f"{printed('trial_speed', nearest.speed)}{' at ' + printed('trial_power', at) if at else ''}."
    )
    taken = next((p for p in paper.speeds if p not in results and agree(speed, p.speed)), None)
    if taken and taken.stage in _STAGES:
        message += f" The file's speed is {_STAGES[taken.stage]}, on page {taken.speed.page}."
    is_same_setting = same_power or same_speed or gap(nearest) < _SAME_SETTING or len(results) == 1
    outranks = nearest.stage == Stage.CORRECTED or (taken is not None and taken.stage == Stage.RUN)
    outranks |= taken is None and len(same_power) == 1
    evidence = (speed, power, *(paper.cited(each) for each in (nearest.speed, at) if each))
    severity = severity_of(evidence, is_firm=bool(is_same_setting) and outranks and nearest.stage > Stage.RUN)
    ratio = cube_law(float(power.value), float(nearest.speed.value), float((at or power).value)) / float(speed.value)
    return Difference("v_ref", paper, severity, message, evidence, {"v_ref_ratio": ratio})


def _at_p_me(v_ref: Reading, p_me: float, results: list[SpeedPoint], paper: Paper) -> Iterator[Outcome]:
    """The file's speed has another basis or none, and a trial at its draught may still speak to it."""
    curve = _curve(results)
    speeds = interpolation.readings_of_curve(curve, p_me)
    if not speeds or any(point.stage < Stage.UNSAID for point in results):
        return
    nearest = min((p for p in results if p.powers), key=lambda point: abs(float(point.powers[0].value) - p_me))
    speeds.append(cube_law(p_me, float(nearest.speed.value), float(nearest.powers[0].value)))
    value = float(v_ref.value)
    if min(speeds) - v_ref.half_step <= value <= max(speeds) + v_ref.half_step:
        yield Agreement("v_ref", paper, nearest.speed)
    elif value > max(speeds) * (1 + 2 * _FAIRED) and paper.file:
        message = (
            f"V_ref is {printed('v_ref', v_ref)} on page {v_ref.page} of the technical file, but {paper.name} "
            f"({paper.place_of(nearest.speed)}) gives {speeds[0]:.2f} kn at P_ME. Check the trial's draught."
        )
        evidence = v_ref, paper.cited(nearest.speed)
        yield Difference("v_ref", paper, "review", message, evidence, {"v_ref_ratio": speeds[0] / value})
