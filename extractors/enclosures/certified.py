"""The readers of single values: deadweight, engine rating, power limit and the two indices."""

import re
from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

from extractors.enclosures.figures import Figure
from extractors.find.facts import Fact
from extractors.units import unit_alone
from extractors.vocabulary import Vocabulary
from verify.documents.papers import Weight
from verify.rules.power import P_ME_PERCENTS

_ANOTHER_CONDITION = re.compile(
    r"(?i:tropic|winter|fresh|timber|lumber|design|ballast|depart|arriv|homog|contract|guarant|specifi(?:ed|cation)"
    r"|differ|excess|surplus|prelim|estimat|docking|as inclined|at (?:the )?(?:test|survey|inclining)|constant|sister"
    r"|to (?:be )?(?:add|deduct|remov)|cargo|light ?ship|light draught)|\b(?:WNA|FW|TF)\b|(?:^|\| )\(?[TWF]\)?(?: \||$)"
)
_SUMMER = re.compile(r"(?i:summer|sommer|夏季|夏期|\bS\.?L\.?W?\.?L\b|\bSDWT\b)|(?:^|\| )\(?S\)?(?: \||$)")
_DEEPEST = re.compile(r"(?i)scantling|full(?:y)?[ -]load|load(?:ed)? (?:line|dra)|assigned|maximum")
_LOADING_CONDITIONS = re.compile(r"(?i)loading cond|conditions|condition no|hydrostatic|deadweight scale")
_LONG_TONS = re.compile(r"(?i:long ?tons?|imperial|2,?240)|\bL\.? ?/?T\b")
_WEIGHTS = ("dwt", "lwt", "displacement", "gt", "other", "cargo_volume", "draught")
_PARENT = re.compile(r"(?i)parent")
_NOT_ONLY_THE_PARENT = re.compile(r"(?i)individual|this engine|member|subject|\bor\b|certified engine")
_NOT_THE_RATING = re.compile(
    r"(?i)per cyl|/ ?cyl|overload|nominal mcr|\bNMCR|\bL1\b|layout|alternator|kWe\b|\bgen\.? output"
)
_OF_A_FAMILY = re.compile(r"(?i)range|family|group|\bmin(?:imum)?\b(?!\W*-1)|lowest|highest")
_NOT_THE_LIMIT = re.compile(
    r"(?i)reserve|alarm|warning|measured|recorded|achieved|reached|observed|reading|toleran|reduc(?:tion|ed by)"
    r"|differen|barred|ahead|astern|navigation|\bslow\b|minimum|previous|supersed|propos|"
    + "|".join(rf"\b{share} ?%|0[.,]{share}" for share in P_ME_PERCENTS)
)
_ONE_INDEX = re.compile(r"(?i)(attained|required)\b|(EE[XD][Il1]|existing ship|design index)")


class Given(NamedTuple):
    """A figure that a document gives for a quantity, or one that could be taken for it."""

    fact: Fact
    weight: Weight
    draught: float | None = None


def weights(figures: list[Figure], vocabulary: Vocabulary) -> Iterator[Given]:
    """The summer deadweight and the lightweight."""
    for figure in figures:
        head = _weight_named(figure, vocabulary)
        if head not in ("dwt", "lwt") or figure.dimension not in ("", "mass", "deadweight"):
            continue
        if _LONG_TONS.search(figure.column or figure.label) and not figure.number.unit:
            figure = replace(figure, unit=unit_alone("long tons"))
        if (figure.unit or not figure.is_in_prose or ":" in figure.own) and (
            fact := figure.as_fact(head, 150, 600_000)
        ):
            weight = _weight_of_deadweight(figure) if head == "dwt" else _weight_of_lightweight(figure)
            yield Given(fact, weight, _draught_of_its_row(figure))


def _draught_of_its_row(figure: Figure) -> float | None:
    """In a deadweight scale a row has no other name."""
    found = re.fullmatch(r"(\d\d?)[.,](\d{1,3})(?: ?m)?", figure.row) if figure.column else None
    return float(f"{found[1]}.{found[2]}") if found else None


