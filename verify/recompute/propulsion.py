"""P_ME, with power limits, shaft generators and motors."""

import math
from collections.abc import Iterator

from verify.recompute.engines import engines_of, is_electric, is_steam, limit_is_permanent, mentioned, motors_are_pti
from verify.recompute.trace import Formula, Slip, Trace, total
from verify.rules import sources
from verify.rules.power import ELECTRICAL_EFFICIENCY, LIMITED_LOAD, LOAD, limited_power

_USUAL, _LIMITED = f"{LOAD:.0%}", f"{LIMITED_LOAD:.0%}"


def _load(trace: Trace) -> float:
    return LIMITED_LOAD if is_steam(trace) else LOAD


def _sum(trace: Trace, name: str, parts: list[str]) -> None:
    trace.add(name, parts, total, " + ".join(["{}"] * len(parts)), sources.P_ME)


def derive_total_rating(trace: Trace) -> None:
    """Where engines are listed one by one, give each its MCR and the ship its total."""
    engines = engines_of(trace, "me")
    if engines == [""] or is_electric(trace):
        return
    ratings = [f"mcr_me.{engine}" for engine in engines]
    lacking = trace.absent(*ratings)
    if not lacking:
        _sum(trace, "mcr_me", ratings)
    elif trace.has("mcr_me") and len(lacking) == 1 and len(ratings) > 1:
        rest = [rating for rating in ratings if rating not in lacking]
        template = " − ".join(["{}"] * len(ratings))
        if trace.values["mcr_me"] > sum(trace.values[rating] for rating in rest):
            trace.add(lacking[0], ["mcr_me", *rest], lambda mcr, *others: mcr - sum(others), template, sources.P_ME)
    elif trace.has("mcr_me") and len(lacking) == len(ratings):
        count = len(ratings)
        if trace.assume("equal_engines", "mcr_me", "The main engines are taken to share the total MCR equally."):
            for rating in ratings:
                trace.add(rating, ["mcr_me"], lambda mcr: mcr / count, f"{{}} / {count}", sources.POWER_SHARED)


def derive_total_limit(trace: Trace) -> None:
    """An engine without a limit counts with its MCR."""
    engines = engines_of(trace, "me")
    if engines == [""] or is_electric(trace) or trace.knows("mcr_lim"):
        return
    limited = [engine for engine in engines if trace.has(f"mcr_lim.{engine}")]
    if limited and not trace.has("mcr_lim"):
        _sum(trace, "mcr_lim", [f"mcr_lim.{each}" if each in limited else f"mcr_me.{each}" for each in engines])


def derive_motor_power(trace: Trace) -> None:
    if motors_are_pti(trace):
        limited = trace.has("mcr_lim")
        rating = "mcr_lim" if limited else "mpp"
        both = trace.has("eta_pti") or not trace.has("eta_electric")
        efficiencies = ("eta_pti", "eta_gen") if both else ("eta_electric",)
        if not trace.given_instead("p_pti", rating, *efficiencies):
            trace.add(
                "p_pti",
                (rating, *efficiencies),
                lambda power, *etas: LOAD * power / math.prod(etas),
                f"{LOAD} × {{}} / ({{}} × {{}})" if both else f"{LOAD} × {{}} / {{}}",
                sources.SHAFT_MOTOR_LIMITED if limited else sources.PROPULSION_MOTORS,
            )
    elif (trace.has("pti_rated") or mentioned(trace, "p_pti")) and not trace.given_instead(
        "p_pti", "pti_rated", "eta_gen"
    ):
        load = _load(trace)
        trace.add(
            "p_pti",
            ("pti_rated", "eta_gen"),
            lambda rated, eta: load * rated / eta,
            f"{load} × {{}} / {{}}",
            sources.SHAFT_MOTOR_LIMITED if _motor_is_held_back(trace) else sources.SHAFT_MOTOR,
            slips=lambda: [Slip("leaves out the generator efficiency", (load * trace.values["pti_rated"],))],
        )


