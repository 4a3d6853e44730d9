"""Ships for which a rule needs care. Expected values are worked out here from the guidelines' formulas."""

import pytest

from pipeline.calc.result import calculate_file


@pytest.fixture
def calc(tmp_path):
    def calc(ship, engine, more="", index="EEXI", fuel='fuel = "diesel", sfc = 170'):
        path = tmp_path / "ship.toml"
        engines = f"main_engine = [{{{', '.join(filter(None, (engine, fuel)))}}}]"
        auxiliaries = 'auxiliary_engine = [{fuel = "diesel", sfc = 210}]'
        path.write_text(f'index = "{index}"\nship = {{{ship}}}\n{engines}\n{auxiliaries}\n{more}', encoding="utf-8")
        return calculate_file(path)

    return calc


def values(report, *names):
    return [report.computed[name].value for name in names]


def said(report, code):
    return " ".join(each.message for each in report.findings if each.code == code)


BULK = 'type = "bulk_carrier", dwt = 70000'
TRIAL = "speed = {trial_speed = 14, trial_power = 8000}\n"


@pytest.mark.parametrize(("permanent", "p_me"), [("true", 0.75 * 7000), ("false", 0.83 * 7000)])
def test_option_2_under_a_limit(calc, permanent, p_me):
    generator = "shaft_generator = {rated_output = 600, limited_propulsion_power = 10000}"
    report = calc(BULK, f"mcr = 12000, mcr_lim = 7000, limit_permanent = {permanent}", TRIAL + generator)
    emitted = 3.206 * ((p_me + 337.5) * 170 + (550 - 337.5) * 210)
    assert values(report, "p_me", "attained") == pytest.approx(
        [p_me, emitted / (70000 * 14 * (p_me / 8000) ** (1 / 3))]
    )


@pytest.mark.parametrize(
    ("limit", "p_me", "power"), [(8000, 6000, 6000), (9000, 6750, 6750), (10000, 6750, 7500), (11000, 6750, 8190)]
)
def test_a_verified_limit_caps_engine_and_shaft_motor_together(calc, limit, p_me, power):
    motor = "shaft_motor = {rated_power = 2000, efficiency = 0.96}\nelectric = {generator_efficiency = 0.95}\n"
    report = calc(BULK, "mcr = 9000", f"{TRIAL}{motor}shaft_generator = {{limited_propulsion_power = {limit}}}")
    assert values(report, "p_me", "v_ref") == pytest.approx([p_me, 14 * (power / 8000) ** (1 / 3)])


def ro_ro_index(speed_power, p_ae, sfc):
    speed, at_limit = (21 * (power / 15000) ** (1 / 3) for power in (speed_power, 9000))
    froude = 0.5144 * speed / (9.81 * 180) ** 0.5
    f_j = 1 / (froude**2 * (180 / 26) ** 0.5 * (26 / 7.5) ** 0.75 * 180 / 22000 ** (1 / 3))
    return 3.206 * (f_j * 9000 * sfc + p_ae * 210) / (12000 * at_limit)


@pytest.mark.parametrize(
    ("sfc", "code", "outcome"), [(180, "method-used", "complies"), (200, "rule-may-not-apply", "incomplete")]
)
def test_a_derated_ro_ro_ship_is_shown_both_ways(calc, sfc, code, outcome):
    ship = 'type = "ro_ro_cargo_ship", dwt = 12000, lpp = 180, breadth = 26, draught = 7.5, displacement_volume = 22000'
    engine, trial = "mcr = 20000, mcr_lim = 12000, limit_permanent = true", "trial_speed = 21, trial_power = 15000"
    report = calc(ship, engine, f"speed = {{{trial}}}", fuel=f'fuel = "diesel", sfc = {sfc}')
    assert report.outcome == outcome
    assert f"{ro_ro_index(15000, 750, sfc):.2f}" in said(report, code)
    assert f"{ro_ro_index(9000, 550, sfc):.2f}" in said(report, code)
    assert report.computed["f_j"].rule.endswith("[unconfirmed]")


def test_a_ro_pax_ship_is_told_of_the_approximated_p_ae(calc):
    ship, speed = 'type = "ro_ro_passenger_ship", dwt = 5000, gt = 30000', "speed = {v_ref = 22}\n"
    message = said(calc(ship, "mcr = 24000", speed), "method-used")
    assert "850 kW" in message
    assert "1,640 kW" in message
    assert not said(
        calc(ship, "mcr = 24000", speed + "electric = {load = 1500, generator_efficiency = 0.95}"), "method-used"
    )


def test_a_steam_turbine_has_no_default_sfc(calc):
    report = calc('type = "lng_carrier", dwt = 75000, propulsion = "steam_turbine"', "mcr = 26000", TRIAL, fuel="")
    assert (report.outcome, "attained" in report.computed) == ("incomplete", False)
    assert "sfc in [[main_engine]]" in said(report, "missing-value")


@pytest.mark.parametrize(
    ("engine", "outcome"),
    [("mcr = 14000", "incomplete"), ("count = 1, mcr = 14000", "incomplete"), ("count = 2, mcr = 7000", "complies")],
)
def test_a_shuttle_tanker_needs_two_engines(calc, engine, outcome):
    assert (
        calc('type = "tanker", dwt = 120000, shuttle_tanker = true', engine, "speed = {v_ref = 15}").outcome == outcome
    )


@pytest.mark.parametrize(("trial_dwt", "outcome"), [(25000, "incomplete"), (60000, "exceeds")])
def test_a_ballast_trial_settles_nothing(calc, trial_dwt, outcome):
    speed = f"speed = {{trial_speed = 14, trial_power = 8000, trial_dwt = {trial_dwt}}}"
    assert calc(BULK, "mcr = 12000", speed).outcome == outcome


@pytest.mark.parametrize(
    ("kind", "dwt", "mcr", "index", "line"),
    [
        ("bulk_carrier", 82000, 6000, "EEDI", "9,631"),
        ("bulk_carrier", 180000, 12000, "EEDI", "16,149"),
        ("tanker", 100000, 9000, "EEDI", "12,480"),
        ("combination_carrier", 100000, 9000, "EEDI", "12,480"),
        ("bulk_carrier", 82000, 9700, "EEDI", None),
        ("bulk_carrier", 19000, 3000, "EEDI", None),
        ("container_ship", 82000, 6000, "EEDI", None),
        ("bulk_carrier", 82000, 6000, "EEXI", None),
    ],
)
def test_minimum_propulsion_power(calc, kind, dwt, mcr, index, line):
    report = calc(f'type = "{kind}", dwt = {dwt}, phase = 1', f"mcr = {mcr}", "speed = {v_ref = 14}", index)
    message = said(report, "minimum-power")
    assert report.outcome == "complies"
    assert f"{line} kW" in message if line else not message


def test_a_passenger_ship_has_an_attained_index_only(calc):
    report = calc('type = "passenger_ship", gt = 5000', "mcr = 4000", "speed = {v_ref = 16}", "EEDI")
    assert (report.outcome, "required" in report.computed) == ("complies", False)
    assert values(report, "attained") == pytest.approx([3.206 * (3000 * 170 + 200 * 210) / (5000 * 16)])


def test_a_monitored_p_ae_is_taken_as_typed(calc):
    monitored = TRIAL + "electric = {monitored_power = 380}"
    assert values(calc(BULK, "mcr = 9000", monitored), "p_ae") == [380]
    assert calc(BULK, "mcr = 9000", monitored, "EEDI").outcome == "refused"
