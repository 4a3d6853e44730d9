"""Recomputes a file of worked cases, beside EEDIPy's results: `python -m benchmarks.worked_cases CASES.json`.

The file is {"cases": [{"id", "kind", "inputs", "recomputed", "eedipy_result"}]}; the tables below name its inputs.
"""

import json
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import click

from verify.calculator import TrialRun, calculate
from verify.checks.inputs import sort_inputs
from verify.quantities import QUANTITIES
from verify.report import Stated

LAST_DIGIT = 1.1e-6
SECOND_OPINION = 0.001
NAMES = {
    "mcr_me_kw": "mcr_me",
    "mcr_lim_kw": "mcr_lim",
    "pto_rated_kw": "pto_rated",
    "limited_power_kw": "pto_limited_power",
    "p_sm_max_kw": "pti_rated",
    "mpp_total_kw": "mpp",
    "electric_load_kw": "electric_load",
    "eta_el": "eta_electric",
    "cargo_tank_m3": "cargo_volume",
    "r_reliquefy": "reliquefied_share",
    "v_ref_route": "v_ref_basis",
}
TYPES = {
    "containership": "container_ship",
    "cruise_non_conventional": "cruise_passenger_ship",
    "lng_carrier_diesel_electric": "lng_carrier",
    "lng_carrier_direct_diesel": "lng_carrier",
}
MODES = {"sfc_mdo": "", "sfc_gas": "_gas", "sfc_pilot": "_pilot"}
# Results for other inputs than the case's own. EEDIPy's sheet holds the second set of efficiencies.
VARIANTS = {
    # Next to 2.75, since that C_F itself would be read as the gas's and the liquid mode left on diesel oil.
    "attained_if_misprinted_cf": {"cf_me": 2.7500001, "cf_ae": 2.7500001},
    "attained_with_eta_gen_0974": {"eta_gen": 0.974, "eta_pti": 0.945},
}


def quantities(inputs: dict[str, Any]) -> dict[str, Any]:
    given = {NAMES.get(key, key): value for key, value in inputs.items() if NAMES.get(key, key) in QUANTITIES}
    # The cases without a ship type need only one whose capacity is its deadweight.
    given["ship_type"] = TYPES.get(kind := inputs.get("ship_type", "tanker"), kind)
    for number, engine in enumerate(inputs.get("main_engines") or inputs.get("gensets") or (), 1):
        given[f"mcr_me.{number}"] = engine["mcr_kw"] * engine.get("n", 1)
        given |= {f"sfc_me{mode}.{number}": engine.get(key) for key, mode in MODES.items()}
    given |= {f"sfc_ae{MODES[key]}": sfc for key, sfc in inputs.get("aux", {}).items()}
    given |= {f"tank_volume.{fuel.replace('mdo', 'diesel')}": m3 for fuel, m3 in inputs.get("tanks_m3", {}).items()}
    if "cf_mdo" in inputs:
        given |= dict.fromkeys(("cf_me", "cf_ae"), inputs["cf_mdo"])
    if "bor_per_day" in inputs:
        given["boil_off_rate"] = 100 * inputs["bor_per_day"]
    if inputs.get("low_pressure_compressor"):
        given["gas_compressor"] = "low_pressure"
    return {name: value for name, value in given.items() if value is not None}


def results(case: dict[str, Any], changes: dict[str, float]) -> dict[str, float]:
    inputs = case["inputs"]
    stated = {name: Stated(value=value, source="typed") for name, value in (quantities(inputs) | changes).items()}
    index = "EEDI" if case["kind"] == "EEDI" or inputs.keys() & {"phase", "runs"} else "EEXI"
    runs = [TrialRun(run["power_kw"], run["sfc"], inputs["cf"], run["speed_kn"]) for run in inputs.get("runs", ())]
    calculation = calculate(sort_inputs(index, stated, claims_all=True), runs=runs)
    found = {"p_pto": 0.0, "p_pti": 0.0} | {name: each.value for name, each in calculation.judgement.computed.items()}
    found |= {f"required_phase{phase}": value for phase, value in calculation.required_by_phase.items() if value}
    return found | {f"run{number}": run.index for number, run in enumerate(calculation.trial_runs, 1)}


def differences(case: dict[str, Any], found: dict[str, float]) -> Iterator[str]:
    for name, expected in case["recomputed"].items():
        if name not in found or abs(found[name] - expected) > LAST_DIGIT:
            yield f"{name} is {found.get(name)}, not {expected}"


@click.command(help=__doc__)
@click.argument("path", type=click.Path(exists=True, dir_okay=False, path_type=Path))
def main(path: Path) -> None:
    cases = json.loads(path.read_text(encoding="utf-8"))["cases"]
    reproduced, gaps = 0, []
    for case in cases:
        found = results(case, {})
        found |= {name: results(case, VARIANTS[name])["attained"] for name in VARIANTS.keys() & case["recomputed"]}
        wrong = list(differences(case, found))
        reproduced += not wrong
        line = f"{case['id']:36} {'; '.join(wrong) or 'reproduced'}"
        if theirs := case.get("eedipy_result"):
            gaps.append(abs(found.get("attained_with_eta_gen_0974", found["attained"]) / theirs - 1))
            line += f", {gaps[-1]:.4%} from EEDIPy"
        click.echo(line)
    close = sum(gap <= SECOND_OPINION for gap in gaps)
    click.echo(f"{reproduced} of {len(cases)} cases reproduced, with {sum(len(c['recomputed']) for c in cases)} values")
    click.echo(f"{close} of {len(gaps)} within {SECOND_OPINION:.1%} of EEDIPy; largest gap {max(gaps, default=0):.4%}")
    sys.exit(int(reproduced < len(cases) or close < len(gaps)))


if __name__ == "__main__":
    main()