def _motor_is_held_back(trace: Trace) -> bool:
    """Engine and motor together would pass a verified limit, so a file may count only part of the motor."""
    values = trace.values
    limit = values.get("pto_limited_power")
    return limit is not None and values.get("mcr_me", 0) + values["pti_rated"] * values.get("eta_pti", 1) > limit


def derive_shaft_generator(trace: Trace, p_ae: str) -> None:
    if not (trace.has("pto_rated") or mentioned(trace, "p_pto")) or trace.given_instead("p_pto", "pto_rated"):
        return
    load, rated = _load(trace), trace.values["pto_rated"]
    trace.add(
        "p_pto",
        ("pto_rated", p_ae),
        lambda rated, auxiliary: min(load * rated, auxiliary / load),
        f"min({load} × {{}}, {{}} / {load})",
        sources.SHAFT_GENERATOR,
        also=(load * rated,),
        slips=lambda: [Slip(f"is the full rated output, where {load:.0%} of it applies", (rated,))],
    )


def derive_main_power(trace: Trace) -> None:
    if motors_are_pti(trace):
        _without_main_engines(trace)
    elif is_electric(trace):
        _from_motors(trace)
    elif trace.has("pto_limited_power"):
        _with_limited_propulsion(trace)
    elif trace.given_instead("p_me", "mcr_me"):
        return
    elif trace.has("p_pto"):
        _with_shaft_generator(trace)
    elif (engines := engines_of(trace, "me")) != [""] and all(trace.knows(f"mcr_me.{each}") for each in engines):
        for engine in engines:
            _from_rating(trace, f"p_me.{engine}", f"mcr_me.{engine}", _limit_of(trace, engine))
        parts = [f"p_me.{engine}" for engine in engines]
        trace.add("p_me", parts, total, " + ".join(["{}"] * len(parts)), sources.P_ME, slips=lambda: _slips(trace))
    else:
        _from_rating(trace, "p_me", "mcr_me", "mcr_lim" if trace.has("mcr_lim") else None)


def _without_main_engines(trace: Trace) -> None:
    # A file may still give the name P_ME to the motors' output, at which V_ref is read, or to the power they draw.
    rating = trace.values.get("mcr_lim") or trace.values.get("mpp")
    named_so = [power for power in (rating and LOAD * rating, trace.values.get("p_pti")) if power]
    working = "0: the propulsion motors count as P_PTI"
    trace.add("p_me", (), lambda: 0.0, working, sources.PROPULSION_MOTORS, sources=["propulsion"], also=named_so)


def _limit_of(trace: Trace, engine: str) -> str | None:
    name = f"mcr_lim.{engine}"
    if trace.has(name):
        return name
    if not trace.has("mcr_lim") or "mcr_lim" in trace.steps:
        return None
    # A limit on the whole ship: what the engines with limits of their own leave is shared by rating.
    limited = [each for each in engines_of(trace, "me") if f"mcr_lim.{each}" in trace.ship.data]
    count = len(limited)

    def share(own: float, limit: float, mcr: float, *others: float) -> float:
        return own * (limit - sum(others[:count])) / (mcr - sum(others[count:]))

    others = [f"{base}.{each}" for base in ("mcr_lim", "mcr_me") for each in limited]
    inputs = (f"mcr_me.{engine}", "mcr_lim", "mcr_me", *others)
    trace.add(name, inputs, share, "the share of {1} that falls to {0}", sources.POWER_SHARED)
    return name


