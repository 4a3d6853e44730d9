"""From a label's head and its qualifiers to the name of a quantity: MCR with "limited" is `mcr_lim`."""

from typing import NamedTuple

from extractors.find.mention import Setting, Tier

GAS_FUELS = frozenset({"lng", "propane", "butane", "ethane", "methanol", "ethanol"})
ENDING = {"main": "me", "aux": "ae", "alternator": "ae"}
Named = tuple[str, Tier]
NOTHING: Named = ("other", Tier.GUESS)


class Description(NamedTuple):
    head: str
    words: frozenset[str]
    """Meanings in the label, heads included."""
    side: str
    load: float | None
    dimension: str
    setting: Setting
    by_unit_alone: bool

    def says(self, *meanings: str) -> bool:
        return any(meaning in self.words or meaning in self.setting.section for meaning in meanings)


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
        return names.get(figure.side, "eta_electric"), Tier.LOOSE
    if figure.head == "f_eff" and figure.words & {"p_aeeff", "aux"}:
        return "f_aeeff", Tier.LABELLED
    if "part" in figure.words and figure.head.startswith("f_"):
        return f"{figure.head}_part", Tier.LOOSE
    return figure.head, Tier.LOOSE if "vague" in figure.words else Tier.LABELLED


def _power(figure: Description) -> Named:
    head, words, side = figure.head, figure.words, figure.side
    limited = "limited" in words and "unlimited" not in words
    if "operating" in words and head != "mcr":
        return NOTHING
    if head == "power" and words & {"trial", "trial_symbol"} and side != "foreign":
        return "trial_power", Tier.LABELLED if "trial" in words else Tier.LOOSE
    if side == "pto":
        return ("pto_limited_power" if limited else "pto_rated"), Tier.LOOSE
    if side == "pti":
        return "pti_rated", Tier.LOOSE
    if side == "motor" or head == "mpp":
        return ("mcr_lim" if limited else "mpp"), Tier.LABELLED if head == "mpp" else Tier.LOOSE
    for_index = (
        head == "power"
        and not words & {"each", "limited"}
        and ("for_index" in words or words & {"calculation", "index"})
    )
    if for_index and side in ("main", "aux", ""):
        return ("p_ae" if side == "aux" else "p_me"), Tier.LABELLED if "for_index" in words else Tier.LOOSE
    if side == "aux":
        is_load = head == "power" and figure.says("calculation") and not words & {"each", "count"}
        return ("p_ae", Tier.GUESS) if is_load else ("mcr_ae", Tier.LOOSE if head != "power" else Tier.GUESS)
    if side not in ("main", ""):
        return NOTHING
    if "nominal" in words or (
        head == "power" and "unlimited" in words and figure.load is None and not words & {"v_ref", "eexi"}
    ):
        return "mcr_me", Tier.GUESS
    if head == "mcr":
        return ("mcr_lim" if limited else "mcr_me"), Tier.LABELLED
    if head == "power" and "trial" in figure.setting.section and not limited and figure.load is None:
        return "trial_power", Tier.GUESS
    if figure.load in (75, 83) or (head == "power" and words & {"v_ref", "eexi", "eedi"} and not limited):
        return "p_me", Tier.LOOSE
    if limited and figure.load in (None, 100):
        return "mcr_lim", Tier.LOOSE
    if (head == "rating" and figure.load is None) or figure.load == 100:
        if "limited" in figure.setting.section and "unlimited" not in words and not side:
            return "mcr_lim", Tier.GUESS
        return "mcr_me", Tier.LOOSE if side or "unlimited" in words else Tier.GUESS
    return "power", Tier.GUESS


def _speed(figure: Description) -> Named:
    words = figure.words
    if "operating" in words:
        return NOTHING
    if "p_me" in words:
        return "v_ref", Tier.LOOSE
    if words & {"trial", "trial_symbol"}:
        return "trial_speed", Tier.LABELLED if "trial" in words else Tier.LOOSE
    if figure.load in (75, 83) or words & {"eexi", "eedi", "limited", "unlimited", "approximation"}:
        return "v_ref", Tier.GUESS
    return ("trial_speed" if "trial" in figure.setting.section else "speed"), Tier.GUESS


def _index(figure: Description) -> Named:
    words, section = figure.words, figure.setting.section
    if figure.head != "index":
        return figure.head, Tier.LABELLED
    if ("is_required" in words) != ("is_attained" in words):
        return ("required" if "is_required" in words else "attained"), Tier.LABELLED
    if "limited" in words and not words & {"eexi", "eedi"}:
        return "required", Tier.GUESS
    if section & {"required", "is_required"} and not section & {"attained", "is_attained"}:
        return "required", Tier.GUESS if figure.by_unit_alone else Tier.LOOSE
    return "attained", Tier.GUESS if figure.by_unit_alone or "is_required" in words else Tier.LOOSE


def _engine_figure(figure: Description) -> Named:
    side, tier = figure.side, Tier.LABELLED
    if figure.head == "count" and side == "crane":
        return "crane_count", tier
    if figure.head == "sfc" and "operating" in figure.words:
        return NOTHING
    if figure.head == "cf" and (side not in ENDING or {"main", "aux"} <= figure.words):
        return "cf", tier
    if not side:
        side, tier = "aux" if figure.load == 50 else "main", Tier.LOOSE if figure.load else Tier.GUESS
    if side not in ENDING:
        return NOTHING
    head = {"count": "n"}.get(figure.head, "heat" if figure.dimension == "heat" else figure.head)
    return f"{head}_{ENDING[side]}", tier


def _weight(figure: Description) -> Named:
    head, words = figure.head, figure.words
    if figure.side == "crane" and head == "capacity":
        return "crane_swl", Tier.LOOSE
    if "reference_design" in words and head in ("dwt", "lwt"):
        return f"{head}_reference", Tier.LABELLED
    at_summer = "summer" in words or (head != "dwt" and "eedi_draught" in words)
    if "ballast" in words and not at_summer:
        return NOTHING
    if head == "dwt" and figure.load == 70:
        return "capacity", Tier.LOOSE
    if words & {"design_draught", "trial"} and not at_summer and head != "capacity":
        return ("trial_dwt", Tier.LOOSE) if head == "dwt" else (head, Tier.GUESS)
    if head == "displacement" and figure.dimension != "mass":
        head = "displacement_volume"
    return head, Tier.LOOSE if words & {
        "scantling",
        "eedi_draught",
    } and not at_summer and head != "capacity" else Tier.LABELLED