def _weight_named(figure: Figure, vocabulary: Vocabulary) -> str:
    if figure.number.dimension == "deadweight":
        return "" if figure.number.text.endswith("00") else "dwt"  # "58,000 DWT" names a class of ships.
    if re.search(r"(?i)\b[LVT]CG\b|\bKG\b|moment|cent(?:re|er)|\bTPC\b|\bMTC\b", figure.column or figure.own[-20:]):
        return ""
    nearest_first = (figure.own, figure.row) if figure.is_in_prose else (figure.own, figure.column, figure.row)
    for text in (*nearest_first, *(figure.titles if figure.dimension == "mass" else ())):
        heads = [hit.meanings[0] for hit in vocabulary.hits(text) if hit.meanings[0] in _WEIGHTS]
        heads = [head for head in heads if head in _WEIGHTS[:4]] or ([] if figure.unit else heads)
        if heads and (text in nearest_first or len(set(heads)) == 1):
            is_a_sentence = figure.is_in_prose and not re.search(r"[:=(]|\bless\b|minus", text)
            return heads[-1 if is_a_sentence else 0]
    return ""


def _weight_of_deadweight(figure: Figure) -> Weight:
    label = re.sub(r"(?i)\([^()]*light[^()]*\)|(?:less|minus|-) light ?ship", "", figure.label)
    is_summer = bool(_SUMMER.search(label))
    if other := _ANOTHER_CONDITION.search(label):
        is_also_the_design = is_summer and other[0].lower() == "design"
        return Weight.FIRM if is_also_the_design else Weight.LOOK_ALIKE
    if is_summer:
        return Weight.FIRM
    over = next((t for t in (figure.row, *figure.titles) if _SUMMER.search(t) or _ANOTHER_CONDITION.search(t)), "")
    if any(map(_LOADING_CONDITIONS.search, figure.titles)):
        return Weight.POSSIBLE if _DEEPEST.search(label) else Weight.LOOK_ALIKE
    if _ANOTHER_CONDITION.search(over):
        return Weight.POSSIBLE if _SUMMER.search(over) or len(over) > 60 else Weight.LOOK_ALIKE
    return Weight.PLAIN


def _weight_of_lightweight(figure: Figure) -> Weight:
    is_other = re.search(r"(?i)design|estimat|prelim|contract|differ|sister|as inclined|add|deduct", figure.label)
    return Weight.LOOK_ALIKE if is_other else Weight.PLAIN


def rated_power(figures: list[Figure], vocabulary: Vocabulary) -> Iterator[Given]:
    """Of this engine, and not of its parent."""
    for figure in figures:
        said = vocabulary.meanings(figure.label)
        is_rated = bool(said & {"rating", "mcr"})
        is_a_power = figure.dimension == "power" or (not figure.unit and _is_a_bare_rating(figure, said))
        if not is_a_power or not (fact := figure.as_fact("mcr_me", 100, 100_000)):
            continue
        if _is_the_parents(figure) or _NOT_THE_RATING.search(figure.label) or "operating" in said:
            yield Given(fact, Weight.LOOK_ALIKE)
        elif _is_end_of_a_range(figure) or (_OF_A_FAMILY.search(figure.label) and "values or" not in figure.label):
            yield Given(fact, Weight.POSSIBLE)
        elif is_rated:
            is_its_own = re.search(r"(?i)individual|this engine", figure.label)
            yield Given(fact, Weight.FIRM if is_its_own or not figure.is_in_prose else Weight.PLAIN)
        elif "load" not in said:
            yield Given(fact, Weight.POSSIBLE)


def _is_a_bare_rating(figure: Figure, said: frozenset[str]) -> bool:
    is_first = not re.search(r"\d", figure.cell.text[: figure.number.start])
    return bool(said & {"rating", "mcr"}) and is_first and not figure.is_in_prose and "turning" not in said


def _is_the_parents(figure: Figure) -> bool:
    for text in (figure.own, figure.column, figure.row, *figure.titles):
        if _NOT_ONLY_THE_PARENT.search(text) and text not in figure.titles:
            return bool(re.match(r"(?i)[\W\d]*parent", text)) and "individual" not in text.lower()
        if _PARENT.search(text):
            return not _NOT_ONLY_THE_PARENT.search(text) and (text not in figure.titles or len(text) < 70)
    return False


def _is_end_of_a_range(figure: Figure) -> bool:
    text, number = figure.cell.text, figure.number
    before, after = text[: number.start], text[number.unit_end :]
    return bool(
        re.search(r"\d{3} ?(?:kW)? ?(?:-|~|to) ?$", before) or re.match(r" ?(?:-|~|to) ?\d[\d,. ]{3,}kW", after)
    )