def _from_rating(trace: Trace, name: str, mcr: str, limit: str | None) -> None:
    load = _load(trace)
    formula: Formula
    if limit is None:
        formula, template = (lambda mcr: load * mcr), f"{load} × {{}}"
        rule = sources.P_ME_LNG if is_steam(trace) else sources.P_ME
    elif is_steam(trace) or limit_is_permanent(trace):
        formula, template = (lambda _, limited: load * limited), f"{load} × {{1}}"
        rule = sources.P_ME_LNG_LIMITED if is_steam(trace) else sources.P_ME_PERMANENT
    else:
        formula, template, rule = (
            limited_power,
            f"min({LIMITED_LOAD} × {{1}}, {LOAD} × {{0}})",
            sources.P_ME_OVERRIDABLE,
        )
    count = trace.values.get("n_me", 1) if name == "p_me" else 1
    # A file may round the power of one engine and multiply it by their number.
    rounded: list[Formula] = [
        lambda *powers: count * math.floor(formula(*powers) / count + 0.5),
        lambda *powers: count * math.ceil(formula(*powers) / count - 0.5),
    ]
    trace.add(
        name,
        (mcr, limit) if limit else (mcr,),
        formula,
        template,
        rule,
        sources=("propulsion", "limit_permanent") if limit else ("propulsion",),
        spread=rounded if count > 1 else (),
        slips=lambda: _slips(trace, mcr, limit or ""),
    )


def _slips(trace: Trace, mcr_name: str = "mcr_me", limit_name: str = "mcr_lim") -> Iterator[Slip]:
    mcr, limit = trace.values[mcr_name], trace.values.get(limit_name)
    if limit is None:
        yield Slip(f"is {_LIMITED} of the MCR, where {_USUAL} applies without a limit", (LIMITED_LOAD * mcr,))
        yield Slip(f"is {_USUAL} of the MCR, where {_LIMITED} applies to a steam turbine", (LOAD * mcr,))
        yield Slip("is the full MCR", (mcr,))
        return
    yield Slip(f"is {_USUAL} of MCR_lim, where {_LIMITED} applies to an overridable limit", (LOAD * limit,))
    if limit_is_permanent(trace):
        yield Slip(f"is {_LIMITED} of MCR_lim, where {_USUAL} applies to a permanent limit", (LIMITED_LOAD * limit,))
    else:
        yield Slip(f"is {_LIMITED} of MCR_lim, although {_USUAL} of the MCR is lower", (LIMITED_LOAD * limit,))
    yield Slip(f"is {_USUAL} of the MCR, without the limit", (LOAD * mcr,))
    yield Slip("is MCR_lim itself", (limit,))
    yield Slip(f"is {_USUAL} of {_LIMITED} of MCR_lim", (LOAD * LIMITED_LOAD * limit,))


def _from_motors(trace: Trace) -> None:
    limited = trace.has("mcr_lim")
    rating = "mcr_lim" if limited else "mpp"
    if trace.given_instead("p_me", rating):
        return
    if not trace.has("eta_electric"):
        trace.constant("eta_electric", ELECTRICAL_EFFICIENCY, "the default", sources.P_ME_LNG)
    motors, eta = trace.values[rating], trace.values["eta_electric"]
    trace.add(
        "p_me",
        (rating, "eta_electric"),
        lambda power, eta: LIMITED_LOAD * power / eta,
        f"{LIMITED_LOAD} × {{}} / {{}}",
        sources.P_ME_LNG_LIMITED if limited else sources.P_ME_LNG,
        sources=("propulsion", "ship_type"),
        slips=lambda: [
            Slip(f"takes {_USUAL} of the motor power, where {_LIMITED} applies", (LOAD * motors / eta,)),
            Slip("leaves out the electrical efficiency", (LIMITED_LOAD * motors,)),
        ],
    )


def _with_limited_propulsion(trace: Trace) -> None:
    load = _load(trace)
    # With a shaft motor the limit may lie above the engine's own rating.
    names = ["pto_limited_power", *(["mcr_me"] if trace.has("p_pti") and trace.has("mcr_me") else [])]
    shares, rule = [load] * len(names), sources.SHAFT_GENERATOR_2
    if trace.has("mcr_lim"):
        permanent = limit_is_permanent(trace)
        names.append("mcr_lim")
        shares.append(load if permanent else LIMITED_LOAD)
        rule = sources.P_ME_PERMANENT if permanent and not is_steam(trace) else sources.SHAFT_GENERATOR_LIMITED
    terms = ", ".join(f"{share} × {{}}" for share in shares)
    trace.add(
        "p_me",
        names,
        lambda *powers: min(share * power for share, power in zip(shares, powers, strict=True)),
        f"min({terms})" if len(names) > 1 else terms,
        rule,
        sources=("limit_permanent",) if "mcr_lim" in names else (),
    )


