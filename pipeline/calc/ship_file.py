"""Reads a ship file: TOML in which every key is known and every value has been checked."""

import re
import tomllib
import unicodedata
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from extractors.page import UnreadableError
from extractors.reading.intake import identify, read_text
from pipeline.calc.keys import FORMAT_VERSION, LISTS, TABLES, key_of
from pipeline.calc.values import ShipFileError, nearest, typed_value
from verify.calculator import TrialRun
from verify.checks.inputs import Inputs, is_possible, sort_inputs
from verify.quantities import quantity_of
from verify.report import Index, Stated, Value
from verify.rules.fuels import FUEL_TABLE

MAX_BYTES = 1_000_000
MAX_ROWS = 200
Row = dict[str, Value]
"""By quantity."""


@dataclass(frozen=True)
class ShipFile:
    inputs: Inputs
    limits: tuple[float, ...]
    runs: tuple[TrialRun, ...]


def read_ship_file(path: Path) -> ShipFile:
    try:
        if identify(path) != "text":
            raise ShipFileError("This is a PDF or a picture, not a ship file. `eexi check` reads those.")
        if path.stat().st_size > MAX_BYTES:
            raise ShipFileError(f"The file is larger than {MAX_BYTES:,} bytes, which no ship file is.")
        text = read_text(path)
    except (UnreadableError, OSError) as error:
        raise ShipFileError(
            re.sub(r"not a PDF\b.*?: (.*?\.)( Export.*)?$", r"not a ship file: \1", str(error))
        ) from None
    return parse_ship_file(text)


def parse_ship_file(text: str) -> ShipFile:
    document = _toml(text)
    version = document.get("format_version", FORMAT_VERSION)
    if str(version) != str(FORMAT_VERSION):
        raise ShipFileError(f"format_version is {version!r}; this release reads {FORMAT_VERSION}.")
    _refuse_unknown(document, ("format_version", "index", "options", *TABLES, *LISTS), "at the top of the file")
    index = _index(document.get("index", "EEXI"))
    values: Row = {}
    for table, keys in TABLES.items():
        _merge(values, _row(document.get(table, {}), keys, f"[{table}]"))
    if "p_ae" in values:
        if index == "EEDI" or "electric_load" in values:
            raise ShipFileError("monitored_power in [electric] is for an EEXI without an electric power table.")
        values["p_ae_basis"] = "monitored"
    if is_possible("n_me", engines := sum(float(row.get("n_me", 1)) for row in _rows(document, "main_engine"))):
        values["n_me"] = engines
    for table in ("main_engine", "auxiliary_engine"):
        _merge(values, _engines(_rows(document, table)))
    for table, needed in (("curve", ("speed", "power")), ("crane", ("swl", "reach")), ("sfc_test", ("sfc",))):
        for number, row in enumerate(_rows(document, table, *needed), 1):
            if table == "sfc_test" and len(row) != 2:
                raise ShipFileError(f"[[sfc_test]] no. {number} needs either load or power.")
            values |= {f"{name}.{number}": value for name, value in row.items()}
    for row in _rows(document, "tank", "fuel", "volume"):
        _add_tank(values, row)
    _refuse_contradictions(values)

    stated = {name: Stated(value=value, unit=quantity_of(name).unit, source="typed") for name, value in values.items()}
    inputs = sort_inputs(index, stated, claims_all=True)
    for name, why in inputs.impossible.items():
        raise ShipFileError(f"{key_of(name, electric='mpp' in values)} is impossible: {why}.")
    return ShipFile(inputs, tuple(_limits(document.get("options", {}), values)), tuple(_runs(document, values)))


def _toml(text: str) -> dict[str, Any]:
    try:
        # Pasted text brings no-break spaces, and old editors end a file with Ctrl-Z.
        return tomllib.loads(text.replace("\u00a0", " ").rstrip("\x1a\x00"))
    except (ValueError, RecursionError) as error:
        found = re.search(r"at line (\d+)", str(error))
        line = f" The line reads: {text.split(chr(10))[int(found[1]) - 1].strip()[:120]}" if found else ""
        raise ShipFileError(f"The file is not valid TOML: {error}.{line}") from None


def _index(raw: object) -> Index:
    name = unicodedata.normalize("NFKC", str(raw)).strip().upper()
    if name not in ("EEXI", "EEDI"):
        raise ShipFileError(f'index is "{raw}", but it must be "EEXI" or "EEDI".')
    return "EEDI" if name == "EEDI" else "EEXI"


def _refuse_unknown(table: Mapping[str, object], known: tuple[str, ...], where: str) -> None:
    for key in table:
        if key not in known:
            homes = [name for name, keys in (TABLES | LISTS).items() if key in keys]
            hint = f"It belongs in [{homes[0]}]." if len(homes) == 1 else nearest(key, known)
            if key in LISTS or key in TABLES or key in ("index", "format_version"):
                hint = "It belongs at the top of the file, before the first table."
            raise ShipFileError(f'Unknown key "{key}" {where}. {hint}')


def _row(table: object, keys: Mapping[str, str], title: str) -> Row:
    if not isinstance(table, dict):
        raise ShipFileError(f"{title} must be one table of keys and values.")
    _refuse_unknown(table, tuple(keys), f"in {title}")
    return {keys[key]: typed_value(keys[key], raw, f"{key} in {title}") for key, raw in table.items()}


