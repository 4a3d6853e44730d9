"""Ties consumptions, carbon factors and tanks to their engine, fuel and mode."""

import re
from dataclasses import replace

from extractors.find.mention import Mention, Tier
from extractors.find.naming import GAS_FUELS
from extractors.resolve.screening import grouped, live, pass_over

_DEFAULT_SFC = {"sfc_me": 190, "sfc_ae": 215}
_FUELS_IN_A_LIST = 3
_MODE_WORDS = {"pilot": "pilot", "gas": "gas mode"}
_ENDINGS = ("me", "ae")
_CONSUMPTIONS = ("sfc_me", "sfc_ae", "heat_me", "heat_ae")
_OF_A_FUEL = (*_CONSUMPTIONS, "cf_me", "cf_ae", "fuel_me", "fuel_ae")
_TANK_FIGURES = ("tank_volume", "tank_density", "tank_lcv", "tank_filling")
_SINGLE_FUEL_ENGINE, _DUAL_FUEL_ENGINE = 1, 2


def sort_by_fuel(mentions: list[Mention]) -> None:
    consumptions = live(mentions, *_CONSUMPTIONS)
    is_dual = any(m.says("pilot") for m in consumptions) and any(_mode(m) == "gas" for m in consumptions)
    is_dual |= any(_mode(m) == "gas" and m.says("dual") for m in consumptions)
    _take_test_points(mentions, is_dual=is_dual)
    _drop_quoted_constants(mentions, is_dual=is_dual)
    for mention in live(mentions, *_CONSUMPTIONS, "cf_me", "cf_ae", "cf"):
        if mention.fuel and not mention.in_prose and not mention.from_header:
            name = "fuel" + mention.name[mention.name.index("_") :] if "_" in mention.name else "fuel"
            mentions.append(
                replace(
                    mention,
                    name=name,
                    value=mention.fuel,
                    half_step=0,
                    converted=False,
                    other_value=None,
                    why="in the label of a figure",
                )
            )
    for mention in live(mentions, "cf", "fuel"):
        mention.passed_over = "given for all engines"
        mentions += [
            replace(mention, name=f"{mention.name}_{end}", tier=max(mention.tier, Tier.LOOSE), passed_over="")
            for end in _ENDINGS
        ]
    if not is_dual:
        _share_a_lone_fuel(mentions)
    if is_dual:
        _split_modes(mentions)
        _take_tanks(mentions)
    pass_over(live(mentions, *_TANK_FIGURES, "heat_me", "heat_ae"), "of no dual-fuel engine")
    for (name, _), group in grouped(live(mentions), lambda m: (m.name, m.engine)).items():
        if name.startswith("fuel_"):
            _settle_fuel(group)
    for (name, _), group in grouped(live(mentions), lambda m: (m.name, m.engine)).items():
        burnt = {m.value for m in live(mentions, name.replace("cf_", "fuel_"))}
        if name.startswith("cf_") and len({m.fuel for m in group} - {""}) > 1:
            pass_over(
                (m for m in group if m.fuel and m.fuel not in burnt),
                "the factor of a fuel that this engine does not burn",
            )


def _drop_quoted_constants(mentions: list[Mention], *, is_dual: bool) -> None:
    """A file may list the rules' default consumptions and carbon factors without using them."""
    for name, default in _DEFAULT_SFC.items():
        stated = live(mentions, name)
        if any(m.value != default and m.tier < Tier.GUESS for m in stated):
            quoted = (m for m in stated if m.value == default and not m.in_formula)
            pass_over(
                (m for m in quoted if re.search(r"(?i)app\b|default", m.setting.quote) or m.says("default")),
                "the default, which this file does not use",
            )
    for block in grouped(
        live(mentions, "cf", "cf_me", "cf_ae", "fuel", "fuel_me", "fuel_ae"), lambda m: m.setting.block
    ).values():
        if len({m.fuel for m in block} - {""}) >= _FUELS_IN_A_LIST + is_dual:
            pass_over((m for m in block if m.name.startswith("fuel")), "in a list of fuels")
            burnt = {m.fuel for m in live(mentions, "fuel", "fuel_me", "fuel_ae")}
            for mention in (m for m in block if m.fuel and m.name.startswith("cf")):
                mention.name, mention.engine, mention.tier = "cf", None, Tier.GUESS
            pass_over((m for m in block if m.fuel and burnt != {m.fuel}), "in a list of fuels")


