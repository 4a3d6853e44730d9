import pytest

from tests.extract.snippets import assert_reads, stated_in

TABLES = {
    "a product names neither factor": (
        "C_F × SFC (g/kWh) | 403.97\nCapacity × Vref | 187,680\nVref (kn) | 11.43",
        {"sfc_me": None, "capacity": None, "v_ref": 11.43},
    ),
    "a required power is no index": ("Total required power | 182.5\nRequired EEXI | 3.31", {"required": 3.31}),
    "an engine's index is not the ship's": ("Index | 56\nPump index | 43.5", {"attained": None}),
    "holds with their total": (
        "Cargo hold | No.1 | No.2 | Total\nGrain (m3) | 13,788 | 17,873 | 31,661",
        {"cargo_volume": 31661},
    ),
    "a figure in the column of workings": (
        "Quantity | Working | Result\nSFCME | 171.0 at 75% | 171.26 g/kWh\nSFCAE | as tested | 203.5 g/kWh",
        {"sfc_me": 171.26},
    ),
    "a rating and its limit in one row": ("MCR / limited MCR (kW) | 9960 / 6500", {"mcr_me": 9960, "mcr_lim": 6500}),
    "a nominal rating beside the contracted one": ("NMCR | 10680 kW\nSMCR | 9960 kW", {"mcr_me": 9960}),
    "a reduction as a fraction": ("Reduction factor | 0.20", {"reduction_factor": 20}),
    "a share of the deadweight": ("Deadweight × 70% | 22,738 t", {"capacity": 22738, "dwt": None}),
    "unused slots of a spreadsheet": (
        "Item | M/E 1 | M/E 2\nMCR (kW) | 9960 | 0\nSFC (g/kWh) | 171 | 0\n\nTrial speed | 0 kn",
        {"mcr_me": 9960, "sfc_me": 171, "trial_speed": None},
    ),
    "engines that are not numbered": (
        "Engine | Main engine MCR (kW)\nFather | 6000\nSon | 4000",
        {"mcr_me": 10000},
    ),
    "a count for each kind of main engine": (
        "Engine | Number | MCR (kW)\nMain engine No. 1 | 2 | 6000\nMain engine No. 2 | 2 | 4000",
        {"mcr_me": 20000},
    ),
    "two shaft generators": (
        "Number of shaft generators | 2\nShaft generator rated output, each | 800 kW",
        {"pto_rated": 1600},
    ),
    "a limited shaft generator": ("Shaft generator, limited power | 8200 kW", {"pto_limited_power": 8200}),
    "propulsion motors": ("MPP | 24000 kW\nMPP limited | 18000 kW", {"mpp": 24000, "mcr_lim": 18000}),
    "a share in per cent": ("Generator efficiency | 95 %", {"eta_gen": 0.95}),
    "the availability of an auxiliary saving": ("f_eff for P_AEeff | 0.8", {"f_aeeff": 0.8}),
    "a crane's capacity, and their number in a sentence": (
        "Crane capacity | 40 t\nCrane outreach | 22 m\n\nThe ship has three deck cranes.",
        {"crane_swl.1": 40, "crane_reach.1": 22, "crane_count.1": 3},
    ),
    "a limit that cannot be overridden": ("Overridable | No", {"limit_permanent": True}),
    "the kind of compressor": ("Gas compressor | High pressure type", {"gas_compressor": "high_pressure"}),
    "a count in words": ("Deadweight | fifty-seven thousand nine hundred tonnes", {"dwt": 57900}),
    "an index formula with the transport work in one figure": (
        "EEXI = (5395 × 3.206 × 171 + 498 × 3.206 × 208) / 765519.5 = 4.30",
        {"p_me": 5395, "sfc_me": 171, "p_ae": 498, "sfc_ae": 208, "attained": 4.30},
    ),
    "an index formula with 70% of the deadweight": (
        "EEXI = (11201 × 190 × 3.114 + 671 × 215 × 3.114) / (0.7 × 32483 × 18.04) = 17.25",
        {"dwt": 32483, "v_ref": 18.04},
    ),
    "an index formula with the SFC first": (
        "EEXI = (171 × 3.206 × 5395 + 208 × 3.206 × 498) / (57950 × 13.21) = 4.30",
        {"p_me": 5395, "sfc_me": 171},
    ),
    "unit before the value": ("MCR | kW | 9960\nDeadweight | t | 57950", {"mcr_me": 9960, "dwt": 57950}),
    "unit after the value": ("MCR | 9.96 | MW\nDeadweight | 57950 | t", {"mcr_me": 9960, "dwt": 57950}),
    "several pairs in a row": (
        "IMO No. | 9074729 | Ship type | Bulk carrier\nDWT | 57,950 | GT | 33,044",
        {"imo_number": "9074729", "ship_type": "bulk_carrier", "dwt": 57950, "gt": 33044},
    ),
    "headers above": (
        "Ship type | DWT (t) | Vref (kn)\nTanker | 46,100 | 13.2",
        {"ship_type": "tanker", "dwt": 46100, "v_ref": 13.2},
    ),
    "a column for each kind of engine": (
        "Item | M/E | D/G\nSets | 2 | 3\nMCR, each (kW) | 4500 | 600\nSFOC (g/kWh) | 180 | 210",
        {"mcr_me": 9000, "sfc_me": 180, "sfc_ae": 210},
    ),
    "a column for each engine": (
        "Item | Unit | Port M/E | Stbd M/E\nMCR | kW | 4500 | 4500\nSFC | g/kWh | 180 | 180",
        {"mcr_me": 9000, "sfc_me": 180},
    ),
    "a row for each engine": (
        "Engine | Qty | MCR (kW) | SFC (g/kWh) | Fuel\nMain engine | 1 | 9960 | 171 | MDO\n"
        "Auxiliary engine | 3 | 600 | 210 | HFO",
        {"mcr_me": 9960, "sfc_me": 171, "sfc_ae": 210, "fuel_me": "diesel", "fuel_ae": "hfo"},
    ),
    "unlike auxiliaries": (
        "# Auxiliary engines\nNo. | MCR (kW) | SFC (g/kWh)\n1 | 800 | 205\n2 | 500 | 220",
        {"mcr_ae.1": 800, "sfc_ae.2": 220},
    ),
    "before and after": (
        "Item | Original | With EPL\nMCR (kW) | 9960 | 6500\nVref (kn) | 14.4 | 12.9\nAttained EEXI | 5.9 | 4.8",
        {"mcr_me": 9960, "mcr_lim": 6500, "v_ref": 12.9, "attained": 4.8, "option_v_ref.1": 14.4},
    ),
    "before and after, in rows": (
        "Case | MCR (kW) | Vref (kn) | EEXI\nWithout EPL | 9960 | 14.4 | 5.9\nWith EPL | 6500 | 12.9 | 4.8",
        {"mcr_me": 9960, "mcr_lim": 6500, "v_ref": 12.9, "attained": 4.8},
    ),
    "current and limited": (
        "Item | Current | After EPL\nMCR (kW) | 9960 | 6500\nVref (kn) | 14.4 | 12.9\nAttained EEXI | 5.9 | 4.8",
        {"mcr_me": 9960, "v_ref": 12.9, "attained": 4.8},
    ),
    "an empty limit": ("MCR | 9960 kW\nMCR_lim |  \nSFC at 75% | 171 g/kWh", {"mcr_lim": None, "sfc_me": 171}),
    "absent values": ("MCR | 9960 kW\nMCR_lim | N/A\nLimited power | /", {"mcr_lim": None}),
    "options": (
        "MCR | 9960 kW\nVref | 14.4 kn\n\n# Study\nMCR_lim (kW) | Vref (kn) | EEXI\n7000 | 13.2 | 5.1\n"
        "6000 | 12.5 | 4.6",
        {"mcr_lim": None, "v_ref": 14.4, "option_mcr_lim.2": 6000, "option_attained.2": 4.6},
    ),
    "a curve with two draughts": (
        "Speed (kn) | Ballast (kW) | Scantling (kW)\n11 | 2500 | 3000\n12 | 3200 | 3900\n13 | 4100 | 4950",
        {"curve_power.1": 3000, "curve_speed.3": 13},
    ),
    "a curve with its unit in the caption": (
        "Brake power in kW:\nSpeed (kn) | Design draught | Summer draught\n11 | 2500 | 3000\n12 | 3200 | 3900\n"
        "13 | 4100 | 4950",
        {"curve_power.1": 3000, "curve_speed.3": 13},
    ),
    "a curve lying down": (
        "Speed (kn) | 11 | 12 | 13\nRPM | 80 | 87 | 95\nPower (kW) | 3000 | 3900 | 4950",
        {"curve_power.2": 3900, "curve_speed.2": 12},
    ),
    "a curve with a sea margin": (
        "V (kn) | PB calm (kW) | PB with 15% sea margin (kW)\n11 | 3000 | 3450\n12 | 3900 | 4485\n13 | 4950 | 5693",
        {"curve_power.1": 3000},
    ),
    "speeds at given powers": (
        "Power (kW) | Speed, ballast (kn) | Speed, laden (kn)\n3000 | 11.8 | 11\n3900 | 12.9 | 12\n4950 | 13.9 | 13",
        {"curve_speed.1": 11},
    ),
    "test points": (
        "# Main engine\nMCR: 9960 kW\n\nLoad (%) | SFC (g/kWh)\n25 | 180\n50 | 174\n75 | 171\n\n"
        "SFC at P_ME: 173.4 g/kWh",
        {"sfc_me": 173.4, "sfc_test.2": 174, "sfc_test_load.2": 50},
    ),
    "paired labels": (
        "MCR / NCR | 9,960 / 8,470 kW\nSFC ME / AE | 171 / 210 g/kWh\nLpp x B x d | 185.0 x 32.26 x 12.8 m",
        {"mcr_me": 9960, "sfc_me": 171, "sfc_ae": 210, "lpp": 185, "breadth": 32.26},
    ),
    "horsepower": (
        "# Main engine\nMCO | 10,000 PS × 105 rpm\nFOC | 125 g/PS·h",
        {"mcr_me": 7354.9875, "sfc_me": 125 / 0.73549875},
    ),
    "both units": ("MCO | 7,355 kW (10,000 PS) x 105 min-1", {"mcr_me": 7355}),
    "look-alikes": (
        "Service speed | 14.5 kn\nNCR | 8,470 kW\nGenerator output | 560 kW\nEngine speed | 105 rpm",
        {"v_ref": None, "mcr_me": None},
    ),
    "two deadweights": ("Deadweight (design) | 48,000 t\nDeadweight (summer) | 57,950 t", {"dwt": 57950}),
    "a sister ship's column": ("Item | This ship | Sister ship\nDeadweight (t) | 57,950 | 58,100", {"dwt": 57950}),
    "a table of the rules": (
        "Size (DWT) | Reduction factor (%)\n10,000 | 0\n20,000 | 20\n200,000 | 15\n\nThe deadweight is 57,950 t.",
        {"dwt": 57950, "reduction_factor": None},
    ),
    "a table of fuels": (
        "Fuel | CF\nHFO | 3.114\nMDO | 3.206\nLNG | 2.750\n\n# Main engine\nFuel type | MDO",
        {"fuel_me": "diesel", "cf_me": None},
    ),
    "a contents page": (
        "Contents\n1 Data ..... 2\n2 f_j ..... 3\n3 Reduction factor ..... 4",
        {"f_j": None, "reduction_factor": None},
    ),
    "a contents page with colons": (
        "Contents\n1 Input data | : 3\n2 Attained EEDI | : 6\n3 Required EEDI | : 6",
        {"attained": None, "required": None},
    ),
    "copied text": (
        "MCRME\n(kW)\nMCRME,lim\n(kW)\nPME\n(kW)\nType of fuel CFME\n9960  7470 HFO 3.114",
        {"mcr_me": 9960, "mcr_lim": None, "p_me": 7470, "cf_me": 3.114},
    ),
    "figures before their labels": (
        "2130.0 | kW | P_ME, being 75% of MCR\n12.56 | kn | V_ref",
        {"p_me": 2130, "v_ref": 12.56},
    ),
    "figures above their captions": (
        "| 16.42 | 17.85 |\n| Attained EEXI | Required EEXI |",
        {"attained": 16.42, "required": 17.85},
    ),
    "two labels in one cell": ("PME / PAE, kW | 6258.2 | 438.5", {"p_me": 6258.2, "p_ae": 438.5}),
    "rpm as a label": ("MCR (kW) | 12250 | RPM | 105", {"mcr_me": 12250}),
    "a column of footnotes": ("Item | Value | Note\nV_ref (kn) | 11.60 | 5", {"v_ref": 11.6}),
    "a maker's name for its limiter": (
        "Engine | As built | With PowerCap\nPower, kW | 16730 | 10870",
        {"mcr_me": 16730, "mcr_lim": 10870},
    ),
    "an engine built de-rated": ("Derated MCR | 24640 kW\nMCR_lim | 12630 kW", {"mcr_me": 24640, "mcr_lim": 12630}),
    "the option that was chosen": (
        "Item | Alternative | Selected EPL\nMCR_lim (kW) | 11320 | 8690\n"
        "SFC main engine (g/kWh) | 168.0 | 167.5\nAttained EEXI | 3.65 | 3.13",
        {"mcr_lim": 8690, "sfc_me": 167.5, "attained": 3.13, "option_mcr_lim.1": 11320},
    ),
    "defaults that are not used": ("SFC ME | 176.2 g/kWh\n\n# Constants\nSFC ME,app | 190 g/kWh", {"sfc_me": 176.2}),
    "both engines in the row's label": (
        "Item | M/E | D/G\nSFOC (M/E at PME, D/G at 50%) | 175.9 g/kWh | 216.6 g/kWh",
        {"sfc_me": 175.9, "sfc_ae": 216.6},
    ),
    "a sister in the next row": (
        "Ship | Built | Deadweight [t]\nALDER | 2005 | 305394\nBIRCH (sister) | 2004 | 298740",
        {"dwt": 305394},
    ),
    "an emission beside the power": (
        "Term | Power (kW) | CO2 (g/h)\nMain engines, PME | 2625.0 | 1531667",
        {"p_me": 2625},
    ),
    "units after a slash": ("V/kn | 15 | 16 | 17\nPB/kW | 4550 | 5575 | 6748", {"curve_power.2": 5575}),
    "a working beside its result": (
        "Main engine power (P_ME) | 0.83 × 14140 | 11736 kW",
        {"p_me": 11736, "mcr_lim": 14140},
    ),
    "engines in megawatts": ("If so, limited power (MCRlim) | 2 × 3.63 MW", {"mcr_lim": 7260}),
    "one figure in two units": ("Power at MCR | 12490 kW / 16749 BHP", {"mcr_me": 12490}),
    "a dash for a unit": ("Common Structural Rules factor | - | 1.0157", {"csr": True}),
    "revolutions under a power's header": (
        "Item | MCR | MCR_lim\nOutput (kW) | 2770 | 1390\nEngine speed | 171.0 | 135.9",
        {"mcr_me": 2770, "mcr_lim": 1390},
    ),
    "statements side by side": ("M.V.: ALDER | D.W.: 12,027 t | G.T.: 8,157", {"dwt": 12027, "gt": 8157}),
    "a revision history": ("# Revision history\nB | Vref 13.4 kn corrected\n\n# Data\nVref | 13.2 kn", {"v_ref": 13.2}),
    "an appendix": (
        "Attained EEXI: 4.80\nMCR | 9960 kW\n\n# Appendix A NOx file\nMCR | 10,680 kW\nMCR_lim | 7,000 kW",
        {"mcr_me": 9960, "mcr_lim": None},
    ),
    "decimal commas": (
        "Vref | 13,21 kn\nMCR | 9.960 kW\nDWT | 57 950 t\nCF | 3,206",
        {"v_ref": 13.21, "mcr_me": 9960, "dwt": 57950, "cf_me": 3.206},
    ),
    "apostrophes": ("DWT | 57'950.5 t", {"dwt": 57950.5}),
}


