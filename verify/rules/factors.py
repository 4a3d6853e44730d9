"""The correction factors. Sources: the F_ rules and ICE_BEFORE_2018."""

import math

FACTORS = ("f_j", "f_i", "f_c", "f_l", "f_w", "f_m")
ICE_CLASSES = ("IA Super", "IA", "IB", "IC")
SEA_WATER = 1.025  # t/m3
KNOT = 0.5144  # m/s
GRAVITY = 9.81

PowerLaw = tuple[float, float]
"""A coefficient and an exponent."""


def power_law(law: PowerLaw, base: float) -> float:
    return law[0] * math.pow(base, law[1])


# f_j0 × ΣMCR, then f_j,min for each of ICE_CLASSES, all of DWT.
ICE_POWER: dict[str, tuple[PowerLaw, ...]] = {
    "tanker": ((17.444, 0.5766), (0.2488, 0.0903), (0.4541, 0.0524), (0.7783, 0.0145), (0.8741, 0.0079)),
    "bulk_carrier": ((17.207, 0.5705), (0.2515, 0.0851), (0.3918, 0.0556), (0.8075, 0.0071), (0.8573, 0.0087)),
    "general_cargo_ship": ((1.974, 0.7987), (0.1381, 0.1435), (0.1574, 0.144), (0.3256, 0.0922), (0.4966, 0.0583)),
    "refrigerated_cargo_carrier": (
        (5.598, 0.696),
        (0.5254, 0.0357),
        (0.6325, 0.0278),
        (0.7670, 0.0159),
        (0.8918, 0.0079),
    ),
}
# f_i(ice) = a + b / DWT
ICE_CAPACITY = {"IA Super": (1.0151, 228.7), "IA": (1.0099, 95.1), "IB": (1.0067, 62.7), "IC": (1.0041, 58.5)}

# Cb_ref in the bands of DWT between these edges. Where the sources disagree, the likelier value stands first.
_BLOCK_EDGES = (0, 10_000, 25_000, 55_000, 75_000, math.inf)
REFERENCE_BLOCK: dict[str, tuple[tuple[float, ...], ...]] = {
    "bulk_carrier": ((0.78,), (0.80,), (0.82,), (0.86,), (0.86,)),
    "tanker": ((0.78,), (0.78, 0.80), (0.80, 0.82), (0.83,), (0.83,)),
    "general_cargo_ship": ((0.80,),) * 5,
}

# Before October 2018: f_j0 × ΣP_ME and f_j,min, then f_i0 × capacity and f_i,max, all of Lpp.
_OLD_BULK_POWER = ((0.639, 1.754), (0.47, 0.09), (0.58, 0.07), (0.73, 0.04), (0.87, 0.02))
OLD_ICE_POWER: dict[str, tuple[PowerLaw, ...]] = {
    "tanker": ((0.308, 1.920), (0.15, 0.30), (0.27, 0.21), (0.45, 0.13), (0.70, 0.06)),
    "bulk_carrier": _OLD_BULK_POWER,
    "general_cargo_ship": ((0.0227, 2.483), (0.31, 0.16), (0.43, 0.12), (0.56, 0.09), (0.67, 0.07)),
    "refrigerated_cargo_carrier": _OLD_BULK_POWER,
}
_OLD_TANKER_MAXIMA = ((2.10, -0.11), (1.71, -0.08), (1.47, -0.06), (1.27, -0.04))
OLD_ICE_CAPACITY: dict[str, tuple[PowerLaw, ...]] = {
    "tanker": ((0.00138, 3.331), *_OLD_TANKER_MAXIMA),
    "bulk_carrier": ((0.00403, 3.123), (2.10, -0.11), (1.80, -0.09), (1.54, -0.07), (1.31, -0.05)),
    "general_cargo_ship": ((0.0377, 2.625), (2.18, -0.11), (1.77, -0.08), (1.51, -0.06), (1.28, -0.04)),
    "container_ship": ((0.1033, 2.329), *_OLD_TANKER_MAXIMA),
    "gas_carrier": ((0.0474, 2.590), (1.25, 0), (2.10, -0.12), (1.60, -0.08), (1.25, -0.04)),
}

