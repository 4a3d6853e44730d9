"""One-page reports, bare symbols, and files that break off."""

import pytest

from extractors.extract import extract
from extractors.page import Document
from extractors.vocabulary import load_vocabulary
from pipeline import check_file
from tests.extract.snippets import assert_reads, stated_in

CALCULATOR = """# EEXI calculator
Deadweight | 70000 t
Main engine MCR | 8000 kW
SFC main engine | 165 g/kWh
Design speed (Vref) | 14.2 kn
"""
CONTENTS = "## Contents\n1 General ..... 2\n2 Machinery ..... 3\n3 Calculation .... 5\n"


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (CALCULATOR + "Service speed | 13.0 kn", {"v_ref": 14.2}),
        ("Trial power (Ps) | 7,000 | kW\nTrial speed (Vs) | 14.5 | kn", {"trial_power": 7000}),
        ("Length between perp. | m 178.00\nMoulded breadth | m 25.90", {"lpp": 178, "breadth": 25.9}),
        ("IMO number | Name of ship | Owner\n9074729 | OCEAN GLORY | Blue Line", {"ship_name": "OCEAN GLORY"}),
        ("She has 2 main engines, each of 9450 kW at 500 rpm, for a total MCR of 18900 kW.", {"mcr_me": 18900}),
        ("Ship type: Passenger ship (ro-ro)", {"ship_type": "ro_ro_passenger_ship"}),
        (
            "SFC_AE Pilotfuel | 7 g/kWh\nSFC_AE LNG | 160 g/kWh\nSFC_DF LNG | 158 g/kWh\n"
            "SFC_AE MDO | 187 g/kWh\nSFC_DF MDO | 185 g/kWh",
            {"sfc_me_gas": 158, "sfc_me": 185, "sfc_ae_gas": 160, "sfc_ae": 187},
        ),
    ],
)
def test_a_bare_label_is_understood(text, expected):
    assert_reads(text, expected)


@pytest.mark.parametrize(("index", "p_ae"), [(3.58, 600), (3.45, None)])
def test_an_auxiliary_power_is_p_ae_where_the_index_follows_from_it(index, p_ae):
    # 3.206 × (6000 × 165 + 200 P) / (70000 × 14.2) is 3.58 for P = 600, and 3.45 for the formula's 400.
    stated = stated_in(CALCULATOR + f"Auxiliary engine power | 600 kW\nSFC auxiliary | 200 g/kWh\nEEXI | {index}")
    assert (stated["p_ae"].value if "p_ae" in stated else None) == p_ae


@pytest.mark.parametrize(
    "text",
    [
        CALCULATOR + "Attained EEXI | 3.19",
        "# EEXI Technical File\n" + CONTENTS + "## 1 General\nShipbuilder | Acme\nShip type | Tanker",
        "# EEXI Techincal Flie\n" + CONTENTS + "## 1 General\nShipbuilder | Acme\nShip type | Tanker",
    ],
)
def test_a_thin_or_broken_off_file_is_still_a_technical_file(text):
    assert extract(Document(text=text), load_vocabulary()).is_technical_file


@pytest.mark.parametrize("joint", [" / ", "\n"])
def test_cranes_in_three_labels_give_f_l(tmp_path, joint):
    cranes = joint.join(["Number of cranes: 2", "Crane SWL: 80 t", "Crane reach: 22 m"])
    text = CALCULATOR.replace("70000", "12000") + f"Ship type | General cargo ship\n\n{cranes}\n\nf_l = 1.022\n\n"
    (tmp_path / "ship.md").write_text(text + "Attained EEXI = 19.6", encoding="utf-8")
    expected = 1 + 2 * (0.0519 * 80 * 22 + 32.11) / 12000
    assert check_file(tmp_path / "ship.md").computed["f_l"].value == pytest.approx(expected)
