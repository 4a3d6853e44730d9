"""Tables that set several ships, stages or options side by side. At most one row or column of each is ours."""

from collections.abc import Iterator

from extractors.find.facts import Fact, Form, Role, Scenario
from extractors.find.series import grouped
from extractors.resolve.calculation import NEVER_OURS, Calculations
from extractors.resolve.narrowing import by_value, named

_COMPARED = (
    "imo_number", "dwt", "lwt", "capacity", "mcr_me", "mcr_lim", "p_me", "p_ae", "sfc_me", "sfc_ae", "cf", "cf_me",
    "v_ref", "attained", "required", "reduction_factor", "reference_line", "phase", "f_i", "f_i_part", "f_j", "f_c",
    "trial_speed", "trial_power", "electric_load", "displacement", "draught",
)  # fmt: skip


def records_of_others(facts: list[Fact], calculations: Calculations) -> tuple[frozenset[Fact], frozenset[Fact]]:
    """The facts in the rows or columns of another ship, stage or option, and those of ours in a longer list."""
    tables = grouped((f for f in facts if f.place.block.rows[1:] and f.form != Form.OPERAND), lambda f: f.place.block)
    listed = {fact for members in tables.values() for records in _layouts(members) for each in records for fact in each}
    anchors = [*calculations.adopted.results, *calculations.adopted.operands.values()]
    given = {fact.name for fact in anchors}
    anchors += (
        fact
        for fact in facts
        if fact not in listed and fact.name not in given and not fact.scenario & NEVER_OURS and not fact.tie
        and (fact.place.role.speaks_for_the_ship or fact.name == "imo_number") and fact.place.role != Role.ENCLOSURE
    )  # fmt: skip
    foreign: set[Fact] = set()
    among_many: set[Fact] = set()
    for members in tables.values():
        for records in _layouts(members):
            own = _own_record(records, anchors, is_limited=calculations.is_limited)
            among_many.update(own if own and len(records) > 2 and not named(own, "imo_number") else ())
            # The rating in a column "before the limit" is still the ship's.
            is_fixed = len(by_value(named(members, "mcr_me"))) == 1 and not named(members, "imo_number")
            others = (fact for record in records if record is not own for fact in record)
            fixed: tuple[str, ...] = ("mcr_me",) if is_fixed else ()
            if own and len(records) == 2 and any(f.scenario == Scenario.UNLIMITED for f in named(members, "attained")):
                fixed += ("required",)
            foreign.update(fact for fact in others if fact.name not in fixed)
    return frozenset(foreign), frozenset(among_many)


def options_in(facts: list[Fact], foreign: set[Fact]) -> Iterator[list[Fact]]:
    """The rows or columns that give the index at another power limit."""
    yield from (
        record
        for members in grouped((fact for fact in facts if fact in foreign), lambda fact: fact.place.block).values()
        for record in grouped(members, lambda fact: fact.record).values()
        if named(record, "attained", "v_ref")
    )


def _layouts(members: list[Fact]) -> Iterator[list[list[Fact]]]:
    """A table's records, if some quantity differs from row to row, or from column to column."""
    compared = named(members, *_COMPARED)
    down = grouped((f for f in compared if f.form == Form.COLUMN), lambda f: (f.name, f.place.column))
    across = grouped(
        (f for f in compared if f.form != Form.COLUMN and f.place.column is not None), lambda f: (_kin(f), f.place.row)
    )
    if rows := {fact.place.row for lane in down.values() if _varies(lane) for fact in lane}:
        yield list(grouped((fact for fact in members if fact.place.row in rows), lambda fact: fact.place.row).values())
    if columns := {
        fact.place.column for lane in across.values() if _varies(lane) and _share_a_label(lane) for fact in lane
    }:
        in_rows = grouped((fact for fact in members if fact.place.column in columns), lambda fact: fact.place.row)
        # A value that stands alone in its row holds for every column.
        shared = (fact for row in in_rows.values() if len({fact.place.column for fact in row}) > 1 for fact in row)
        records = list(grouped(shared, lambda fact: fact.place.column).values())
        yield from [records] if len(records) > 1 else ()


def _share_a_label(lane: list[Fact]) -> bool:
    """Unlike a row of several pairs of label and value."""
    return bool(set(lane[0].labels) & set(lane[-1].labels))


def _kin(fact: Fact) -> str:
    return "mcr_me" if fact.name == "mcr_lim" else fact.name


def _varies(lane: list[Fact]) -> bool:
    is_summed = any("total" in fact.words for fact in lane) and not all("total" in fact.words for fact in lane)
    return not is_summed and len(by_value(lane)) > 1 and len({(fact.place.row, fact.place.column) for fact in lane}) > 1


def _own_record(records: list[list[Fact]], anchors: list[Fact], *, is_limited: bool) -> list[Fact] | None:
    """The one that agrees with the rest of the file where the records differ, or that is marked as ours."""
    varying = {
        name
        for name, same in grouped((f for r in records for f in r), lambda f: f.name).items()
        if len(by_value(same)) > 1
    }
    unwanted = NEVER_OURS | Scenario.EARLIER | Scenario.MEASURED | (Scenario.UNLIMITED if is_limited else Scenario.OWN)

    def is_unwanted(record: list[Fact]) -> bool:
        return all(fact.scenario & unwanted for fact in named(record, *_COMPARED))

    def merit(record: list[Fact]) -> float:
        telling = [fact for fact in named(record, *_COMPARED) if fact.name in varying and named(anchors, fact.name)]
        agreeing = [f for f in telling if any(f.agrees_with(anchor) for anchor in named(anchors, f.name))]
        words = frozenset.intersection(*(fact.words for fact in record))
        is_marked = words & {"adopted", "final", "summer"} or any("adopted" in fact.words for fact in record)
        stands_out = len(records) == 2 and not is_unwanted(record)
        stands_out &= all(is_unwanted(other) for other in records if other is not record)
        stands_out |= len(records) == 2 and is_limited and "limited" in words
        is_our_ship = bool(named(agreeing, "imo_number"))
        return (
            2 * len(agreeing)
            - len(telling)
            + 0.5 * bool(agreeing)
            + 2 * bool(is_marked or stands_out)
            + 9 * is_our_ship
        )

    best = max(records, key=merit)
    return best if merit(best) > 0 else None
