"""The same ship at other power limits."""

import math
from typing import NamedTuple

from verify.recompute import recompute
from verify.recompute.engines import is_electric
from verify.recompute.trace import Trace
from verify.rules.speed import cube_law

LOWEST_LIMIT = 0.02
"""Of the rated power. Below this the auxiliary term outgrows any saving, so the index only rises again."""
_SCAN_RATIO = 0.8


class Option(NamedTuple):
    mcr_lim: float
    p_me: float
    v_ref: float
    attained: float


class WhatIf:
    """Holds the SFC where the file gives no test points, and scales a V_ref without a basis by the cube law."""

    def __init__(self, trace: Trace) -> None:
        self.rating = trace.values.get("mpp" if is_electric(trace) else "mcr_me", 0.0)
        self.limit = trace.values.get("mcr_lim", self.rating)
        if "mcr_lim" not in trace.ship.data or trace.suffixes("mcr_lim"):
            data = {name: value for name, value in trace.ship.data.items() if not name.startswith("mcr_lim.")}
            trace = recompute(trace.ship.with_data({**data, "mcr_lim": self.limit}), trace.picks)
        self.trace = trace
        self.speed_is_given = "v_ref" in trace.steps and trace.steps["v_ref"].lacks is not None

    @property
    def is_possible(self) -> bool:
        return (
            bool(self.rating) and "attained" in self.trace.steps and "mcr_lim" in self.trace.steps["attained"].ancestry
        )

    def at(self, mcr_lim: float, sfc_me: float | None = None, v_ref: float | None = None) -> Option | None:
        trace = self.trace
        changed = {"mcr_lim": mcr_lim} | ({"sfc_me": sfc_me} if sfc_me else {})
        p_me = trace.evaluate("p_me", changed)
        if p_me is None or p_me < 0:
            return None
        changed["p_me"] = p_me
        if self.speed_is_given:
            powers = (p_me, trace.values["p_me"]) if trace.values["p_me"] > 0 else (mcr_lim, self.limit)
            v_ref = v_ref or cube_law(powers[0], trace.values["v_ref"], powers[1])
        else:
            v_ref = trace.evaluate("v_ref", changed)
        attained = v_ref and trace.evaluate("attained", changed | {"v_ref": v_ref})
        return Option(mcr_lim, p_me, v_ref, attained) if v_ref and attained and attained > 0 else None

    def largest_limit(self, required: float) -> Option | None:
        """The largest limit in whole kW, below the present one, at which the ship complies."""

        def complies(limit: int) -> bool:
            option = self.at(limit)
            return option is not None and option.attained <= required

        high = math.ceil(self.limit)
        low = math.floor(high * _SCAN_RATIO)
        while not complies(low):
            if low <= LOWEST_LIMIT * self.rating:
                return None
            high, low = low, math.floor(low * _SCAN_RATIO)
        while high - low > 1:
            middle = (low + high) // 2
            low, high = (middle, high) if complies(middle) else (low, middle)
        return self.at(low)
