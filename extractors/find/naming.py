"""From a label's head and its qualifiers to a quantity and a scenario: MCR with "limited" is `mcr_lim`."""

from typing import NamedTuple

from extractors.find.facts import Scenario, Tie
from verify.rules.fuels import AUXILIARY_TEST_LOAD
from verify.rules.power import CONTAINER_PERCENT, P_ME_PERCENTS

GAS_FUELS = frozenset({"lng", "propane", "butane", "ethane", "methanol", "ethanol"})
ENDING = {"main": "me", "aux": "ae", "alternator": "ae"}
Named = tuple[str, Tie]
NOTHING: Named = ("other", Tie.GUESS)

_SCENARIOS = {
    "sister": Scenario.SISTER,
    "unlimited": Scenario.UNLIMITED,
    "what_if": Scenario.WHAT_IF,
    "preliminary": Scenario.EARLIER,
    "aside": Scenario.EARLIER,
    "conditional": Scenario.GENERAL,
    "general": Scenario.GENERAL,
    "default": Scenario.GENERAL,
    "measured": Scenario.MEASURED,
    "not_applied": Scenario.NOT_APPLIED,
}
_UNLESS = {"unlimited": "limited", "what_if": "adopted", "preliminary": "final", "measured": "corrected"}
_OVERRULES = (
    ("limited", {"unlimited"}),
    ("unlimited", {"limited"}),
    ("preliminary", {"final"}),
    ("what_if", {"adopted"}),
    ("measured", {"corrected"}),
)


class Description(NamedTuple):
    head: str
    words: frozenset[str]
    """Meanings in the label, heads included."""
    side: str
    load: float | None
    dimension: str
    context: frozenset[str]
    by_unit_alone: bool

    def says(self, *meanings: str) -> bool:
        return any(meaning in self.words or meaning in self.context for meaning in meanings)


def name_of(figure: Description) -> Named:
    if figure.head in ("mcr", "rating", "power", "mpp"):
        return _power(figure)
    if figure.head == "speed":
        return _speed(figure)
    if figure.head in ("index", "attained", "required"):
        return _index(figure)
    if figure.head in ("sfc", "cf", "count"):
        return _engine_figure(figure)
    if figure.head in ("dwt", "lwt", "capacity", "displacement", "draught"):
        return _weight(figure)
    if figure.head == "efficiency":
        names = {"pti": "eta_pti", "motor": "eta_pti", "alternator": "eta_gen", "aux": "eta_gen"}
        return names.get(figure.side, "eta_electric"), Tie.LOOSE
    if figure.head == "f_eff" and figure.words & {"p_aeeff", "aux"}:
        return "f_aeeff", Tie.PLAIN
    if "part" in figure.words and figure.head.startswith("f_"):
        return f"{figure.head}_part", Tie.LOOSE
    return figure.head, Tie.LOOSE if "vague" in figure.words else Tie.PLAIN


def scenario_of(words: frozenset[str], context: frozenset[str]) -> Scenario:
    """A figure's own words overrule those of the headings above it."""
    for own, overruled in _OVERRULES:
        context -= overruled if own in words else set()
    said = words | context
    scenario = Scenario.OWN
    for meaning in said & _SCENARIOS.keys():
        if _UNLESS.get(meaning) not in said:
            scenario |= _SCENARIOS[meaning]
    return scenario


