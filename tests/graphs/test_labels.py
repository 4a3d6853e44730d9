"""What a curve's label and an axis's title mean."""

import pytest

from extractors.graphs.conditions import Fit, Loading, has_margin
from extractors.graphs.titles import number_of, to_kilowatts
from extractors.vocabulary import load_vocabulary


@pytest.mark.parametrize(
    ("label", "tanker", "container_ship"),
    [
        ("Summer load", Fit.OWN, Fit.OTHER),
        ("Scantling draught", Fit.SCANTLING, Fit.OTHER),
        ("70% DWT", Fit.OTHER, Fit.OWN),
        ("EEXI draught", Fit.OWN, Fit.OWN),
        ("T = 14.45 m", Fit.OWN, Fit.OTHER),
        ("d = 11,80 m", Fit.OTHER, Fit.OWN),
        ("Design draught (14.45 m)", Fit.OWN, Fit.OTHER),
        ("Design full load", Fit.OTHER, Fit.OTHER),
        ("Sea trial (ballast)", Fit.BALLAST, Fit.BALLAST),
        ("Loaded (14.5 m)", Fit.OWN, Fit.OTHER),
        ("T = 14. 45 m", Fit.OWN, Fit.OTHER),
        ("结构吃水", Fit.SCANTLING, Fit.OTHER),
        ("計画状態", Fit.OTHER, Fit.OTHER),
        ("SCANT_ING", Fit.SCANTLING, Fit.OTHER),
        ("Balast", Fit.BALLAST, Fit.BALLAST),
        ("EEXI point, 13.2 kn", Fit.UNNAMED, Fit.UNNAMED),
        ("Series 1", Fit.UNNAMED, Fit.UNNAMED),
    ],
)
def test_the_fit_of_a_label(label, tanker, container_ship):
    words = load_vocabulary(None)
    assert Loading(False, frozenset([14.45]), words).fit(label) == tanker
    assert Loading(True, frozenset([11.8]), words).fit(label) == container_ship


def test_a_sea_margin_is_told_from_its_denial():
    said = ["15% sea margin", "Laden +15%", "incl. S.M.", "10% SM", "Service condition"]
    denied = [
        "no sea margin",
        "Sea margin is not included.",
        "w/o S.M.",
        "sea margin 0%",
        "0% sea margin",
        "Service draught",
        "Summer load",
    ]
    assert [text for text in said + denied if has_margin(text)] == said


@pytest.mark.parametrize(
    ("title", "kilowatts"),
    [
        ("Power [kW] 1e4", 10_000),
        ("P / 10^3 kW", 1000),
        ("Ps [kW]", 1),
        ("Ps, x1000 kW", 1000),
        ("BHP (metric)", 0.7355),
        ("功率(千瓦)", 1),
        ("BHP", None),
        ("Power (kW, PS)", None),
        ("Load [% of MCR]", None),
    ],
)
def test_the_unit_of_a_power_axis(title, kilowatts):
    assert to_kilowatts(title) == kilowatts


def test_the_numbers_of_a_scale():
    texts = ["12 kn", "8,000.00", "8 000 kW", "12,5", "6k", "14.45 m"]
    assert [number_of(text) for text in texts] == [12, 8000, 8000, 12.5, 6000, None]
