"""The capacity and the attained index."""

import math
from collections.abc import Iterator

from verify.recompute.engines import is_electric, is_steam
from verify.recompute.trace import Slip, Trace, Unavailable, same
from verify.rules import factors, sources
from verify.rules.power import CONTAINER_CAPACITY, LIMITED_LOAD, LOAD
from verify.rules.required import size_name

_DIVISORS = ("f_i", "f_c", "f_l", "capacity", "f_w", "v_ref", "f_m")
_ALWAYS = ("f_j", "p_me", "co2_me", "p_ae", "co2_ae", *_DIVISORS)


def derive_capacity(trace: Trace) -> None:
    size = size_name(trace.ship_type)
    if trace.given_instead("capacity", "ship_type", size):
        return
    container = trace.ship_type == "container_ship"

    def slips() -> Iterator[Slip]:
        dwt, gt, share = trace.values.get("dwt"), trace.values.get("gt"), CONTAINER_CAPACITY
        if dwt and container:
            yield Slip(f"is the full deadweight, where {share:.0%} of it applies to a container ship", (dwt,))
        elif dwt:
            yield Slip(f"is {share:.0%} of the deadweight, which applies to container ships only", (share * dwt,))
            yield Slip("is the deadweight, where the gross tonnage applies", (dwt,))
        if gt:
            yield Slip("is the gross tonnage, where the deadweight applies", (gt,))
        if displacement := trace.values.get("displacement"):
            yield Slip("is the displacement", (displacement,))

    trace.add(
        "capacity",
        [size],
        (lambda dwt: CONTAINER_CAPACITY * dwt) if container else same,
        f"{CONTAINER_CAPACITY:.2f} × {{}}" if container else f"{size.upper()} {{}}",
        sources.CAPACITY,
        sources=["ship_type"],
        slips=slips,
    )


def _optional_terms(trace: Trace) -> list[str]:
    names = ["p_pti"] if trace.has("p_pti") else []
    for power, share in (("p_eff", "f_eff"), ("p_aeeff", "f_aeeff")):
        if trace.has(power):
            if not trace.has(share):
                trace.constant(share, 1, "not given, so always available", sources.ASSUMED)
            names += (power, share)
    if trace.has("p_pto") and not is_electric(trace):
        if trace.choose("shaft_generator_fuel", "main", "auxiliary") == "main":
            trace.note("attained", "The part of P_AE that the shaft generator supplies takes the main engine's SFC.")
            names.append("p_pto")
        else:
            trace.note("attained", "All of P_AE takes the auxiliary engines' SFC, also the shaft generator's part.")
    return names


def derive_attained(trace: Trace) -> None:
    names = (*_ALWAYS, *_optional_terms(trace))
    load = LIMITED_LOAD if is_steam(trace) else LOAD

    def index(*values: float) -> float:
        v = dict(zip(names, values, strict=True))
        p_me, main, auxiliary, p_pti = v["p_me"], v["co2_me"], v["co2_ae"], v.get("p_pti", 0.0)
        from_shaft = min(load * v.get("p_pto", 0.0), v["p_ae"])
        emitted = (
            v["f_j"] * (p_me * main + p_pti * auxiliary) + from_shaft * main + (v["p_ae"] - from_shaft) * auxiliary
        )
        if "p_aeeff" in v:
            emitted -= v["f_aeeff"] * v["p_aeeff"] * auxiliary
        if "p_eff" in v:
            emitted -= v["f_eff"] * v["p_eff"] * (p_me * main + p_pti * auxiliary) / (p_me + p_pti)
        return emitted / math.prod(values[5:12])

    def slips() -> Iterator[Slip]:
        values = trace.values
        omissions = {"p_pti": "P_PTI", "p_eff": "P_eff", "p_aeeff": "P_AEeff"}
        changes = [(f"leaves out {text}", {name: 0.0}) for name, text in omissions.items() if name in names]
        changes += [(f"leaves out {name}", {name: 1.0}) for name in factors.FACTORS if values[name] != 1]
        if values["f_j"] != 1:
            changes.append(("applies f_j to the auxiliary term too", {"co2_ae": values["co2_ae"] * values["f_j"]}))
        for text, changed in changes:
            if (value := trace.evaluate("attained", changed)) is not None:
                yield Slip(text, (value,))

    trace.need(*names)
    if trace.add("attained", names, index, _template(trace, names, load), sources.ATTAINED, slips=slips) <= 0:
        del trace.steps["attained"]
        raise Unavailable


def _template(trace: Trace, names: tuple[str, ...], load: float) -> str:
    at = {name: f"{{{position}}}" for position, name in enumerate(names)}
    # C_F × SFC reads better written out, as a technical file prints it.
    main, auxiliary = (
        trace.working(name) if trace.steps[name].template == "{} × {}" else at[name] for name in ("co2_me", "co2_ae")
    )
    f_j = f"{at['f_j']} × " if trace.values["f_j"] != 1 else ""
    text = f"{f_j}{at['p_me']} × {main} + "
    if "p_pto" in at:
        from_shaft = f"min({load} × {at['p_pto']}, {at['p_ae']})"
        text += f"{from_shaft} × {main} + ({at['p_ae']} − {from_shaft}) × {auxiliary}"
    else:
        text += f"{at['p_ae']} × {auxiliary}"
    if "p_pti" in at:
        text += f" + {f_j}{at['p_pti']} × {auxiliary}"
    if "p_aeeff" in at:
        text += f" − {at['f_aeeff']} × {at['p_aeeff']} × {auxiliary}"
    if "p_eff" in at:
        text += f" − {at['f_eff']} × {at['p_eff']} × {'the mean C_F × SFC of propulsion' if 'p_pti' in at else main}"
    return f"({text}) / ({' × '.join(at[name] for name in _DIVISORS if trace.values[name] != 1) or 1})"


def derive_weather(trace: Trace) -> None:
    """The optional EEDI_weather, with the file's own f_w below 1 or else the standard curve."""
    f_w = trace.ship.declared.get("f_w", 1.0)
    if not trace.knows("attained"):
        return
    if f_w < 1:
        trace.constant("f_w_weather", f_w, "as given", sources.AS_GIVEN, "f_w")
    elif "attained_weather" in trace.ship.declared and trace.ship_type in factors.STANDARD_WEATHER:
        slope, offset = factors.STANDARD_WEATHER[trace.ship_type]
        trace.add(
            "f_w_weather",
            ["capacity"],
            lambda capacity: factors.standard_weather(trace.ship_type, capacity),
            f"{slope} × ln({{}}) + {offset}",
            sources.F_W_STANDARD,
        )
    else:
        return
    trace.add("attained_weather", ("attained", "f_w_weather"), lambda index, f_w: index / f_w, "{} / {}", sources.F_W)
