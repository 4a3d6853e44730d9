"""Sorts what a file states into primary data, derived values and impossible ones."""

import math
import re
from collections.abc import Mapping
from typing import NamedTuple

from verify.quantities import FUELS, QUANTITIES
from verify.recompute.trace import Ship
from verify.report import Index, Reading, Stated, Value

_POWER, _SMALL_POWER, _SPEED, _SFC, _FRACTION = (50, 200_000), (1, 200_000), (3, 60), (100, 600), (0.3, 1)
_TONNES = (20, 700_000)

LIMITS: dict[str, tuple[float, float]] = {
    **dict.fromkeys(("dwt", "gt", "lwt", "dwt_reference", "lwt_reference", "trial_dwt", "capacity"), _TONNES),
    **dict.fromkeys(("displacement", "displacement_volume", "cargo_volume"), (20, 900_000)),
    **dict.fromkeys(("mcr_me", "mcr_lim", "mpp", "trial_power", "pto_limited_power", "option_mcr_lim"), _POWER),
    **dict.fromkeys(("mcr_ae", "pto_rated", "pti_rated", "electric_load", "p_pto", "p_pti"), _SMALL_POWER),
    **dict.fromkeys(("curve_power", "sfc_test_power"), _SMALL_POWER),
    **dict.fromkeys(("p_me", "p_ae", "p_eff", "p_aeeff"), (0, 200_000)),
    **dict.fromkeys(("v_ref", "v_ref_full", "trial_speed"), _SPEED),
    **dict.fromkeys(("sfc_me", "sfc_ae", "sfc_me_gas", "sfc_ae_gas", "sfc_test", "sfc_ae_test", "option_sfc_me"), _SFC),
    **dict.fromkeys(("sfc_me_pilot", "sfc_ae_pilot"), (0, 100)),
    **dict.fromkeys(("heat_me_gas", "heat_ae_gas"), (4_000, 20_000)),
    **dict.fromkeys((f"cf_{side}{mode}" for side in ("me", "ae") for mode in ("", "_gas", "_pilot")), (0, 3.7)),
    **dict.fromkeys(("eta_electric", "eta_pti", "eta_gen", "tank_filling"), _FRACTION),
    **dict.fromkeys(("f_eff", "f_aeeff", "reliquefied_share", "f_dfgas"), (0, 1)),
    **dict.fromkeys(("f_j", "f_i", "f_c", "f_l", "f_w", "f_m"), (0.02, 10)),
    **dict.fromkeys(("sideloader_weight", "ramp_weight"), (0.1, 20_000)),
    "lpp": (10, 500),
    "breadth": (3, 90),
    "draught": (0.5, 35),
    "block_coefficient": (0.25, 1),
    "crane_swl": (0.1, 5_000),
    "crane_reach": (1, 150),
    "crane_count": (1, 30),
    "n_me": (1, 16),
    "curve_speed": (0.5, 60),
    "sfc_test_load": (1, 120),
    "boil_off_rate": (0.005, 2),
    "cop_cooling": (0.01, 2),
    "tank_volume": (0.1, 300_000),
    "tank_density": (300, 1_100),
    **dict.fromkeys(("tank_lcv", "sfc_lcv"), (10_000, 60_000)),
    "attained_eedi": (0.1, 1_000),
    "phase": (0, 3),
}
_ANY_NUMBER = (-1e9, 1e9)

HULL = ("lpp", "breadth", "draught", "displacement", "displacement_volume", "block_coefficient")
_NEVER_ACCUSED = (*HULL, "n_me", "curve_speed", "curve_power", "option_mcr_lim", "option_sfc_me", "phase", "sfc_lcv")
_IN_PER_CENT = ("eta_electric", "eta_pti", "eta_gen", "tank_filling", "reliquefied_share")
_ZERO_MEANS_NONE = (
    *("mcr_lim", "option_mcr_lim", "mpp", "pto_rated", "pto_limited_power", "p_pto", "pti_rated", "p_pti", "p_eff"),
    *("p_aeeff", "electric_load", "f_dfgas", "sfc_me_gas", "sfc_ae_gas", "heat_me_gas", "heat_ae_gas", "lwt"),
    *("cargo_volume", "crane_swl", "crane_reach", "crane_count", "sideloader_weight", "ramp_weight"),
    *("dwt_reference", "lwt_reference", "boil_off_rate", "eta_pti", "eta_gen", "attained_eedi", *HULL),
)
FINEST_SHARE = 1e-6
"""No figure is held to more than this share of its size, however many decimals a spreadsheet prints."""
_DENSEST_LNG_SHIP = 0.6  # t of deadweight per m3 of tank; LPG carriers start near 0.65
_ROW = re.compile(r"[0-9]{1,4}")


class Inputs(NamedTuple):
    stated: dict[str, Stated]
    """Every value that is well formed, impossible or not."""
    ship: Ship
    impossible: dict[str, str]
    """Why, for each value that no ship can have."""
    denied: frozenset[str]
    """Optional inputs that are stated as 0, which says that the ship has none."""


def base_of(name: str) -> str:
    return name.partition(".")[0]


