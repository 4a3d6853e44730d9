"""Fuels and their tanks. Sources: CARBON_FACTOR, DUAL_FUEL and DEFAULT_SFC."""

from typing import NamedTuple


class Fuel(NamedTuple):
    label: str
    lcv: float  # kJ/kg
    cf: float  # t CO2 per t
    density: float | None = None  # kg/m3; the guidelines give defaults for three fuels only
    filling: float | None = None


FUEL_TABLE = {
    "diesel": Fuel("diesel or gas oil", 42_700, 3.206, 900, 0.98),
    "lfo": Fuel("light fuel oil", 41_200, 3.151),
    "hfo": Fuel("heavy fuel oil", 40_200, 3.114, 991, 0.98),
    "propane": Fuel("propane", 46_300, 3.000),
    "butane": Fuel("butane", 45_700, 3.030),
    "ethane": Fuel("ethane", 46_400, 2.927),
    "lng": Fuel("LNG", 48_000, 2.750, 450, 0.95),
    "methanol": Fuel("methanol", 19_900, 1.375),
    "ethanol": Fuel("ethanol", 26_800, 1.913),
}
OILS = ("diesel", "lfo", "hfo")

# In per cent of the rating.
AUXILIARY_TEST_LOAD = 50
LOADS_OF_EVERY_TEST = frozenset({50, 75, 100})
DEFAULT_SFC = {"me": 190.0, "ae": 215.0}
DEFAULT_CF = 3.114
PRIMARY_FUEL_SHARE = 0.5


def gas_share(f_dfgas: float) -> float:
    """The weight of the gas mode in a dual-fuel engine's emissions."""
    return 1.0 if f_dfgas >= PRIMARY_FUEL_SHARE else f_dfgas


def oil_with_lcv(lcv: float | None) -> str:
    """The oil whose standard calorific value this is, or "". Converted from kcal/kg it is a little off."""
    return next((oil for oil in OILS if lcv and abs(lcv / FUEL_TABLE[oil].lcv - 1) < 0.01), "")
