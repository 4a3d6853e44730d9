"""What-if figures: the rows of an options table, and the limit that an exceeding ship would need."""

from collections.abc import Iterator

from verify.checks.case import Case
from verify.checks.rounding import Comparison, Interval, around
from verify.quantities import INDEX_UNIT, QUANTITIES
from verify.report import Computed, Finding, Stated
from verify.rules import sources
from verify.what_if import WhatIf
from verify.wording import label, listed, ours, printed

_COLUMNS = ("p_me", "v_ref", "attained")
_ROW_NAMES = tuple(f"option_{name}" for name in ("mcr_lim", "sfc_me", *_COLUMNS))


def option_findings(case: Case, computed: dict[str, Computed]) -> Iterator[Finding]:
    """Also adds each row's results to `computed`."""
    rows = case.trace.suffixes(*_ROW_NAMES)
    if not rows or "attained" not in case.trace.steps or not (what_if := WhatIf(case.trace)).is_possible:
        return
    steps = what_if.trace.steps
    shared = {
        name: value
        for name, value in case.comparison.stated.items()
        if name not in (*_COLUMNS, "mcr_lim") and not (name in steps and "mcr_lim" in steps[name].ancestry)
    }
    for row in rows:
        names = [name for base in _ROW_NAMES if (name := f"{base}.{row}") in case.stated]
        cells = {name.partition(".")[0].removeprefix("option_"): case.stated[name] for name in names}
        if case.inputs.impossible.keys().isdisjoint(names):
            yield from _check_row(case, what_if, row, cells, shared, computed)


def _check_row(
    case: Case,
    what_if: WhatIf,
    row: str,
    cells: dict[str, Stated],
    shared: dict[str, Stated],
    computed: dict[str, Computed],
) -> Iterator[Finding]:
    numbers = {name: float(cell.value) for name, cell in cells.items()}
    limit = numbers.get("mcr_lim", what_if.rating)
    option = what_if.at(limit, numbers.get("sfc_me"), numbers.get("v_ref"))
    if option is None:
        return
    where = f"a limit of {limit:,.0f} kW" if "mcr_lim" in cells else "no limit"
    results = dict(zip(_COLUMNS, option[1:], strict=True))
    for name, value in results.items():
        rule = str(what_if.trace.steps[name].rule)
        computed[f"option_{name}.{row}"] = Computed(
            value=value, unit=QUANTITIES[name].unit, working=f"with {where}", rule=rule
        )

    # A row's limit is itself worked out, as a share of the MCR, and rounded.
    fixed: dict[str, Interval] = {name: around(name, cells[name]) for name in ("mcr_lim", "sfc_me") if name in cells}
    fixed.setdefault("mcr_lim", (limit, limit))
    if what_if.speed_is_given:
        if "v_ref" not in cells:
            return
        fixed["v_ref"] = around("v_ref", cells["v_ref"])
    comparison = Comparison(what_if.trace, shared | {name: cells[name] for name in _COLUMNS if name in cells}, fixed)
    if wrong := [name for name in comparison.mismatches if name in _COLUMNS]:
        faults = (f"{label(n)} is {printed(n, cells[n])} where we get {ours(n, results[n], cells[n])}" for n in wrong)
        message = f"In the what-if row with {where}, {listed(faults)}."
        about = [f"option_{name}.{row}" for name in (*wrong, "mcr_lim")]
        yield case.finding("option-mismatch", "review", about[0], message, about=about)


def limit_findings(case: Case, computed: dict[str, Computed]) -> Iterator[Finding]:
    """Also adds the limit that would comply, and its results, to `computed`."""
    steps = case.trace.steps
    if case.index != "EEXI" or "attained" not in steps or "required" not in steps:
        return
    required = steps["required"].value
    if any(doubt.quantity == "ship_type" for doubt in case.doubts):
        return
    if steps["attained"].value <= required or not (what_if := WhatIf(case.trace)).is_possible:
        return
    option = what_if.largest_limit(required)
    if option is None:
        yield case.finding(
            "limit-needed", "note", "mcr_lim", "No power limit would bring this ship within the required EEXI."
        )
        return
    message = (
        f"The largest MCR_lim that would comply is {option.mcr_lim:,.0f} kW ({option.mcr_lim / what_if.rating:.1%} of "
        f"the rated power), at a V_ref of {option.v_ref:.2f} kn"
        + (", scaled by the cube law" if what_if.speed_is_given else "")
        + (". It" if "sfc_me" in steps and steps["sfc_me"].inputs else ". This holds the SFC as stated, and")
        + " does not check the minimum propulsion power."
    )
    working = f"the largest limit in whole kW that gives at most {required:.6g}"
    computed["mcr_lim_needed"] = Computed(
        value=option.mcr_lim, unit="kW", working=working, rule=str(sources.LIMIT_NEEDED)
    )
    for name, value, unit in (("v_ref", option.v_ref, "kn"), ("attained", option.attained, INDEX_UNIT)):
        working, rule = f"with a limit of {option.mcr_lim:,.0f} kW", str(what_if.trace.steps[name].rule)
        computed[f"{name}_at_limit"] = Computed(value=value, unit=unit, working=working, rule=rule)
    yield case.finding("limit-needed", "note", "mcr_lim", message)
