"""Submissions from short tables: a number is written as the file prints it, so "17.30" keeps its precision."""

import shlex

from verify.check import judge
from verify.quantities import quantity_of
from verify.report import Reading, Stated
from verify.submission import Submission


def reading(name, text, kind=Reading, **fields):
    if quantity_of(name).kind != "number":
        return kind(value=text, **{"text": str(text), "page": 1, **fields})
    text = str(text)
    half_step = 0.5 * 10.0 ** -len(text.partition(".")[2])
    return kind(value=float(text), **{"text": text, "half_step": half_step, "page": 1, **fields})


def stated(name, text, *others, **fields):
    others = tuple(other if isinstance(other, Reading) else reading(name, other, page=2) for other in others)
    return reading(name, text, Stated, others=others, **fields)


def submission(*tables, remarks=(), accepted=(), **changes):
    """Later tables override earlier ones, and None takes a value out."""
    values = {name: value for table in (*tables, changes) for name, value in table.items()}
    index = values.pop("index", "EEXI")
    given = {
        name: value if isinstance(value, Stated) else stated(name, value)
        for name, value in values.items()
        if value is not None
    }
    return Submission(index, given, tuple(remarks), frozenset(accepted))


def check(*tables, **changes):
    return judge(submission(*tables, **changes))


def flagged(judgement, severity):
    return [(each.code, each.quantity) for each in judgement.findings if each.severity == severity]


def errors(judgement):
    return [quantity for _, quantity in flagged(judgement, "error")]


def reviews(judgement):
    return flagged(judgement, "review")


def finding(judgement, code):
    (found,) = (each for each in judgement.findings if each.code == code)
    return found


def value(judgement, name):
    return judgement.computed[name].value


def settled(before, option, supply=None):
    """The submission after a finding's own `--set` options, with VALUE taken from `supply`."""
    given, accepted = dict(before.stated), set(before.accepted)
    words = shlex.split(option)
    assert set(words[::2]) == {"--set"}
    for word in words[1::2]:
        name, _, text = word.partition("=")
        if name == "accept":
            accepted.add(text)
            continue
        text = supply[name] if text == "VALUE" else {"true": True, "false": False}.get(text, text)
        given[name] = stated(name, text, source="correction", page=None)
    return Submission(before.index, given, before.remarks, frozenset(accepted))


# The figures of a real container ship's file, with and without its power limit.
LIMITED = {
    "imo_number": "9122538",
    "ship_type": "container_ship",
    "dwt": "32483",
    "mcr_me": "16846",
    "mcr_lim": "13495",
    "p_me": "11201",
    "sfc_me": "190",
    "fuel_me": "hfo",
    "cf_me": "3.114",
    "p_ae": "671",
    "sfc_ae": "215",
    "fuel_ae": "hfo",
    "cf_ae": "3.114",
    "capacity": "22738",
    "v_ref_avg": "21.669074",
    "mcr_avg": "22474.188505",
    "v_ref": "18.04",
    **dict.fromkeys(("f_j", "f_i", "f_c", "f_l", "f_w", "f_m"), "1"),
    "attained": "17.3",
    "reference_line": "21.5901",
    "reduction_factor": "20",
    "required": "17.3",
    "conclusion": True,
}
UNLIMITED = LIMITED | {"mcr_lim": None, "p_me": "12635", "v_ref": "18.78", "attained": "18.6", "conclusion": False}

# An invented tanker with room to spare: P_ME 5810, P_AE 550, V_ref 14.5 × (5810 / 8000)^(1/3) = 13.0336,
# attained (5810 × 175 + 550 × 210) × 3.206 / (80000 × 13.0336) = 3.4814, required 0.8 × 4.9342 = 3.9474.
TANKER = {
    "imo_number": "1234567",
    "ship_type": "tanker",
    "dwt": "80000",
    "mcr_me": "12000",
    "mcr_lim": "7000",
    "p_me": "5810",
    "sfc_me": "175.0",
    "fuel_me": "diesel",
    "cf_me": "3.206",
    "p_ae": "550",
    "sfc_ae": "210.0",
    "fuel_ae": "diesel",
    "cf_ae": "3.206",
    "capacity": "80000",
    "trial_speed": "14.5",
    "trial_power": "8000",
    "v_ref": "13.03",
    "attained": "3.48",
    "reduction_factor": "20",
    "required": "3.95",
    "conclusion": True,
}
NO_TRIAL = {"trial_speed": None, "trial_power": None}

# Case 5 of appendix 4 to the EEDI guidelines, with its two misprints.
DUAL_FUEL = {
    "index": "EEDI",
    "dwt": "81200",
    "capacity": "81200",
    "v_ref": "14",
    "mcr_me.1": "5000",
    "mcr_me.2": "4000",
    "mcr_me": "9000",
    "p_me.1": "3750",
    "p_me.2": "3000",
    "p_me": "6750",
    "p_ae": "450",
    "fuel_me.1": "diesel",
    "sfc_me.1": "180",
    "fuel_me.2": "diesel",
    "sfc_me.2": "185",
    "fuel_me_gas.2": "lng",
    "sfc_me_gas.2": "158",
    "sfc_me_pilot.2": "6",
    "fuel_me_pilot": "diesel",
    "cf_me": "2.75",
    "cf_me_gas": "2.75",
    "cf_me_pilot": "3.206",
    "fuel_ae": "diesel",
    "sfc_ae": "187",
    "sfc_ae_gas": "160",
    "sfc_ae_pilot": "7",
    "cf_ae_pilot": "3.206",
    "tank_volume.lng": "600",
    "tank_volume.hfo": "1200",
    "tank_volume.diesel": "400",
    "tank_density.lng": "450",
    "tank_lcv.lng": "48000",
    "tank_filling.lng": "0.95",
    "f_dfgas": "0.3462",
    "attained": "3.54",
}
