"""Every quantity that a file, a ship file or a correction can give: its name, label and unit.

A name may carry a suffix after a point, as its `suffix` says:

- `engine`: optional. `sfc_me.2` belongs to the second engine, or group of like engines, and the bare name to
  every engine with no value of its own. Powers are totals: `mcr_me.2` over that group, `mcr_me` over the ship.
- `row`: the row of a table, from 1, as in `curve_speed.3`.
- `fuel`: one of `FUELS`, as in `tank_volume.lng`.
"""

from dataclasses import dataclass
from typing import Literal

from verify.rules.power import LOAD

Kind = Literal["number", "flag", "choice", "date", "text"]
Suffix = Literal["", "engine", "row", "fuel"]

SHIP_TYPES = (
    "bulk_carrier",
    "gas_carrier",
    "tanker",
    "container_ship",
    "general_cargo_ship",
    "refrigerated_cargo_carrier",
    "combination_carrier",
    "lng_carrier",
    "vehicle_carrier",
    "ro_ro_cargo_ship",
    "ro_ro_passenger_ship",
    "cruise_passenger_ship",
    "passenger_ship",
)
FUELS = ("diesel", "lfo", "hfo", "propane", "butane", "ethane", "lng", "methanol", "ethanol")
INDEX_UNIT = "g CO2/(t nm)"


@dataclass(frozen=True)
class Quantity:
    label: str
    unit: str = ""
    kind: Kind = "number"
    choices: tuple[str, ...] = ()
    suffix: Suffix = ""
    derived: bool = False
    """Follows from other quantities, so its printed value is rounded and is checked."""


def _choice(label: str, *choices: str, suffix: Suffix = "") -> Quantity:
    return Quantity(label, kind="choice", choices=choices, suffix=suffix)


def _fuel_quantities(side: str) -> dict[str, Quantity]:
    """On a dual-fuel engine the names without `gas` or `pilot` describe its liquid-fuel mode."""
    symbol = side.upper()
    quantities = {f"heat_{side}_gas": Quantity(f"Gas consumption ({symbol})", "kJ/kWh", suffix="engine")}
    for mode in ("", "gas", "pilot"):
        name, tail = (f"{side}_{mode}", f",{mode}") if mode else (side, "")
        quantities[f"fuel_{name}"] = _choice(f"Fuel ({symbol}{tail})", *FUELS, suffix="engine")
        quantities[f"sfc_{name}"] = Quantity(f"SFC_{symbol}{tail}", "g/kWh", suffix="engine")
        quantities[f"cf_{name}"] = Quantity(f"C_F,{symbol}{tail}", suffix="engine", derived=True)
    return quantities


