"""The reference speed, in knots. Sources: the SPEED rules."""

import math
from typing import NamedTuple


class AverageShip(NamedTuple):
    """V_ref,avg = a × size^c and MCR_avg = d × size^f."""

    a: float
    c: float
    d: float
    f: float
    speed_cap: float = math.inf
    power_cap: float = math.inf

    def speed(self, size: float) -> float:
        return self.a * math.pow(min(size, self.speed_cap), self.c)

    def power(self, size: float) -> float:
        return self.d * math.pow(min(size, self.power_cap), self.f)


AVERAGE_SHIPS = {
    "bulk_carrier": AverageShip(10.6585, 0.02706, 23.7510, 0.54087),
    "gas_carrier": AverageShip(7.4462, 0.07604, 21.4704, 0.59522),
    "tanker": AverageShip(8.1358, 0.05383, 22.8415, 0.55826),
    "container_ship": AverageShip(3.2395, 0.18294, 0.5042, 1.03046, 80_000, 95_000),
    "general_cargo_ship": AverageShip(2.4538, 0.18832, 0.8816, 0.92050),
    "refrigerated_cargo_carrier": AverageShip(1.0600, 0.31518, 0.0272, 1.38634),
    "combination_carrier": AverageShip(8.1391, 0.05378, 22.8536, 0.55820),
    "lng_carrier": AverageShip(11.0536, 0.05030, 20.7096, 0.63477),
    "vehicle_carrier": AverageShip(16.6773, 0.01802, 262.7693, 0.39973),
    "ro_ro_cargo_ship": AverageShip(8.0793, 0.09123, 37.7708, 0.63450),
    "ro_ro_passenger_ship": AverageShip(4.1140, 0.19863, 9.1338, 0.91116),
    "cruise_passenger_ship": AverageShip(5.1240, 0.12714, 1.3550, 0.88664),
}

# For a trial at the design draught: the largest DWT that takes the first k, then both values of k.
SCALE_COEFFICIENTS = {
    "container_ship": (120_000, 0.95, 0.93),
    "bulk_carrier": (200_000, 0.97, 1.00),
    "tanker": (100_000, 0.97, 1.00),
}
LIGHTEST_LADEN_TRIAL = 0.6
"""Of the deadweight. A design draught carries some 70% to 90% of it, and a ballast draught 30% to 50%."""


def cube_law(power: float, known_speed: float, known_power: float) -> float:
    return known_speed * math.cbrt(power / known_power)


MARGIN_WORKING = "min(0.05 × {}, 1)"


def performance_margin(v_ref_avg: float) -> float:
    return min(0.05 * v_ref_avg, 1.0)


def scale_coefficient(ship_type: str, dwt: float) -> float:
    largest, below, above = SCALE_COEFFICIENTS[ship_type]
    return below if dwt <= largest else above


DESIGN_TRIAL_WORKING = "{1}^(1/3) × ({2} / {3})^(2/9) × {4} × ({0} / {5})^(1/3)"


def design_trial_speed(
    power: float, k: float, trial_dwt: float, capacity: float, trial_speed: float, trial_power: float
) -> float:
    return math.cbrt(k) * math.pow(trial_dwt / capacity, 2 / 9) * cube_law(power, trial_speed, trial_power)