def sort_inputs(index: Index, given: Mapping[str, Stated], *, claims_all: bool = False) -> Inputs:
    stated: dict[str, Stated] = {}
    denied = set()
    for name, value in given.items():
        base = base_of(name)
        if name == base and base in QUANTITIES and QUANTITIES[base].suffix == "row" and f"{name}.1" not in given:
            name = f"{name}.1"
        if not _is_well_formed(name, value.value):
            continue
        if value.value == 0 and (base in _ZERO_MEANS_NONE or base == "tank_volume"):
            denied.add(name)
        else:
            stated[name] = _tidy(name, value)
    impossible = {name: why for name, value in stated.items() if (why := _why_impossible(name, value.value))}
    impossible |= _limits_above_rating(stated, impossible)

    data: dict[str, Value] = {}
    declared: dict[str, float] = {}
    for name, value in stated.items():
        if name in impossible:
            continue
        if QUANTITIES[base_of(name)].derived:
            declared[name] = float(value.value)
        else:
            data[name] = value.value
    if data.get("carries_lng") is True and not _lng_cargo_is_borne_out(stated):
        del data["carries_lng"]
    blocked = frozenset(name for name in impossible if base_of(name) not in _NEVER_ACCUSED)
    return Inputs(stated, Ship(index, data, declared, blocked, claims_all), impossible, frozenset(denied))


def _lng_cargo_is_borne_out(stated: Mapping[str, Stated]) -> bool:
    """An LPG carrier's file names LNG too, where it says which factors do not apply."""
    cargo, kind, f_c = stated["carries_lng"], stated.get("ship_type"), stated.get("f_c")
    in_the_type = kind is not None and cargo.quote in (each.quote for each in (kind, *kind.others))
    if cargo.source in ("correction", "typed") or in_the_type or (f_c is not None and f_c.value != 1):
        return True
    if "dwt" in stated and "cargo_volume" in stated:
        return float(stated["dwt"].value) < _DENSEST_LNG_SHIP * float(stated["cargo_volume"].value)
    return f_c is None


def _is_well_formed(name: str, value: Value) -> bool:
    base, point, suffix = name.partition(".")
    quantity = QUANTITIES.get(base)
    if quantity is None:
        return False
    if quantity.suffix == "fuel":
        named = suffix in FUELS
    else:
        named = bool(quantity.suffix and _ROW.fullmatch(suffix)) if point else quantity.suffix != "row"
    return named and is_of_kind(name, value)


def is_of_kind(name: str, value: Value) -> bool:
    quantity = QUANTITIES[base_of(name)]
    match quantity.kind:
        case "number":
            return isinstance(value, float) and math.isfinite(value)
        case "flag":
            return isinstance(value, bool)
        case "choice":
            return value in quantity.choices
    return isinstance(value, str) and bool(value.strip())


def _tidy(name: str, stated: Stated) -> Stated:
    changes: dict[str, object] = {}
    if stated.source == "correction":
        changes |= {"certain": True, "others": ()}
    elif stated.others:
        others = (other for other in stated.others if is_of_kind(name, other.value))
        changes["others"] = tuple(other.model_copy(update=_mended(name, other)) for other in others)
    changes |= _mended(name, stated)
    return stated.model_copy(update=changes) if changes else stated


def _mended(name: str, reading: Reading) -> dict[str, object]:
    if not isinstance(reading.value, float):
        return {}
    if not 0 <= reading.half_step < 1e9:
        return {"half_step": 0.0}
    if base_of(name) in _IN_PER_CENT and 2 < reading.value <= 100:
        return {"value": reading.value / 100, "half_step": reading.half_step / 100}
    if reading.half_step == 0 and QUANTITIES[base_of(name)].derived and abs(reading.value) < 1e9:
        # A typed figure is as fine as its digits.
        digits = (
            reading.text if re.fullmatch(r"[0-9]+\.[0-9]{1,9}", reading.text) else f"{reading.value:.9f}".rstrip("0")
        )
        return {"half_step": 0.5 * 10.0 ** -len(digits.partition(".")[2])}
    return {}


def is_possible(name: str, value: float) -> bool:
    low, high = LIMITS.get(base_of(name), _ANY_NUMBER)
    return low <= value <= high


def _why_impossible(name: str, value: Value) -> str:
    if not isinstance(value, float) or is_possible(name, value):
        return ""
    low, high = LIMITS.get(base_of(name), _ANY_NUMBER)
    return f"it must lie between {low:,g} and {high:,g}"


def _limits_above_rating(stated: Mapping[str, Stated], impossible: Mapping[str, str]) -> dict[str, str]:
    found = {}
    for name, limit in stated.items():
        if base_of(name) not in ("mcr_lim", "pto_limited_power") or name in impossible:
            continue
        rating = rating_of(name, stated)
        if rating in stated and rating not in impossible:
            own = stated[rating]
            # A limit on the propulsion power holds engine and shaft motor together.
            motor = stated.get("pti_rated") if name == "pto_limited_power" else None
            rated = float(own.value) + (float(motor.value) if motor else 0)
            if float(limit.value) > rated + max(own.half_step, limit.half_step, FINEST_SHARE * rated):
                found[name] = f"it is above the rated power of {rated:,.7g} kW"
    return found


def rating_of(limit: str, stated: Mapping[str, Stated]) -> str:
    """The name of the power that a limit cuts down."""
    if limit == "mcr_lim" and "mpp" in stated:
        return "mpp"
    return "mcr_me" + "".join(limit.partition(".")[1:])
