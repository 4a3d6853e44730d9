import pytest

from tests.extract.snippets import assert_reads

SENTENCES = [
    ("The ship has two main engines, each with an MCR of 4,500 kW.", {"n_me": 2, "mcr_me": 9000}),
    ("Main engines: 2 × 4,500 kW", {"mcr_me": 9000}),
    ("Propulsion is by twin main engines rated at 4,500 kW each, 9,000 kW in total.", {"mcr_me": 9000}),
    ("She is driven by one six-cylinder two-stroke main engine of 9,480 kW at 127 rpm.", {"n_me": 1, "mcr_me": 9480}),
    ("The EPL reduces the MCR of 9,960 kW to 6,500 kW.", {"mcr_me": 9960, "mcr_lim": 6500}),
    ("The MCR is limited from 9,960 kW to 6,500 kW by a ShaPoLi.", {"mcr_me": 9960, "mcr_lim": 6500}),
    ("The SMCR is 9,960 kW. An overridable limit of 6,500 kW is installed.", {"mcr_me": 9960, "mcr_lim": 6500}),
    ("The main engine (MCR 9,960 kW) has been limited to 6,500 kW (65.3% of MCR).", {"mcr_me": 9960, "mcr_lim": 6500}),
    ("The MCR is 9,960 kW. We recommend a limit of 6,500 kW.", {"mcr_me": 9960, "mcr_lim": None}),
    ("The MCR is 9,960 kW. A limit of 6,500 kW would bring the ship into compliance.", {"mcr_lim": None}),
    ("P_ME, 83% of the limited MCR, is 5,395 kW.", {"p_me": 5395, "mcr_lim": None}),
    ("P_ME = 0.75 × 9,960 kW = 7,470 kW", {"p_me": 7470}),
    ("P_ME = min(0.75 × 9960; 0.83 × 6500) = 5395 kW", {"p_me": 5395}),
    ("P_AE = 0.025 × MCR + 250 = 625 kW", {"p_ae": 625}),
    (
        "The SFOC is 171.2 g/kWh for the main engine and 208.5 g/kWh for the gensets.",
        {"sfc_me": 171.2, "sfc_ae": 208.5},
    ),
    ("The main and auxiliary engines consume 171.2 and 208.5 g/kWh respectively.", {"sfc_me": 171.2, "sfc_ae": 208.5}),
    ("The main engine burns 171.2 g/kWh, the auxiliaries 208.5 g/kWh.", {"sfc_me": 171.2, "sfc_ae": 208.5}),
    (
        "Both main and auxiliary engines run on MDO (CF = 3.206).",
        {"cf_me": 3.206, "cf_ae": 3.206, "fuel_me": "diesel", "fuel_ae": "diesel"},
    ),
    (
        "The attained EEXI of 5.73 is below the required value of 6.34.",
        {"attained": 5.73, "required": 6.34, "conclusion": True},
    ),
    ("Attained EEXI (5.73) ≤ Required EEXI (6.34)", {"attained": 5.73, "required": 6.34, "conclusion": True}),
    ("The attained and required EEXI are 5.73 and 6.34 g/t·nm.", {"attained": 5.73, "required": 6.34}),
    (
        "The attained EEXI is 6.80 against a required 6.34, so the ship does not comply.",
        {"attained": 6.8, "required": 6.34, "conclusion": False},
    ),
    ("Attained EEXI = 5.73 < 6.34 = Required EEXI", {"attained": 5.73, "required": 6.34}),
    ("The attained EEXI shall not exceed the required EEXI.", {"conclusion": None}),
    ("The attained EEXI does not exceed the required EEXI.", {"conclusion": True}),
    ("MCR_lim is 6,500 kW. With the limit the attained EEXI falls from 6.90 to 5.73.", {"attained": 5.73}),
    ("MCR_lim is 6,500 kW. Without it the attained EEXI would be 6.90. The attained EEXI is 5.73.", {"attained": 5.73}),
    ("The reduction factor is twenty per cent.", {"reduction_factor": 20}),
    ("A 20% reduction applies under regulation 25.", {"reduction_factor": 20}),
    ("Required EEXI = (1 − 0.20) × 7.456 = 5.96", {"reduction_factor": 20, "required": 5.96}),
    ("At P_ME she makes 13.21 knots; her service speed is 14.5 knots.", {"v_ref": 13.21}),
    ("The sister ship has a deadweight of 58,100 t. Ours has a deadweight of 57,950 t.", {"dwt": 57950}),
    (
        "M/V ALDER is a 58,000 DWT bulk carrier. Her deadweight is 57,950 t.",
        {"dwt": 57950, "ship_type": "bulk_carrier", "ship_name": "ALDER"},
    ),
    ("For an MCR of 10,000 kW or above another formula applies. The MCR is 8,200 kW.", {"mcr_me": 8200}),
    ("If the ship has ice class IA, f_m = 1.05.\nf_m = 1", {"f_m": 1, "ice_class": None}),
    ("f_j = f_l = f_w = 1", {"f_j": 1, "f_l": 1, "f_w": 1}),
    ("Capacity is 70% of the deadweight, i.e. 22,738 t.", {"capacity": 22738, "dwt": None}),
    ("70% of the deadweight of 32,483 t gives a capacity of 22,738 t.", {"capacity": 22738, "dwt": 32483}),
    (
        "On sea trial at the EEDI draught she reached 15.10 kn with 7,900 kW.",
        {"trial_speed": 15.1, "trial_power": 7900},
    ),
    ("The ballast trial gave 15.10 kn at 7,900 kW.", {"trial_speed": None}),
    (
        "The model tests give 3,000 kW at 11 kn, 3,900 kW at 12 kn and 4,950 kW at 13 kn.",
        {"curve_speed.2": 12, "curve_power.2": 3900},
    ),
    ("The ship is not built to the Common Structural Rules.", {"csr": False}),
    ("The power limitation is non-overridable.", {"limit_permanent": True}),
    ("Three generators of 560 kW (700 kVA) supply the ship.", {"mcr_me": None}),
    ("Deadweigth: 57,950 t\nReferense speed: 13.2kn", {"dwt": 57950, "v_ref": 13.2}),
    ("载重量 Deadweight：５７９５０ｔ", {"dwt": 57950}),
    (r"$$P_{ME} = 0.83 \times MCR_{ME,lim} = 5{,}395 \text{ kW}$$", {"p_me": 5395}),
    ("𝑉𝑟𝑒𝑓 = 13.21 [𝑘𝑛𝑜𝑡]", {"v_ref": 13.21}),
    (
        "EEXI = (5395 × 3.206 × 171.2 + 498 × 3.114 × 208.5) / (57950 × 13.21) = 4.29",
        {
            "p_me": 5395,
            "cf_me": 3.206,
            "sfc_me": 171.2,
            "p_ae": 498,
            "cf_ae": 3.114,
            "sfc_ae": 208.5,
            "capacity": 57950,
            "v_ref": 13.21,
            "attained": 4.29,
        },
    ),
    (
        "EEXI = (5395 × 171.2 × 3.206 + 210 × 208.5 × 3.206) / (13.21 × 57950) = 4.05",
        {"p_me": 5395, "sfc_me": 171.2, "p_ae": 210, "sfc_ae": 208.5, "v_ref": 13.21},
    ),
    (
        "Main engine: 5395 × 3.206 × 171.2 = 2,961,139 g/h\nAuxiliaries: 498 × 3.206 × 208.5 = 332,889 g/h\n"
        "Transport work: 57950 × 13.21 = 765,520",
        {"p_me": 5395, "p_ae": 498, "capacity": 57950, "v_ref": 13.21, "mcr_me": None},
    ),
]


@pytest.mark.parametrize(("text", "expected"), SENTENCES)
def test_a_sentence_gives_its_figures(text, expected):
    assert_reads(text, expected)