def _share_a_lone_fuel(mentions: list[Mention]) -> None:
    """A file's only carbon factor serves all its engines, wherever it stands, unless its label says whose it is."""
    for end, other in (_ENDINGS, _ENDINGS[::-1]):
        fuels = {m.value for m in live(mentions, "fuel_me", "fuel_ae")}
        defaults = {m.value == _DEFAULT_SFC[m.name] for m in live(mentions, *_DEFAULT_SFC) if m.tier < Tier.GUESS}
        if not live(mentions, f"cf_{other}") and len(fuels) < 2 and len(defaults) < 2:
            shared = [m for m in live(mentions, f"cf_{end}") if not m.names_its_side or m.in_prose]
            if not live(mentions, f"fuel_{other}") and (shared or not live(mentions, f"cf_{end}")):
                shared += live(mentions, f"fuel_{end}")
            mentions += [replace(m, name=m.name[:-2] + other, tier=Tier.GUESS, engine=None) for m in shared]


def _mode(mention: Mention) -> str:
    named = mention.words & {"pilot", "gas", "liquid"}
    if not named and not mention.fuel and mention.name.startswith("cf"):
        in_row = {mode for mode, words in _MODE_WORDS.items() if words in mention.setting.quote.lower()}
        named = frozenset(in_row if len(in_row) == 1 else ())
    if "pilot" in named and mention.fuel not in GAS_FUELS:
        return "pilot"
    if mention.fuel and mention.name[:3] != "sfc":
        return "gas" if mention.fuel in GAS_FUELS else ""
    if "pilot" in named and mention.name[:3] == "sfc" and mention.number < 60:
        return "pilot"
    if mention.fuel in GAS_FUELS or mention.name.startswith("heat"):
        return "gas"
    named = named or (frozenset() if mention.fuel else mention.setting.section & {"gas", "liquid"})
    return "gas" if "gas" in named and "liquid" not in named else ""


def _split_modes(mentions: list[Mention]) -> None:
    def is_dual(mention: Mention) -> bool:
        return mention.says("dual") or mention.fuel in GAS_FUELS or mention.words & {"gas", "pilot"} != frozenset()

    ratings = [m for m in live(mentions, "mcr_me") if m.engine is None and "total" not in m.words]
    has_both_kinds = any(map(is_dual, ratings)) and any(
        not is_dual(m) and (m.fuel or m.says("single")) for m in ratings
    )
    for mention in live(mentions, "mcr_me", "mcr_lim", "p_me", "n_me", "sfc_me", "heat_me") if has_both_kinds else ():
        if is_dual(mention) or mention.fuel or mention.says("single"):
            mention.engine = _DUAL_FUEL_ENGINE if is_dual(mention) else _SINGLE_FUEL_ENGINE
    numbered = [m for m in live(mentions, "mcr_me", "sfc_me") if m.engine]
    dual_engines = {m.engine for m in numbered if is_dual(m)}
    the_dual_engine = dual_engines.pop() if len(dual_engines) == 1 and len({m.engine for m in numbered}) > 1 else None
    for mention in live(mentions, *_OF_A_FUEL):
        if mode := _mode(mention):
            mention.engine = mention.engine or (the_dual_engine if mention.name in ("sfc_me", "heat_me") else None)
            mention.name += f"_{mode}"
        if mention.in_formula:
            mention.passed_over = "its place in a dual-fuel formula does not tell its mode"


def _take_tanks(mentions: list[Mention]) -> None:
    figures = [m for m in live(mentions, *_TANK_FIGURES) if m.fuel]
    for (name, fuel), group in grouped(figures, lambda m: (m.name, m.fuel)).items():
        for mention in group:
            mention.name, mention.engine = f"{name}.{fuel}", None
        parts = [m for m in group if m.setting.block == group[0].setting.block]
        if name == "tank_volume" and len({m.setting.row for m in parts}) > 1:
            totals = [m for m in parts if "total" in m.words]
            mentions.append(
                replace(totals[0])
                if totals
                else replace(parts[0], value=sum(m.number for m in parts), why="the sum of the tanks")
            )
            pass_over(parts, "one of several tanks")


