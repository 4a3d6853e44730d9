"""The EEDI phase of a ship from its dates. Source: PHASE."""

from datetime import date

BEFORE_EEDI = -1
DATE_NAMES = ("contract_date", "keel_date", "delivery_date")

# The first contract, keel-laying and delivery date of each phase.
_PHASE_0 = (date(2013, 1, 1), date(2013, 7, 1), date(2015, 7, 1))
_PHASE_1 = (date(2015, 1, 1), date(2015, 7, 1), date(2019, 1, 1))
_LATE_PHASE_1 = (date(2015, 9, 1), date(2016, 3, 1), date(2019, 9, 1))
_PHASE_2 = (date(2020, 1, 1), date(2020, 7, 1), date(2024, 1, 1))
EARLY_PHASE_3 = (date(2022, 4, 1), date(2022, 10, 1), date(2026, 4, 1))
_PHASE_3 = (date(2025, 1, 1), date(2025, 7, 1), date(2029, 1, 1))

_LATE_TYPES = ("lng_carrier", "vehicle_carrier", "ro_ro_cargo_ship", "ro_ro_passenger_ship", "cruise_passenger_ship")
_EARLY_TYPES = ("container_ship", "general_cargo_ship", "lng_carrier", "cruise_passenger_ship")


def starts_phase_3_early(ship_type: str, size: float) -> bool:
    return ship_type in _EARLY_TYPES or (ship_type == "gas_carrier" and size >= 15_000)


def phase_on(ship_type: str, size: float, date_name: str, day: date) -> int:
    """The highest phase that this one date reaches."""
    starts = {1: _LATE_PHASE_1} if ship_type in _LATE_TYPES else {0: _PHASE_0, 1: _PHASE_1}
    starts |= {2: _PHASE_2, 3: EARLY_PHASE_3 if starts_phase_3_early(ship_type, size) else _PHASE_3}
    column = DATE_NAMES.index(date_name)
    return max((phase for phase, days in starts.items() if day >= days[column]), default=BEFORE_EEDI)
