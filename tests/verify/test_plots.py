import pytest

from tests.verify.ships import DUAL_FUEL, LIMITED, TANKER, submission
from verify.check import judge
from verify.plots import required_curve, speed_power_curve
from verify.report import Report


def report_of(*tables):
    given = submission(*tables)
    return Report(file="", index=given.index, verdict="pass", stated=given.stated, computed=judge(given).computed)


def test_the_required_curve_holds_the_ship_and_both_sides_of_a_step():
    curve = dict(required_curve(report_of(LIMITED)))
    assert curve[32483] == pytest.approx(17.272099)
    assert curve[40000] / curve[39999.99] == pytest.approx(70 / 80)
    assert required_curve(report_of(DUAL_FUEL)) == []


def test_the_speed_curve_is_the_table_or_the_cube_law():
    table = {"curve_speed.1": 14, "curve_power.1": 7000, "curve_speed.2": 12, "curve_power.2": 4500}
    assert speed_power_curve(report_of(TANKER, table)) == [(12, 4500), (14, 7000)]
    curve = speed_power_curve(report_of(TANKER))
    assert [knots for knots, _ in curve] == pytest.approx([14.5 * (power / 8000) ** (1 / 3) for _, power in curve])
    assert curve[-1][1] == pytest.approx(12000)
    assert speed_power_curve(report_of({})) == []