def _settle_fuel(group: list[Mention]) -> None:
    """C_F belongs to the fuel of the test, which need not be the one burnt in service."""
    if len({m.value for m in group}) < 2:
        return
    pass_over((m for m in group if "in_service" in m.words and not m.words & {"sfc", "cf"}), "the fuel in service")
    tested = [
        m
        for m in live(group)
        if (m.words & {"sfc", "trial", "enclosure"} and m.tier == min(g.tier for g in live(group)))
        or "trial" in m.words
    ]
    if len({m.value for m in tested}) == 1:
        pass_over((m for m in group if m.value != tested[0].value), "not the fuel of the test")
    firmest = [m for m in live(group) if m.tier == min(g.tier for g in live(group))]
    several_in_one_place = any(
        len({m.value for m in place}) > 1
        for place in grouped(firmest, lambda m: (m.setting.block, m.setting.column)).values()
    )
    if len({m.value for m in firmest}) > 1 and (firmest[0].tier > Tier.LABELLED or several_in_one_place):
        pass_over(group, "one of several fuels named")


def _take_test_points(mentions: list[Mention], *, is_dual: bool) -> None:
    """A table of SFC against load is the engine's test, not several claims of one figure."""
    for (name, block, _), group in grouped(
        live(mentions, "sfc_me", "sfc_ae"), lambda m: (m.name, m.setting.block, _mode(m))
    ).items():
        neighbours = [m for m in mentions if m.setting.block == block and m.setting.column is not None]
        loads = {m: load for m in group if (load := _load_of(m, neighbours)) is not None and "p_me" not in m.words}
        usual = 75 if name == "sfc_me" else 50
        if len({load.value for load in loads.values()}) < 2 or any(
            m.words & {"limited", "unlimited"} for m in group if len(loads) < 3
        ):
            for mention in group:
                if mention.load not in (None, usual, 83) and not mention.words & {"p_me", "p_ae", "limited"}:
                    mention.tier = Tier.GUESS
            continue
        is_one_curve = len({load.value for load in loads.values()}) == len(loads)
        takes_points = (
            name == "sfc_me"
            and is_one_curve
            and not is_dual
            and not group[0].setting.appendix
            and not live(mentions, "sfc_test.1")
        )
        for row, (mention, load) in enumerate(sorted(loads.items(), key=lambda pair: pair[1].number), start=1):
            if takes_points:
                kind = "load" if load.name == "load" else "power"
                mentions.append(replace(mention, name=f"sfc_test.{row}", tier=Tier.LABELLED, engine=None))
                mentions.append(
                    replace(load, name=f"sfc_test_{kind}.{row}", tier=Tier.LABELLED, engine=None, passed_over="")
                )
            mention.tier, mention.doubtful = Tier.GUESS, False
            if load.value != usual or takes_points:
                mention.passed_over = "a point of the engine's test"
        records = {m.setting.row if m.from_header else -1 for m in loads}
        pass_over(
            (
                m
                for m in neighbours
                if m.head in ("power", "speed")
                and m.name != "mcr_lim"
                and (
                    m.setting.row in records
                    or any(
                        m.setting.column == p.setting.column
                        and not p.from_header
                        and len({q.setting.row for q in loads}) == 1
                        for p in loads
                    )
                )
            ),
            "a point of the engine's test",
        )


def _load_of(sfc: Mention, neighbours: list[Mention]) -> Mention | None:
    if sfc.load is not None:
        return replace(sfc, name="load", value=float(sfc.load), half_step=0, converted=False, other_value=None)
    in_row = [m for m in neighbours if m.setting.row == sfc.setting.row and m.from_header and sfc.from_header]
    in_column = [
        m for m in neighbours if m.setting.column == sfc.setting.column and not m.from_header and not sfc.from_header
    ]
    if sum(m.name == sfc.name and m.setting.row == sfc.setting.row for m in neighbours) < 2:
        in_column = []
    record = in_row or in_column
    return next((m for m in record if m.name == "load"), None) or next((m for m in record if m.name == "power"), None)
