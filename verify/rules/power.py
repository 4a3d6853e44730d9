"""Main and auxiliary power, in kW. Sources: the P_ME, P_AE and SHAFT rules, and MINIMUM_POWER."""

import math

LOAD = 0.75
LIMITED_LOAD = 0.83
"""Of an overridable limit, and of steam turbines and the propulsion motors of LNG carriers."""
P_ME_PERCENTS = LOAD_PERCENT, LIMITED_PERCENT = round(100 * LOAD), round(100 * LIMITED_LOAD)
ELECTRICAL_EFFICIENCY = 0.913
COP_COOLING = 0.166
HIGH_PRESSURE_COMPRESSOR = 0.33  # kWh per kg of gas
LOW_PRESSURE_COMPRESSOR = 0.02  # of P_ME
LARGE_PLANT = 10_000
LARGE_PLANT_SHARE, SMALL_PLANT_SHARE = 0.025, 0.05
LARGE_PLANT_BASE = 250
CONTAINER_CAPACITY = 0.70
CONTAINER_PERCENT = round(100 * CONTAINER_CAPACITY)
MINIMUM_POWER_FROM_DWT = 20_000


def limited_power(mcr: float, mcr_lim: float) -> float:
    return min(LIMITED_LOAD * mcr_lim, LOAD * mcr)


def auxiliary_power(mcr: float, p_pti: float = 0.0) -> float:
    installed = mcr + p_pti / LOAD
    return large_plant_power(installed) if installed >= LARGE_PLANT else SMALL_PLANT_SHARE * installed


def large_plant_power(installed: float) -> float:
    return LARGE_PLANT_SHARE * installed + LARGE_PLANT_BASE


RELIQUEFACTION_WORKING = "{} × {} / 100 × 425 × 511 / (24 × 3600 × {}) × {}"


def reliquefaction_power(tank_volume: float, percent_a_day: float, cop_cooling: float, share: float) -> float:
    # 425 kg/m3 of LNG, with a latent heat of 511 kJ/kg.
    return tank_volume * percent_a_day / 100 * 425 * 511 / (24 * 3600 * cop_cooling) * share


CRUISE_WORKING = "0.1193 × {} + 1814.4"


def cruise_auxiliary_power(gt: float) -> float:
    return 0.1193 * gt + 1814.4


RO_PAX_WORKING = "0.866 × {}^0.732"


def ro_pax_auxiliary_power(gt: float) -> float:
    return 0.866 * math.pow(gt, 0.732)


def minimum_power(ship_type: str, dwt: float) -> float | None:
    """The first-level line for the total MCR, or None for a ship that has none."""
    if dwt < MINIMUM_POWER_FROM_DWT:
        return None
    if ship_type == "bulk_carrier":
        return 0.0763 * dwt + 3374.3 if dwt < 145_000 else 0.0490 * dwt + 7329.0
    return 0.0652 * dwt + 5960.2 if ship_type in ("tanker", "combination_carrier") else None