@pytest.mark.parametrize(("text", "expected"), TABLES.values(), ids=TABLES)
def test_a_table_gives_its_figures(text, expected):
    assert_reads(text, expected)


def test_headings_taken_the_wrong_way_round_do_not_put_the_limit_above_the_rating():
    text = "Main engine | Limited | As built\nMaximum power, kW | 14,280 | 8,480\n\nMCRlim = 8,480 kW"
    assert_reads(text, {"mcr_me": 14280, "mcr_lim": 8480})


def test_a_point_that_nothing_decides_is_uncertain():
    rating = stated_in("MCR | 9.960 kW")["mcr_me"]
    assert (rating.value, rating.certain, rating.other_reading) == (9960, False, "9.96")


def test_the_formula_tells_which_of_two_speeds_is_used():
    speed = stated_in("Vref | 13.9 kn\n\nEEXI = (5395 × 3.206 × 171 + 498 × 3.206 × 208) / (57950 × 13.21) = 4.30")[
        "v_ref"
    ]
    assert (speed.value, [other.value for other in speed.others]) == (13.21, [13.9])


def test_a_rating_that_may_be_each_or_total_is_uncertain():
    rating = stated_in("# Main engines\nNumber of engines | 2\nMCR | 9000 kW\nP_ME | 6750 kW")["mcr_me"]
    assert not rating.certain