def power_limit(figures: list[Figure], vocabulary: Vocabulary) -> Iterator[Given]:
    """The unlimited and the limited power."""
    for figure in figures:
        said = vocabulary.meanings(figure.label)
        is_a_power = figure.dimension == "power" or (not figure.unit and _is_a_bare_rating(figure, said))
        name = _limited_or_not(figure, vocabulary) if is_a_power else ""
        if not name or not (fact := figure.as_fact(name, 300, 150_000)):
            continue
        is_of_other_equipment = said & {"aux", "alternator", "foreign", "pto", "pti"}
        if _NOT_THE_LIMIT.search(figure.label) or said & {"operating", "p_me", "nominal"} or is_of_other_equipment:
            yield Given(fact, Weight.LOOK_ALIKE)
        elif re.search(r"\d ?% ?(?:of )?[SC]?MCR", figure.row if figure.column else "") or said & {"what_if"}:
            yield Given(fact, Weight.POSSIBLE)
        else:
            is_labelled = not figure.is_in_prose or re.search(r"[:=]\s*$", figure.row)
            yield Given(fact, Weight.FIRM if "mcr" in said and is_labelled else Weight.PLAIN)


def _limited_or_not(figure: Figure, vocabulary: Vocabulary) -> str:
    texts = (figure.own,) if figure.is_in_prose else (figure.own, figure.column, figure.row, figure.group)
    for text in texts:
        states = [state for hit in vocabulary.hits(text) for state in hit.meanings if state in ("limited", "unlimited")]
        if re.search(r"(?i)(?:limit|reduc|restrict)\w*[^.;]* from(?: the| its| an?)?[A-Za-z ()]{0,50}$", text):
            return "mcr_me"
        if figure.is_in_prose and re.fullmatch(r"(?i)[^A-Za-z]*(?:at [\d.,]+ \S+ )?(?:down )?to\W*", text):
            return "mcr_lim" if "limited" in vocabulary.meanings(figure.row) else ""
        if states:
            is_limited = states[-1] == "limited" if figure.is_in_prose else "unlimited" not in states
            return "mcr_lim" if is_limited else "mcr_me"
    return "mcr_me" if vocabulary.meanings(figure.label) & {"mcr", "rating"} else ""


def indices(figures: list[Figure], vocabulary: Vocabulary) -> Iterator[Given]:
    """Named `attained.EEXI` and the like, with the deadweight and the gross tonnage."""
    for figure in figures:
        heads = [hit.meanings[0] for hit in vocabulary.hits(figure.label) if hit.meanings[0] in _WEIGHTS]
        is_labelled = not figure.is_in_prose or re.search(r"(?:[:=]|\.\.+|\bis)\s*$", figure.row)
        if heads[:1] in (["dwt"], ["gt"]) and figure.dimension in ("", "mass", "deadweight", "tonnage"):
            if is_labelled and (fact := figure.as_fact(heads[0], 150, 600_000)):
                yield Given(fact, Weight.PLAIN)
        elif figure.dimension == "index" or (is_labelled and not figure.unit and _is_a_bare_decimal(figure)):
            name = _index_named(figure)
            if name and (fact := figure.as_fact(name, 0.5, 900)):
                is_other = re.search(r"(?i)weather|reference line|previous|supersed|before|without", figure.label)
                yield Given(fact, Weight.LOOK_ALIKE if is_other else Weight.PLAIN)


def _is_a_bare_decimal(figure: Figure) -> bool:
    is_a_clause_number = not figure.is_in_prose and figure.place.quote.startswith(figure.number.text)
    return figure.number.figures[0].half_step < 0.5 and not is_a_clause_number and "factor" not in figure.label.lower()


def _index_named(figure: Figure) -> str:
    which = index = ""
    for text in (*figure.labels, *figure.titles):
        found = _ONE_INDEX.findall(text)
        sides = [side.lower() for side, _ in found if side]
        names = ["EEDI" if "d" in name.lower()[:3] else "EEXI" for _, name in found if name]
        if text in figure.titles and len(set(sides)) > 1:
            sides = []
        which, index = which or "".join(sides[-1:]), index or "".join(names[-1:])
    return f"{which}.{index}" if which and index else ""
