"""The parts that each correction factor may have on this ship. A part that cannot apply is not listed."""

import math
from collections.abc import Callable
from functools import partial
from typing import NamedTuple

from verify.recompute.engines import has_one_engine, mentioned
from verify.recompute.trace import Formula, Slip, Trace
from verify.rules import factors, sources
from verify.rules.factors import HEAVY_ICE, ICE_CLASSES, SEA_WATER, power_law
from verify.rules.power import LOAD
from verify.rules.required import size_name


class Part(NamedTuple):
    key: str
    label: str
    inputs: tuple[str, ...]
    formula: Formula
    template: str
    rule: sources.Rule
    signs: tuple[str, ...] = ()
    """The flags or choices that show whether the part applies."""
    shown: bool = True
    """False where the file does not say whether it applies."""
    presumed: bool = False
    """Not shown, but the claim with these inputs can hardly mean anything else."""
    note: str = ""
    slips: list[Slip] = []  # noqa: RUF012 (a tuple's field default, never changed)


def _possible(key: str, label: str, sign: str) -> Part:
    return Part(key, label, (), lambda: 1.0, "", sources.NO_FACTOR, (sign,), shown=False)


def _law(law: factors.PowerLaw, position: int) -> str:
    return f"{law[0]} × {{{position}}}^{law[1]}"


def _volume(trace: Trace) -> str:
    """The name of the moulded displacement volume, derived if the file gives it another way."""
    name, box = "displacement_volume", ("lpp", "breadth", "draught")
    if trace.knows(name):
        return name
    if trace.knows("displacement"):
        trace.add(
            name, ["displacement"], lambda tonnes: tonnes / SEA_WATER, f"{{}} / {SEA_WATER}", sources.HULL_FROM_WEIGHTS
        )
    elif all(map(trace.knows, ("block_coefficient", *box))):
        trace.add(
            name, ("block_coefficient", *box), lambda *terms: math.prod(terms), "{} × {} × {} × {}", sources.HULL_FORM
        )
    elif trace.knows("dwt") and trace.knows("lwt"):
        trace.add(
            name,
            ("dwt", "lwt"),
            lambda dwt, lwt: (dwt + lwt) / SEA_WATER,
            f"({{}} + {{}}) / {SEA_WATER}",
            sources.HULL_FROM_WEIGHTS,
        )
    return name


def _block(trace: Trace) -> str:
    """The name of the block coefficient: from the hull where the file gives its displacement, else as stated."""
    stated = trace.values.get("block_coefficient")
    measured = "displacement_volume" in trace.ship.data or "displacement" in trace.ship.data
    inputs = (_volume(trace), "lpp", "breadth", "draught")
    if (stated and not measured) or not all(map(trace.knows, inputs)):
        return "block_coefficient"
    trace.add(
        "hull_block",
        inputs,
        lambda volume, *box: volume / math.prod(box),
        "{} / ({} × {} × {})",
        sources.HULL_FORM,
        spread=[lambda *_: stated] if stated else (),
    )
    return "hull_block"


def _takes_old_ice_rules(trace: Trace, factor: str) -> bool:
    possible = trace.ship.index == "EEDI" and trace.knows("lpp") and factor in trace.ship.declared
    return possible and trace.choose("ice_edition", "2018", "2014") == "2014"


_OLD_EDITION = "The ice-class factor follows the guidelines as they stood before October 2018."