def _with_shaft_generator(trace: Trace) -> None:
    load = _load(trace)

    def slips() -> Iterator[Slip]:
        mcr = trace.values["mcr_me"]
        yield Slip("deducts P_PTO after taking the share of the MCR", (load * mcr - trace.values["p_pto"],))
        if rated := trace.values.get("pto_rated"):
            yield Slip("deducts more for the shaft generator than P_AE allows", (load * (mcr - load * rated),))
            yield Slip("deducts the shaft generator's full rated output", (load * (mcr - rated),))

    def deducted(power: float, p_pto: float) -> float:
        return load * (power - p_pto)

    template = f"{load} × ({{}} − {{}})"
    if not trace.has("mcr_lim"):
        trace.add("p_me", ("mcr_me", "p_pto"), deducted, template, sources.SHAFT_GENERATOR, slips=slips)
        return
    rule = sources.SHAFT_GENERATOR_LIMITED
    readings = [f"{LOAD} × (MCR_lim − P_PTO)"]
    if not (is_steam(trace) or limit_is_permanent(trace)):
        readings.append(f"the lower of {LOAD} × (MCR − P_PTO) and {LIMITED_LOAD} × (MCR_lim − P_PTO)")
    reading = trace.choose("shaft_generator_with_limit", *readings)
    if reading == readings[0]:
        trace.add("p_me", ("mcr_lim", "p_pto"), deducted, template, rule)
    else:
        trace.add(
            "p_me",
            ("mcr_me", "mcr_lim", "p_pto"),
            lambda mcr, limit, p_pto: limited_power(mcr - p_pto, limit - p_pto),
            f"min({LOAD} × ({{0}} − {{2}}), {LIMITED_LOAD} × ({{1}} − {{2}}))",
            rule,
        )
    if len(readings) > 1:
        mcr, limit, p_pto = (trace.values[name] for name in ("mcr_me", "mcr_lim", "p_pto"))
        other = limited_power(mcr - p_pto, limit - p_pto) if reading == readings[0] else deducted(limit, p_pto)
        readings.remove(reading)
        trace.note(
            "p_me",
            f"With both a shaft generator and a limit the rule is disputed. P_ME is taken as {reading}; "
            f"{readings[0]} would give {other:,.0f} kW.",
        )


def derive_total_propulsion(trace: Trace, name: str) -> None:
    """P_ME and the shaft motor's output, at which V_ref is read. A verified limit caps their sum."""
    load, inputs = _load(trace), ("p_me", "pti_rated", "eta_pti")
    template = f"{{}} + {load} × {{}} × {{}}"
    caps = {"pto_limited_power": load} if trace.has("pto_limited_power") else {}
    if trace.has("mcr_lim"):
        # MCR_lim may hold the engine alone, as a governor does, or the whole shaft.
        permanent = limit_is_permanent(trace)
        readings = ("engine and shaft motor together", "engine alone")
        held = trace.choose("limit_holds", *(readings if permanent else reversed(readings)))
        trace.note("v_ref", f"For V_ref, MCR_lim is taken to hold the {held}.")
        if held == readings[0]:
            caps["mcr_lim"] = load if permanent else LIMITED_LOAD

    def power(p_me: float, rated: float, eta: float, *limits: float) -> float:
        capped = (share * limit for share, limit in zip(caps.values(), limits, strict=True))
        return min([p_me + load * rated * eta, *capped])

    if caps:
        template = f"min({template}, {', '.join(f'{share} × {{}}' for share in caps.values())})"
    trace.add(name, (*inputs, *caps), power, template, sources.SHAFT_MOTOR_CAPPED if caps else sources.SHAFT_MOTOR)