QUANTITIES: dict[str, Quantity] = {
    # The ship. A date holds the text as printed, since 01/02/2020 can be read two ways.
    "ship_name": Quantity("Ship name", kind="text"),
    "imo_number": Quantity("IMO number", kind="text"),
    "ship_type": _choice("Ship type", *SHIP_TYPES),
    "dwt": Quantity("Deadweight", "t"),
    "gt": Quantity("Gross tonnage"),
    "lwt": Quantity("Lightweight", "t"),
    "lpp": Quantity("Length between perpendiculars", "m"),
    "breadth": Quantity("Moulded breadth", "m"),
    "draught": Quantity("Summer draught", "m"),
    "displacement": Quantity("Displacement", "t"),
    "displacement_volume": Quantity("Displacement volume", "m3"),
    "block_coefficient": Quantity("Block coefficient"),
    "cargo_volume": Quantity("Cargo tank or hold volume", "m3"),
    "csr": Quantity("Built to the Common Structural Rules", kind="flag"),
    "chemical_tanker": Quantity("Chemical tanker", kind="flag"),
    "shuttle_tanker": Quantity("Shuttle tanker with propulsion redundancy", kind="flag"),
    "carries_lng": Quantity("Gas carrier with direct diesel drive carrying LNG", kind="flag"),
    "ice_class": _choice("Ice class", "IA Super", "IA", "IB", "IC", "none"),
    "dwt_reference": Quantity("Deadweight before structural enhancement", "t"),
    "lwt_reference": Quantity("Lightweight before structural enhancement", "t"),
    "crane_swl": Quantity("Crane SWL", "t", suffix="row"),
    "crane_reach": Quantity("Crane reach", "m", suffix="row"),
    "crane_count": Quantity("Number of like cranes", suffix="row"),
    "sideloader_weight": Quantity("Weight of side loaders", "t"),
    "ramp_weight": Quantity("Weight of ro-ro ramps", "t"),
    "contract_date": Quantity("Contract date", kind="date"),
    "keel_date": Quantity("Keel-laying date", kind="date"),
    "delivery_date": Quantity("Delivery date", kind="date"),
    # Propulsion
    "propulsion": _choice("Propulsion", "diesel", "diesel_electric", "steam_turbine"),
    "n_me": Quantity("Number of main engines"),
    "mcr_me": Quantity("MCR_ME", "kW", suffix="engine"),
    "mcr_lim": Quantity("MCR_lim", "kW", suffix="engine"),
    "limit_permanent": Quantity("The power limit is permanent", kind="flag"),
    "mpp": Quantity("MPP (propulsion motors)", "kW"),
    "eta_electric": Quantity("Electrical efficiency"),
    "p_me": Quantity("P_ME", "kW", suffix="engine", derived=True),
    **_fuel_quantities("me"),
    "sfc_lcv": Quantity("Calorific value on which the SFC stands", "kJ/kg"),
    "sfc_test_load": Quantity("Test load", "%", suffix="row"),
    "sfc_test_power": Quantity("Test power of all main engines", "kW", suffix="row"),
    "sfc_test": Quantity("Test SFC", "g/kWh", suffix="row"),
    "pto_rated": Quantity("Rated output of shaft generators", "kW"),
    "pto_limited_power": Quantity("Propulsion power as limited with a shaft generator", "kW"),
    "p_pto": Quantity("P_PTO", "kW", derived=True),
    "pti_rated": Quantity("Rated power drawn by shaft motors", "kW"),
    "eta_pti": Quantity("Motor efficiency"),
    "eta_gen": Quantity("Generator efficiency"),
    "p_pti": Quantity("P_PTI", "kW", derived=True),
    "p_eff": Quantity("P_eff", "kW"),
    "f_eff": Quantity("f_eff of P_eff"),
    "p_aeeff": Quantity("P_AEeff", "kW"),
    "f_aeeff": Quantity("f_eff of P_AEeff"),
    # Auxiliaries
    "mcr_ae": Quantity("MCR_AE", "kW", suffix="engine"),
    "p_ae_basis": _choice("Basis of P_AE", "monitored", "power_table"),
    "electric_load": Quantity("Load in the electric power table", "kW"),
    "boil_off_rate": Quantity("Boil-off rate", "%/day"),
    "reliquefied_share": Quantity("Share of boil-off reliquefied"),
    "cop_cooling": Quantity("COP_cooling"),
    "gas_compressor": _choice("Fuel gas compressor", "high_pressure", "low_pressure"),
    "p_ae": Quantity("P_AE", "kW", derived=True),
    **_fuel_quantities("ae"),
    "sfc_ae_test": Quantity("Test SFC of the auxiliary engines at 50% load", "g/kWh", suffix="engine"),
    "tank_volume": Quantity("Fuel tank volume", "m3", suffix="fuel"),
    "tank_density": Quantity("Fuel density", "kg/m3", suffix="fuel"),
    "tank_lcv": Quantity("Lower calorific value", "kJ/kg", suffix="fuel"),
    "tank_filling": Quantity("Tank filling rate", suffix="fuel"),
    "f_dfgas": Quantity("f_DFgas", derived=True),
    # Speed. Trial and curve powers are totals over all main engines.
    "v_ref_basis": _choice("Basis of V_ref", "approximation", "curve", "trial", "design_trial"),
    "v_ref_avg": Quantity("V_ref,avg", "kn", derived=True),
    "mcr_avg": Quantity("MCR_avg", "kW", derived=True),
    "trial_speed": Quantity("Trial speed V_S", "kn"),
    "trial_power": Quantity("Trial power P_S", "kW"),
    "trial_dwt": Quantity("Deadweight at design draught", "t"),
    "trial_k": Quantity("Scale coefficient k", derived=True),
    "curve_speed": Quantity("Curve speed", "kn", suffix="row"),
    "curve_power": Quantity("Curve power", "kW", suffix="row"),
    "curve_uncertainty": Quantity("Uncertainty of the graph reading", "kn"),
    "v_ref_full": Quantity(f"V_ref at {LOAD:.0%} of the unlimited MCR", "kn", derived=True),
    "v_ref": Quantity("V_ref", "kn", derived=True),
    # The index
    "capacity": Quantity("Capacity", "t", derived=True),
    **{name: Quantity(name, derived=True) for name in ("f_j", "f_i", "f_c", "f_l", "f_w", "f_m")},
    "attained": Quantity("Attained index", INDEX_UNIT, derived=True),
    "attained_weather": Quantity("Attained EEDI_weather", INDEX_UNIT, derived=True),
    "attained_eedi": Quantity("Attained EEDI offered as the EEXI", INDEX_UNIT),
    "phase": Quantity("EEDI phase", derived=True),
    "reference_line": Quantity("Reference line", INDEX_UNIT, derived=True),
    "reduction_factor": Quantity("Reduction factor", "%", derived=True),
    "required": Quantity("Required index", INDEX_UNIT, derived=True),
    "conclusion": Quantity("The file concludes that the ship complies", kind="flag"),
    # What-if figures. A row with no `option_mcr_lim` is the ship without a limit.
    "option_mcr_lim": Quantity("Option MCR_lim", "kW", suffix="row"),
    "option_p_me": Quantity("Option P_ME", "kW", suffix="row", derived=True),
    "option_sfc_me": Quantity("Option SFC_ME", "g/kWh", suffix="row"),
    "option_v_ref": Quantity("Option V_ref", "kn", suffix="row", derived=True),
    "option_attained": Quantity("Option attained index", INDEX_UNIT, suffix="row", derived=True),
    # Computed only: steps on the way, and the limit that an exceeding ship would need.
    "co2_me": Quantity("C_F × SFC (ME)", "g/kWh", suffix="engine", derived=True),
    "co2_ae": Quantity("C_F × SFC (AE)", "g/kWh", suffix="engine", derived=True),
    "m_v": Quantity("Margin m_V", "kn", derived=True),
    "p_propulsion": Quantity("Propulsion power at V_ref", "kW", derived=True),
    "p_reliquefaction": Quantity("Power for reliquefaction", "kW", derived=True),
    "p_compressor": Quantity("Power for gas compressors", "kW", derived=True),
    "mcr_lim_needed": Quantity("Largest MCR_lim that complies", "kW", derived=True),
    "v_ref_at_limit": Quantity("V_ref at that limit", "kn", derived=True),
    "attained_at_limit": Quantity("Attained index at that limit", INDEX_UNIT, derived=True),
}
CERTIFIED = "certified_"
"""Before a name: a reviewer's own reading of the document that certifies that quantity."""
QUANTITIES |= {
    f"{CERTIFIED}{name}": Quantity(f"{QUANTITIES[name].label}, as certified", QUANTITIES[name].unit)
    for name in ("dwt", "gt", "lwt", "mcr_me", "mcr_lim", "sfc_me", "sfc_ae", "v_ref", "attained", "required")
}


def quantity_of(name: str) -> Quantity:
    """The quantity behind a name, with or without its suffix."""
    return QUANTITIES[name.partition(".")[0]]


def label_of(name: str) -> str:
    suffix = name.partition(".")[2]
    label = quantity_of(name).label
    if not suffix:
        return label
    return f"{label} no. {suffix}" if suffix.isdigit() else f"{label} ({suffix})"