def _ice_power(trace: Trace, ice_class: str) -> Part:
    old = _takes_old_ice_rules(trace, "f_j")
    tables = (factors.OLD_ICE_POWER if old else factors.ICE_POWER)[trace.ship_type]
    law, floor = factors.ice_laws(tables, ice_class)
    rating = "p_me" if old else "mcr_me"
    derated = not old and trace.flag("limit_permanent") and trace.knows("mcr_lim")
    if derated and trace.choose("ice_rating", "original", "limited") == "limited":
        rating = "mcr_lim"
    slips = []
    if not old and (dwt := trace.values.get("dwt")):
        slips = [
            Slip(f"is f_j,min of ice class {other}", (power_law(factors.ice_laws(tables, other)[1], dwt),))
            for other in ICE_CLASSES
        ]
        if mcr := trace.values.get("mcr_me"):
            slips.append(Slip("is f_j0, although f_j,min is greater", (power_law(law, dwt) / mcr,)))
    derating = "f_j for ice class is taken from the permanently limited MCR." if rating == "mcr_lim" else ""
    return Part(
        "ice",
        "ice class",
        ("lpp" if old else "dwt", rating),
        lambda size, power: min(1.0, max(power_law(law, size) / power, power_law(floor, size))),
        f"min(1, max({_law(law, 0)} / {{1}}, {_law(floor, 0)}))",
        sources.ICE_BEFORE_2018 if old else sources.P_AE_DERATED if derating else sources.F_J_ICE,
        ("ice_class",),
        note=_OLD_EDITION if old else derating,
        slips=slips,
    )


def _power_parts(trace: Trace) -> list[Part]:
    ship_type, ice_class = trace.ship_type, trace.text("ice_class")
    parts = []
    if ship_type in factors.ICE_POWER and ice_class != "none":
        parts.append(_ice_power(trace, ice_class) if ice_class else _possible("ice", "ice class", "ice_class"))
    low, high = factors.SHUTTLE_TANKER_DWT
    shuttle = trace.flag("shuttle_tanker")
    if ship_type == "tanker" and shuttle is not False and low <= trace.values.get("dwt", low) <= high:
        formula, signs = (lambda: factors.SHUTTLE_TANKER), ("shuttle_tanker", "dwt")
        # A ship with one engine has no such factor to claim. If it does claim it, that is for review.
        claimed = trace.ship.claims_all or trace.ship.declared.get("f_j", 1) != 1
        if shuttle and (claimed or not has_one_engine(trace)):
            parts.append(
                Part(
                    "shuttle", "a shuttle tanker", (), formula, f"{factors.SHUTTLE_TANKER}", sources.F_J_SHUTTLE, signs
                )
            )
        elif trace.ship.declared.get("f_j") == factors.SHUTTLE_TANKER:
            parts.insert(0, _possible("shuttle", "a shuttle tanker", "shuttle_tanker"))
    if ship_type in factors.RORO_EXPONENTS:
        parts.append(_roro_power(trace))
    if ship_type == "general_cargo_ship":
        parts.append(
            Part(
                "hull",
                "a general cargo ship",
                ("v_ref", _volume(trace), _block(trace)),
                factors.general_cargo_power,
                factors.GENERAL_CARGO_WORKING,
                sources.F_J_GENERAL_CARGO,
            )
        )
    return parts


def _roro_power(trace: Trace) -> Part:
    hull = ("lpp", "breadth", "draught", _volume(trace))
    formula = partial(factors.roro_power, trace.ship_type)
    limited = trace.knows("v_ref_full")
    derated = limited and trace.flag("limit_permanent") and trace.knows("mcr_lim")
    if derated:
        limited = trace.choose("roro_speed", "original", "limited") == "original"
    slips = []
    if limited and not derated and all(map(trace.knows, ("v_ref", *hull))):
        value = formula(*(trace.values[name] for name in ("v_ref", *hull)))
        text = f"takes the limited V_ref, where the speed at {LOAD:.0%} of the original MCR applies"
        slips.append(Slip(text, (value,)))
    a, b, c, d = factors.RORO_EXPONENTS[trace.ship_type]
    template = (
        f"min(1, 1 / (({factors.KNOT} × {{0}} / ({factors.GRAVITY} × {{1}})^0.5)^{a:g} × ({{1}} / {{2}})^{b:g}"
        f" × ({{2}} / {{3}})^{c:g} × ({{1}} / {{4}}^(1/3))^{d:g}))"
    )
    inputs = ("v_ref_full" if limited else "v_ref", *hull)
    rule = sources.F_J_RORO_DERATED if derated else sources.F_J_RORO
    return Part("roro", "a ro-ro ship", inputs, formula, template, rule, slips=slips)