SHUTTLE_TANKER = 0.77
SHUTTLE_TANKER_DWT = (80_000, 160_000)
RORO_EXPONENTS = {"ro_ro_cargo_ship": (2.00, 0.50, 0.75, 1.00), "ro_ro_passenger_ship": (2.50, 0.75, 0.75, 1.00)}
CSR_TYPES = ("bulk_carrier", "tanker")
CSR_SHARE = 0.08
CRANE_WEIGHT = (0.0519, 32.11)
HEAVY_ICE = 1.05
HEAVY_ICE_CLASSES = ("IA Super", "IA")
# f_w = a × ln(capacity) + b
STANDARD_WEATHER = {"bulk_carrier": (0.0429, 0.294), "tanker": (0.0238, 0.526), "container_ship": (0.0208, 0.633)}


def ice_laws(table: tuple[PowerLaw, ...], ice_class: str) -> tuple[PowerLaw, PowerLaw]:
    """The law of the factor itself and the law of its bound for this ice class."""
    return table[0], table[1 + ICE_CLASSES.index(ice_class)]


def reference_blocks(ship_type: str, dwt: float) -> tuple[float, ...]:
    """Every Cb_ref that may be the right one. It is not known which band owns an edge."""
    bands = zip(_BLOCK_EDGES, _BLOCK_EDGES[1:], REFERENCE_BLOCK[ship_type], strict=False)
    return tuple(dict.fromkeys(block for low, high, blocks in bands if low <= dwt <= high for block in blocks))


def roro_power(ship_type: str, speed: float, lpp: float, breadth: float, draught: float, volume: float) -> float:
    froude = KNOT * speed / math.sqrt(GRAVITY * lpp)
    ratios = (froude, lpp / breadth, breadth / draught, lpp / math.cbrt(volume))
    return min(1.0, 1 / math.prod(map(math.pow, ratios, RORO_EXPONENTS[ship_type])))


GENERAL_CARGO_WORKING = "min(1, 0.174 / (min(0.6, 0.5144 × {0} / (9.81 × {1}^(1/3))^0.5)^2.3 × {2}^0.3))"


def general_cargo_power(speed: float, volume: float, block: float) -> float:
    froude = min(0.6, KNOT * speed / math.sqrt(GRAVITY * math.cbrt(volume)))
    return min(1.0, 0.174 / (math.pow(froude, 2.3) * math.pow(block, 0.3)))


CHEMICAL_TANKER_WORKING = "({0} / {1})^−0.7 − 0.014, if {0} / {1} < 0.98"


def chemical_tanker(dwt: float, volume: float) -> float:
    return math.pow(dwt / volume, -0.7) - 0.014 if dwt / volume < 0.98 else 1.0


LNG_CARGO_WORKING = "({} / {})^−0.56"


def gas_carrier_with_lng(dwt: float, volume: float) -> float:
    return math.pow(dwt / volume, -0.56)


LIGHT_CARGO_WORKING = "({0} / {1})^−0.15, if {0} / {1} < 0.55"


def light_cargo(dwt: float, volume: float) -> float:
    return math.pow(dwt / volume, -0.15) if dwt / volume < 0.55 else 1.0


BY_CARGO_VOLUME = (chemical_tanker, gas_carrier_with_lng, light_cargo)
RO_PAX_WORKING = "min(1, {} / {} / 0.25)^−0.8"


def ro_pax(dwt: float, gt: float) -> float:
    return math.pow(min(1.0, dwt / gt / 0.25), -0.8)


VEHICLE_CARRIER_WORKING = "min(1, {} / {} / 0.35)^−0.8"


def vehicle_carrier(dwt: float, gt: float) -> float:
    return math.pow(min(1.0, dwt / gt / 0.35), -0.8)


def crane_weight(swl: float, reach: float) -> float:
    return CRANE_WEIGHT[0] * swl * reach + CRANE_WEIGHT[1]


def standard_weather(ship_type: str, capacity: float) -> float:
    slope, offset = STANDARD_WEATHER[ship_type]
    return slope * math.log(capacity) + offset