def _power(figure: Description) -> Named:
    head, words, side = figure.head, figure.words, figure.side
    limited = "limited" in words and "unlimited" not in words
    if head == "power" and "electric_load" in words and "p_ae" not in words:
        return "electric_load", Tie.LOOSE
    if "operating" in words and head != "mcr":
        return NOTHING
    if head == "power" and words & {"trial", "trial_symbol"} and side != "foreign":
        return "trial_power", Tie.PLAIN if "trial" in words else Tie.LOOSE
    if side == "pto":
        return ("pto_limited_power" if limited else "pto_rated"), Tie.LOOSE
    if side == "pti":
        return "pti_rated", Tie.LOOSE
    if side == "motor" or head == "mpp":
        return ("mcr_lim" if limited else "mpp"), Tie.PLAIN if head == "mpp" else Tie.LOOSE
    for_index = (
        head == "power"
        and not words & {"each", "limited"}
        and ("for_index" in words or words & {"calculation", "index"})
    )
    if for_index and side in ("main", "aux", ""):
        return ("p_ae" if side == "aux" else "p_me"), Tie.PLAIN if "for_index" in words else Tie.LOOSE
    if side == "aux":
        is_load = head == "power" and figure.says("calculation") and not words & {"each", "count"}
        return ("p_ae", Tie.GUESS) if is_load else ("mcr_ae", Tie.LOOSE if head != "power" else Tie.GUESS)
    if side not in ("main", ""):
        return NOTHING
    if "nominal" in words or (
        head == "power" and "unlimited" in words and figure.load is None and not words & {"v_ref", "eexi"}
    ):
        return "mcr_me", Tie.GUESS
    if head == "mcr":
        return ("mcr_lim" if limited else "mcr_me"), Tie.PLAIN
    if head == "power" and "trial" in figure.context and not limited and figure.load is None:
        return "trial_power", Tie.GUESS
    if figure.load in P_ME_PERCENTS or (head == "power" and words & {"v_ref", "eexi", "eedi"} and not limited):
        return "p_me", Tie.LOOSE
    if limited and figure.load in (None, 100):
        return "mcr_lim", Tie.LOOSE
    if (head == "rating" and figure.load is None) or figure.load == 100:
        if "limited" in figure.context and "unlimited" not in words and not side:
            return "mcr_lim", Tie.GUESS
        return "mcr_me", Tie.LOOSE if side or "unlimited" in words else Tie.GUESS
    return "power", Tie.GUESS


def _speed(figure: Description) -> Named:
    words = figure.words
    if "operating" in words:
        return NOTHING
    if "p_me" in words and not {"trial", "trial_symbol"} <= words:
        return "v_ref", Tie.PLAIN
    if words & {"trial", "trial_symbol"}:
        return "trial_speed", Tie.PLAIN if "trial" in words else Tie.LOOSE
    if figure.load in P_ME_PERCENTS and not words & {"ballast", "design_draught", "sea_margin"}:
        return "v_ref", Tie.PLAIN
    if words - {"speed", "unit", "weak"} in ({"eexi", "index"}, {"eedi", "index"}) and not figure.by_unit_alone:
        return "v_ref", Tie.PLAIN
    if words & {"eexi", "eedi", "limited", "unlimited", "approximation"}:
        return "v_ref", Tie.GUESS
    return ("trial_speed" if "trial" in figure.context else "speed"), Tie.GUESS


def _index(figure: Description) -> Named:
    words, section = figure.words, figure.context
    if figure.head != "index":
        return figure.head, Tie.PLAIN
    if ("is_required" in words) != ("is_attained" in words):
        return ("required" if "is_required" in words else "attained"), Tie.PLAIN
    if "limited" in words and not words & {"eexi", "eedi"}:
        return "required", Tie.GUESS
    if section & {"required", "is_required"} and not section & {"attained", "is_attained"}:
        return "required", Tie.GUESS if figure.by_unit_alone else Tie.LOOSE
    return "attained", Tie.GUESS if figure.by_unit_alone or "is_required" in words else Tie.LOOSE


def _engine_figure(figure: Description) -> Named:
    side, tier = figure.side, Tie.PLAIN
    if figure.head == "count" and side == "crane":
        return "crane_count", tier
    if figure.head == "sfc" and "operating" in figure.words:
        return NOTHING
    if figure.head == "cf" and (side not in ENDING or {"main", "aux"} <= figure.words):
        return "cf", tier
    if not side:
        side, tier = "aux" if figure.load == AUXILIARY_TEST_LOAD else "main", Tie.LOOSE if figure.load else Tie.GUESS
    if side not in ENDING:
        return NOTHING
    head = {"count": "n"}.get(figure.head, "heat" if figure.dimension == "heat" else figure.head)
    return f"{head}_{ENDING[side]}", tier


def _weight(figure: Description) -> Named:
    head, words = figure.head, figure.words
    if "reference_design" in words and head in ("dwt", "lwt"):
        return f"{head}_reference", Tie.PLAIN
    at_summer = "summer" in words or (head != "dwt" and "eedi_draught" in words)
    if "ballast" in words and not at_summer:
        return NOTHING
    if head == "dwt" and figure.load == CONTAINER_PERCENT:
        return "capacity", Tie.LOOSE
    if words & {"design_draught", "trial"} and not at_summer and head != "capacity":
        return ("trial_dwt", Tie.LOOSE) if head == "dwt" else (head, Tie.GUESS)
    if head == "displacement" and figure.dimension != "mass":
        head = "displacement_volume"
    return head, Tie.LOOSE if words & {
        "scantling",
        "eedi_draught",
    } and not at_summer and head != "capacity" else Tie.PLAIN