def _ice_capacity(trace: Trace, ice_class: str) -> Part:
    ship_type = trace.ship_type
    if ship_type in factors.OLD_ICE_CAPACITY and _takes_old_ice_rules(trace, "f_i"):
        law, ceiling = factors.ice_laws(factors.OLD_ICE_CAPACITY[ship_type], ice_class)
        return Part(
            "ice",
            "ice class",
            ("lpp", "capacity"),
            lambda lpp, capacity: max(1.0, min(power_law(law, lpp) / capacity, power_law(ceiling, lpp))),
            f"max(1, min({_law(law, 0)} / {{1}}, {_law(ceiling, 0)}))",
            sources.ICE_BEFORE_2018,
            ("ice_class",),
            note=_OLD_EDITION,
        )
    a, b = factors.ICE_CAPACITY[ice_class]
    dwt = trace.values.get("dwt")
    slips = [
        Slip(f"is the value for ice class {other}", (c + d / dwt,))
        for other, (c, d) in factors.ICE_CAPACITY.items()
        if dwt
    ]
    template = f"{a} + {b} / {{}}"
    return Part(
        "ice", "ice class", ("dwt",), lambda dwt: a + b / dwt, template, sources.F_I_ICE, ("ice_class",), slips=slips
    )


def _ice_block(trace: Trace) -> Part:
    block = _block(trace)
    references = factors.reference_blocks(trace.ship_type, trace.values.get("dwt", 1))
    disputed = len(references) > 1 and trace.values.get(block, 1) < max(references)
    reference = float(trace.choose("reference_block", *map(str, references))) if disputed else references[0]
    return Part(
        "block",
        "an ice-going hull's block coefficient",
        (block,),
        lambda own: max(1.0, reference / own),
        f"max(1, {reference} / {{}})",
        sources.F_I_ICE_DISPUTED if disputed else sources.F_I_ICE,
        ("ice_class", "dwt"),
        note=f"The sources differ on the reference block coefficient here; {reference} is taken." if disputed else "",
    )


def _enhancement(trace: Trace) -> Part:
    label, rule = "structural enhancement", sources.F_I_ENHANCEMENT
    if mentioned(trace, "lwt_reference") and not mentioned(trace, "dwt_reference"):
        inputs, template = ("dwt", "lwt", "lwt_reference"), "({0} + {1} − {2}) / {0}"
        return Part("vse", label, inputs, lambda dwt, lwt, before: (dwt + lwt - before) / dwt, template, rule)
    return Part("vse", label, ("dwt_reference", "dwt"), lambda before, dwt: before / dwt, "{} / {}", rule)


def _structural_rules(trace: Trace) -> Part:
    slips, share = [], factors.CSR_SHARE
    if (lwt := trace.values.get("lwt")) and (dwt := trace.values.get("dwt")):
        text = f"takes twice the {share:.0%} of lightweight that the rule allows"
        slips.append(Slip(text, (1 + 2 * share * lwt / dwt,)))
    shown = bool(trace.flag("csr"))
    return Part(
        "csr",
        "the Common Structural Rules",
        ("lwt", "dwt"),
        lambda lwt, dwt: 1 + share * lwt / dwt,
        f"1 + {share} × {{}} / {{}}",
        sources.F_I_CSR,
        ("csr",),
        shown=shown,
        presumed=True,
        note=""
        if shown
        else "f_i is read as the factor for the Common Structural Rules, which the file does not name.",
        slips=slips,
    )


def _capacity_parts(trace: Trace) -> list[Part]:
    ship_type, ice_class, csr = trace.ship_type, trace.text("ice_class"), trace.flag("csr")
    parts = []
    if ice_class in ICE_CLASSES and size_name(ship_type) == "dwt":
        parts.append(_ice_capacity(trace, ice_class))
        if ship_type in factors.REFERENCE_BLOCK and not parts[0].note:
            parts.append(_ice_block(trace))
    if mentioned(trace, "dwt_reference") or mentioned(trace, "lwt_reference"):
        parts.append(_enhancement(trace))
    if ship_type in factors.CSR_TYPES and csr is not False:
        parts.append(_structural_rules(trace))
    if not ice_class and csr is None:
        parts.append(_possible("ice", "ice class", "ice_class"))
    elif not parts and size_name(ship_type) == "gt" and ice_class in ICE_CLASSES:
        # That the ice factor needs a capacity in DWT is unconfirmed.
        parts.append(_possible("vse", "structural enhancement", "dwt_reference"))
    return parts


