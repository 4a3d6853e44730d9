"""The tables and keys of a ship file, each with the quantity that it gives."""

from verify.quantities import QUANTITIES

FORMAT_VERSION = 1


def _same(*names: str) -> dict[str, str]:
    return {name: name for name in names}


def _engine(side: str) -> dict[str, str]:
    return {
        "count": "n_me",
        "mcr": f"mcr_{side}",
        "fuel": f"fuel_{side}",
        "cf": f"cf_{side}",
        "sfc": f"sfc_{side}",
        "gas": f"fuel_{side}_gas",
        "sfc_gas": f"sfc_{side}_gas",
        "gas_heat_rate": f"heat_{side}_gas",
        "pilot_fuel": f"fuel_{side}_pilot",
        "sfc_pilot": f"sfc_{side}_pilot",
    }


TABLES: dict[str, dict[str, str]] = {
    "ship": {
        "name": "ship_name",
        "type": "ship_type",
        **_same("imo_number", "dwt", "gt", "lwt", "lpp", "breadth", "draught", "displacement", "displacement_volume"),
        **_same("block_coefficient", "cargo_volume", "csr", "chemical_tanker", "shuttle_tanker", "carries_lng"),
        **_same("ice_class", "dwt_reference", "lwt_reference", "sideloader_weight", "ramp_weight", "propulsion"),
        **_same("contract_date", "keel_date", "delivery_date", "phase"),
    },
    "speed": {"v_ref": "v_ref", "method": "v_ref_basis", **_same("trial_speed", "trial_power", "trial_dwt")},
    "shaft_generator": {"rated_output": "pto_rated", "limited_propulsion_power": "pto_limited_power"},
    "shaft_motor": {"rated_power": "pti_rated", "efficiency": "eta_pti"},
    "propulsion_motors": {
        "mpp": "mpp",
        "mpp_lim": "mcr_lim",
        "efficiency": "eta_pti",
        "electrical_efficiency": "eta_electric",
    },
    "electric": {"load": "electric_load", "generator_efficiency": "eta_gen", "monitored_power": "p_ae"},
    "lng_cargo": _same("boil_off_rate", "reliquefied_share", "cop_cooling", "gas_compressor"),
    "energy_saving": _same("p_eff", "f_eff", "p_aeeff", "f_aeeff"),
    "factors": _same("f_j", "f_i", "f_c", "f_l", "f_w", "f_m"),
}

# Tables that may be repeated. A key of a trial run names the quantity whose unit and range it shares.
LISTS: dict[str, dict[str, str]] = {
    "main_engine": {**_engine("me"), **_same("mcr_lim", "limit_permanent")},
    "auxiliary_engine": _engine("ae"),
    "sfc_test": {"load": "sfc_test_load", "power": "sfc_test_power", "sfc": "sfc_test"},
    "curve": {"speed": "curve_speed", "power": "curve_power"},
    "crane": {"count": "crane_count", "swl": "crane_swl", "reach": "crane_reach"},
    "tank": {
        "fuel": "fuel_me",
        "volume": "tank_volume",
        "density": "tank_density",
        "lcv": "tank_lcv",
        "filling_rate": "tank_filling",
    },
    "trial_run": {"power": "trial_power", "speed": "trial_speed", "sfc": "sfc_me", "fuel": "fuel_me", "cf": "cf_me"},
}


def key_of(name: str, *, electric: bool = False) -> str:
    """Where a quantity is typed, as in `sfc in [[main_engine]] no. 2`. `electric` is for a ship driven by motors."""
    base, _, suffix = name.partition(".")
    if base == "phase":
        return "contract_date, or phase, in [ship]"
    places = [(table, key) for table, keys in (TABLES | LISTS).items() for key in keys if keys[key] == base]
    if not places:
        return QUANTITIES[base].label if base in QUANTITIES else name
    table, key = min(places, key=lambda place: (place[0] == "propulsion_motors") != electric)
    which = f" no. {suffix}" if suffix.isdigit() else f" for {suffix}" if suffix else ""
    return f"{key} in {f'[[{table}]]' if table in LISTS else f'[{table}]'}{which}"