def _rows(document: Mapping[str, Any], table: str, *needed: str) -> list[Row]:
    raw = document.get(table, [])
    entries = raw if isinstance(raw, list) else [raw]
    if len(entries) > MAX_ROWS:
        raise ShipFileError(f"There are more than {MAX_ROWS} of [[{table}]].")
    rows = []
    for number, entry in enumerate(entries, 1):
        title = f"[[{table}]]" + (f" no. {number}" if len(entries) > 1 else "")
        rows.append(_row(entry, LISTS[table], title))
        for key in needed:
            if key not in entry:
                raise ShipFileError(f"{title} lacks {key}.")
        if {"fuel", "cf"} <= entry.keys() or {"sfc_gas", "gas_heat_rate"} <= entry.keys():
            pair = "fuel and cf" if "cf" in entry else "sfc_gas and gas_heat_rate"
            raise ShipFileError(f"{title} has both {pair}. Give one of them.")
    return rows


def _merge(values: Row, more: Row) -> None:
    for name, value in more.items():
        if values.setdefault(name, value) != value:
            raise ShipFileError(f"{quantity_of(name).label} is given twice, with different values.")


def _engines(rows: list[Row]) -> Row:
    """Powers are typed for one engine, and calculated with as totals."""
    values: Row = {}
    for number, row in enumerate(rows, 1):
        count = float(row.pop("n_me", 1))
        for name, value in row.items():
            total = float(value) * count if name.startswith("mcr_") else value
            own = len(rows) > 1 and name != "limit_permanent"
            _merge(values, {f"{name}.{number}" if own else name: total})
    return values


def _add_tank(values: Row, row: Row) -> None:
    fuel = row.pop("fuel_me")
    volume = float(row.pop("tank_volume")) + float(values.get(f"tank_volume.{fuel}", 0))
    values[f"tank_volume.{fuel}"] = volume
    _merge(values, {f"{name}.{fuel}": value for name, value in row.items()})


def _refuse_contradictions(values: Row) -> None:
    """Nothing that is typed may be passed over in silence."""
    bases = {name.partition(".")[0] for name in values}
    trial = bases & {"trial_speed", "trial_power", "trial_dwt"}
    ways = [text for text, given in (("v_ref", "v_ref" in bases), ("[[curve]]", "curve_speed" in bases)) if given]
    ways += ["a trial"] if trial else []
    ways += ['method = "approximation"'] if values.get("v_ref_basis") == "approximation" else []
    if len(ways) > 1:
        raise ShipFileError(f"The speed is given by {ways[0]} and by {ways[1]}. Keep one of them.")
    if "trial_dwt" in bases and values.get("ship_type") not in (None, "container_ship", "bulk_carrier", "tanker"):
        raise ShipFileError("trial_dwt in [speed] is for container ships, bulk carriers and tankers only.")
    if "phase" in bases and bases & {"contract_date", "keel_date", "delivery_date"}:
        raise ShipFileError("[ship] has both phase and dates. Keep one or the other.")
    if "sfc_test" in bases and ("sfc_me" in bases or "sfc_test.2" not in values):
        raise ShipFileError("[[sfc_test]] needs two points or more, and replaces sfc in [[main_engine]].")
    if values.get("p_ae") == 0:
        raise ShipFileError("monitored_power in [electric] must be above 0.")
    if float(values.get("f_w", 1)) > 1:
        raise ShipFileError("f_w in [factors] cannot be above 1.")


def _limits(table: object, values: Row) -> Iterator[float]:
    if not isinstance(table, dict):
        raise ShipFileError("[options] must be one table.")
    _refuse_unknown(table, ("limits",), "in [options]")
    limits = table.get("limits", [])
    if not isinstance(limits, list) or len(limits) > MAX_ROWS:
        raise ShipFileError(f'limits in [options] must be a list of at most {MAX_ROWS} powers, such as [9000, "70%"].')
    rating = float(values.get("mpp", 0)) or sum(float(v) for name, v in values.items() if name.startswith("mcr_me"))
    for raw in limits if rating else ():
        if isinstance(raw, str) and (share := re.fullmatch(r"\s*([0-9]{1,3}(?:\.[0-9]+)?)\s*%\s*", raw)):
            raw = float(share[1]) / 100 * rating
        limit = float(typed_value("mcr_lim", raw, "An entry of limits in [options]"))
        if limit > rating:
            raise ShipFileError(f"limits in [options] holds {limit:g} kW, above the rated power of {rating:g} kW.")
        yield limit


def _runs(document: Mapping[str, Any], values: Row) -> Iterator[TrialRun]:
    for number, row in enumerate(_rows(document, "trial_run", "power", "sfc", "speed"), 1):
        source = row if row.keys() & {"fuel_me", "cf_me"} else values
        cf = FUEL_TABLE[str(source["fuel_me"])].cf if "fuel_me" in source else source.get("cf_me")
        if cf is None:
            raise ShipFileError(f"[[trial_run]] no. {number} needs fuel or cf, unless one [[main_engine]] gives it.")
        yield TrialRun(float(row["trial_power"]), float(row["sfc_me"]), float(cf), float(row["trial_speed"]))
