"""Reference lines and reduction factors. Sources: REFERENCE_LINE, EEDI_REDUCTION and EEXI_REDUCTION."""

import math
from typing import NamedTuple


class Line(NamedTuple):
    """a × min(size, cap)^(−c)"""

    a: float
    c: float
    cap: float = math.inf

    def at(self, size: float) -> float:
        return self.a * math.pow(min(size, self.cap), -self.c)


LINES = {
    "bulk_carrier": Line(961.79, 0.477, 279_000),
    "gas_carrier": Line(1120.00, 0.456),
    "tanker": Line(1218.80, 0.488),
    "container_ship": Line(174.22, 0.201),
    "general_cargo_ship": Line(107.48, 0.216),
    "refrigerated_cargo_carrier": Line(227.01, 0.244),
    "combination_carrier": Line(1219.00, 0.488),
    "lng_carrier": Line(2253.7, 0.474),
    "vehicle_carrier": Line(1812.63, 0.471),
    "ro_ro_cargo_ship": Line(1686.17, 0.498, 17_000),
    "ro_ro_passenger_ship": Line(902.59, 0.381, 10_000),
    "cruise_passenger_ship": Line(170.84, 0.214),
}
LINES_BEFORE_PHASE_2 = {"ro_ro_cargo_ship": Line(1405.15, 0.498), "ro_ro_passenger_ship": Line(752.16, 0.381)}

LIGHT_VEHICLE_CARRIER = 0.3
"""The DWT/GT below which a vehicle carrier's line depends on that ratio."""
LIGHT_VEHICLE_WORKING = "780.36 × ({0} / {1})^−0.7"


def line_of(ship_type: str, phase: int | None = None, dwt_per_gt: float = 1.0) -> Line:
    """The ship's reference line. No phase means EEXI."""
    if ship_type == "vehicle_carrier" and dwt_per_gt < LIGHT_VEHICLE_CARRIER:
        return LINES[ship_type]._replace(a=780.36 * math.pow(dwt_per_gt, -0.7))
    if phase is not None and phase < 2 and ship_type in LINES_BEFORE_PHASE_2:
        return LINES_BEFORE_PHASE_2[ship_type]
    return LINES[ship_type]


def size_name(ship_type: str) -> str:
    """The quantity that measures a ship of this type."""
    return "gt" if ship_type in ("cruise_passenger_ship", "passenger_ship") else "dwt"


# Each band is its lower bound, which it includes, and its reduction in per cent. A pair runs linearly across the band.
Reduction = float | tuple[float, float]
Bands = tuple[tuple[float, Reduction], ...]

EEXI_BANDS: dict[str, Bands] = {
    "bulk_carrier": ((10_000, (0, 20)), (20_000, 20), (200_000, 15)),
    "gas_carrier": ((2_000, (0, 20)), (10_000, 20), (15_000, 30)),
    "tanker": ((4_000, (0, 20)), (20_000, 20), (200_000, 15)),
    "container_ship": ((10_000, (0, 20)), (15_000, 20), (40_000, 30), (80_000, 35), (120_000, 45), (200_000, 50)),
    "general_cargo_ship": ((3_000, (0, 30)), (15_000, 30)),
    "refrigerated_cargo_carrier": ((3_000, (0, 15)), (5_000, 15)),
    "combination_carrier": ((4_000, (0, 20)), (20_000, 20)),
    "lng_carrier": ((10_000, 30),),
    "vehicle_carrier": ((10_000, 15),),
    "ro_ro_cargo_ship": ((1_000, (0, 5)), (2_000, 5)),
    "ro_ro_passenger_ship": ((250, (0, 5)), (1_000, 5)),
    "cruise_passenger_ship": ((25_000, (0, 30)), (85_000, 30)),
}

# The size where the ramp from 0 starts, the size of the full reduction, and that reduction in phases 0 to 3.
_EEDI_TABLE: dict[str, tuple[float | None, float, tuple[float | None, ...]]] = {
    "bulk_carrier": (10_000, 20_000, (0, 10, 20, 30)),
    "gas_carrier": (2_000, 10_000, (0, 10, 20, 30)),
    "tanker": (4_000, 20_000, (0, 10, 20, 30)),
    "container_ship": (10_000, 15_000, (0, 10, 20, 30)),
    "general_cargo_ship": (3_000, 15_000, (0, 10, 15, 30)),
    "refrigerated_cargo_carrier": (3_000, 5_000, (0, 10, 15, 30)),
    "combination_carrier": (4_000, 20_000, (0, 10, 20, 30)),
    "lng_carrier": (None, 10_000, (None, 10, 20, 30)),
    "vehicle_carrier": (None, 10_000, (None, 5, 15, 30)),
    "ro_ro_cargo_ship": (1_000, 2_000, (None, 5, 20, 30)),
    "ro_ro_passenger_ship": (250, 1_000, (None, 5, 20, 30)),
    "cruise_passenger_ship": (25_000, 85_000, (None, 5, 20, 30)),
}
_CONTAINER_PHASE_3: Bands = ((10_000, (15, 30)), (15_000, 30), (40_000, 35), (80_000, 40), (120_000, 45), (200_000, 50))
PHASES = (0, 1, 2, 3)


def bands_of(ship_type: str, phase: int | None = None) -> Bands:
    if ship_type not in LINES:
        return ()
    if phase is None:
        return EEXI_BANDS[ship_type]
    if (ship_type, phase) == ("container_ship", 3):
        return _CONTAINER_PHASE_3
    ramp_from, full_from, by_phase = _EEDI_TABLE[ship_type]
    full = by_phase[phase] if phase in PHASES else None
    if full is None:
        return ()
    if ramp_from is None or phase == 0:
        return ((full_from, full),)
    return ((ramp_from, (0, full)), (full_from, full))


def band_at(bands: Bands, size: float) -> int:
    """The position of the band that holds this size, or -1 below them all."""
    return sum(size >= lower for lower, _ in bands) - 1


def reduction(ship_type: str, size: float, phase: int | None = None) -> float | None:
    """Per cent below the reference line, or None where no required value applies."""
    bands = bands_of(ship_type, phase)
    position = band_at(bands, size)
    if position < 0:
        return None
    lower, percent = bands[position]
    if not isinstance(percent, tuple):
        return float(percent)
    start, end = percent
    return start + (end - start) * (size - lower) / (bands[position + 1][0] - lower)


def required_index(ship_type: str, size: float, phase: int | None = None, dwt_per_gt: float = 1.0) -> float | None:
    percent = reduction(ship_type, size, phase)
    return None if percent is None else (1 - percent / 100) * line_of(ship_type, phase, dwt_per_gt).at(size)