def _cubic_parts(trace: Trace) -> list[Part]:
    by_volume, by_gt = ("dwt", "cargo_volume"), ("dwt", "gt")
    match trace.ship_type:
        case "tanker":
            template = factors.CHEMICAL_TANKER_WORKING
            part = Part("chemical", "a chemical tanker", by_volume, factors.chemical_tanker, template, sources.F_C)
            return _flagged(trace, part, "chemical_tanker")
        case "gas_carrier":
            part = Part(
                "lng", "LNG cargo", by_volume, factors.gas_carrier_with_lng, factors.LNG_CARGO_WORKING, sources.F_C
            )
            return _flagged(trace, part, "carries_lng")
        case "bulk_carrier":
            template = factors.LIGHT_CARGO_WORKING
            return [Part("light", "light cargo", by_volume, factors.light_cargo, template, sources.F_C)]
        case "ro_ro_passenger_ship":
            return [Part("ropax", "a ro-pax ship", by_gt, factors.ro_pax, factors.RO_PAX_WORKING, sources.F_C)]
        case "vehicle_carrier" if trace.ship.index == "EEXI":
            template = factors.VEHICLE_CARRIER_WORKING
            return [Part("vehicle", "a vehicle carrier", by_gt, factors.vehicle_carrier, template, sources.F_C_VEHICLE)]
    return []


def _flagged(trace: Trace, part: Part, flag: str) -> list[Part]:
    applies = trace.flag(flag)
    return [] if applies is False else [part._replace(signs=(flag,), shown=bool(applies))]


def _cranes(trace: Trace) -> Part:
    rows = trace.suffixes("crane_swl", "crane_reach")
    counts = [trace.values.get(f"crane_count.{row}", 1) for row in rows]

    def formula(capacity: float, *loads: float) -> float:
        cranes = zip(counts, loads[::2], loads[1::2], strict=True)
        return 1 + sum(count * factors.crane_weight(swl, reach) for count, swl, reach in cranes) / capacity

    a, b = factors.CRANE_WEIGHT
    terms = [f"{count:g} × ({a} × {{{2 * n + 1}}} × {{{2 * n + 2}}} + {b})" for n, count in enumerate(counts)]
    inputs = ("capacity", *(f"{base}.{row}" for row in rows for base in ("crane_swl", "crane_reach")))
    signs = tuple(f"crane_count.{row}" for row in rows)
    return Part("cranes", "cranes", inputs, formula, f"1 + ({' + '.join(terms)}) / {{0}}", sources.F_L_CRANES, signs)


def _gear_parts(trace: Trace) -> list[Part]:
    if trace.ship_type != "general_cargo_ship":
        return []
    parts = [_cranes(trace)] if trace.suffixes("crane_swl", "crane_reach") else []
    for key, label in (("sideloader", "side loaders"), ("ramp", "ro-ro ramps")):
        if mentioned(trace, f"{key}_weight"):
            inputs, template = ("capacity", f"{key}_weight"), "({0} + {1}) / {0}"
            parts.append(
                Part(key, label, inputs, lambda capacity, gear: 1 + gear / capacity, template, sources.F_L_GEAR)
            )
    return parts or [_possible("cranes", "cranes", "crane_swl.1")]


def _heavy_ice_parts(trace: Trace) -> list[Part]:
    ice_class = trace.text("ice_class")
    if ice_class in factors.HEAVY_ICE_CLASSES:
        return [Part("ice", "ice class", (), lambda: HEAVY_ICE, f"{HEAVY_ICE}", sources.F_M, ("ice_class",))]
    return [] if ice_class else [_possible("ice", "ice class", "ice_class")]


PARTS: dict[str, Callable[[Trace], list[Part]]] = {
    "f_j": _power_parts,
    "f_i": _capacity_parts,
    "f_c": _cubic_parts,
    "f_l": _gear_parts,
    "f_w": lambda trace: [],
    "f_m": _heavy_ice_parts,
}
