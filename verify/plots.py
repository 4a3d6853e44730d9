"""The curves that a report draws, from the report alone."""

from verify.report import Report
from verify.rules import required, speed
from verify.rules.power import LOAD

_SAMPLES = 60


def _stated(report: Report, name: str) -> float | None:
    stated = report.stated.get(name)
    return stated.value if stated and isinstance(stated.value, float) and 0 < stated.value < 1e7 else None


def _computed(report: Report, name: str) -> float | None:
    return report.computed[name].value if name in report.computed else None


def ship_size(report: Report) -> tuple[str, float] | None:
    """The ship's place on the size axis: "dwt" or "gt", and its value."""
    ship_type = report.stated.get("ship_type")
    name = required.size_name(str(ship_type.value) if ship_type else "")
    size = _stated(report, name)
    return (name, size) if size else None


def required_curve(report: Report) -> list[tuple[float, float]]:
    """(size, required index) around and at the ship's own size, with both sides of each step. Empty if unknown."""
    ship_type = str(report.stated["ship_type"].value) if "ship_type" in report.stated else ""
    place, phase, gt = ship_size(report), _computed(report, "phase"), _stated(report, "gt")
    if ship_type not in required.LINES or place is None:
        return []
    if (report.index == "EEDI" and phase is None) or (ship_type == "vehicle_carrier" and gt is None):
        return []
    own, whole_phase = place[1], None if phase is None else round(phase)
    edges = [lower for lower, _ in required.bands_of(ship_type, whole_phase)]
    if not edges:
        return []
    first, last = max(edges[0], own / 3), 2 * max(own, edges[0])
    sizes = {first + (last - first) * step / _SAMPLES for step in range(_SAMPLES + 1)} | {own}
    sizes |= {size for edge in edges for size in (edge - 0.01, edge) if first <= size <= last}
    curve = ((size, required.required_index(ship_type, size, whole_phase, own / (gt or own))) for size in sorted(sizes))
    return [(float(size), index) for size, index in curve if index is not None]


def speed_power_curve(report: Report) -> list[tuple[float, float]]:
    """(knots, kW): the file's table, or else the cube law through our V_ref, up to the full MCR. Empty if unknown."""
    rows = [name.partition(".")[2] for name in report.stated if name.startswith("curve_speed.")]
    table = [(_stated(report, f"curve_speed.{row}"), _stated(report, f"curve_power.{row}")) for row in rows]
    points = sorted((knots, power) for knots, power in table if knots and power)
    if len(points) > 1:
        return points
    v_ref = _computed(report, "v_ref")
    power = _computed(report, "p_propulsion") or _computed(report, "p_me")
    if not v_ref or not power:
        return []
    first, last = 0.4 * power, max(_stated(report, "mpp") or _stated(report, "mcr_me") or 0, power / LOAD)
    powers = {first + (last - first) * step / _SAMPLES for step in range(_SAMPLES + 1)} | {power}
    return [(speed.cube_law(kilowatts, v_ref, power), kilowatts) for kilowatts in sorted(powers)]
