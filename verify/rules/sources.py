"""Where each rule comes from, and how far it can be trusted."""

from typing import Literal, NamedTuple

Tag = Literal["confirmed", "one weak source", "unconfirmed", "disputed", "convention"]


class Rule(NamedTuple):
    citation: str
    tag: Tag
    witnesses: str = ""
    """What was read for it. The calculation guidelines themselves were not to hand."""

    @property
    def in_doubt(self) -> bool:
        """A mismatch that rests on this rule may be our fault, so it is never an error."""
        return self.tag in ("unconfirmed", "disputed")

    def __str__(self) -> str:
        return self.citation if self.tag in ("confirmed", "convention") else f"{self.citation} [{self.tag}]"


_LAW = "MARPOL Annex VI"
_FILES = "real technical files"
_PY, _RP, _EA = "EEDIPy", "RPrybluda.EEXI", "emissions-allocation"
_CR, _IG = "EEXIcalculator", "the industry guidelines"
_BOTH = f"{_PY}, {_RP}"
_EEDI, _EEXI = "MEPC.364(79)", "MEPC.350(78)"
_OURS = "Our own choice:"

AS_GIVEN = Rule("input", "confirmed")
ASSUMED = Rule(f"{_OURS} the usual value for an input that is not given", "convention")

REFERENCE_LINE = Rule(f"{_LAW} regulation 24, table 2", "confirmed", _LAW)
UNCAPPED_BULK_LINE = Rule(f"{_LAW}, bulk carrier line before MEPC.324(75)", "unconfirmed")
EEDI_REDUCTION = Rule(f"{_LAW} regulation 24, table 1", "confirmed", _LAW)
EEXI_REDUCTION = Rule(f"{_LAW} regulation 25, table 3", "confirmed", _LAW)
REQUIRED = Rule(f"{_LAW} regulations 24 and 25, required index", "confirmed", _LAW)
PHASE = Rule("MEPC.1/Circ.795, phase of a new ship", "confirmed", f"{_LAW}, its unified interpretation")
PHASE_IMPLIED = Rule(f"{_OURS} the phase that the file's required index follows", "convention")
LNG_SHIP_TYPE = Rule("IACS Rec. 172, a gas carrier that carries LNG is an LNG carrier for the EEXI", "unconfirmed")
MINIMUM_POWER = Rule(f"{_LAW} regulation 24.5, minimum propulsion power, first level", "confirmed", "its guidelines")
EEDI_AS_EEXI = Rule(f"{_LAW} regulation 23, attained EEDI as the attained EEXI", "confirmed", _LAW)

ATTAINED = Rule(f"{_EEDI}, formula of the attained index", "confirmed", f"{_FILES}, {_PY}")
CAPACITY = Rule(f"{_EEDI}, capacity", "confirmed", f"{_FILES}, contents of the 2014 guidelines")
CARBON_FACTOR = Rule(f"{_EEDI}, table of C_F", "confirmed", f"{_PY}, WPF_EEXI_Calculator")
DUAL_FUEL = Rule(f"{_EEDI}, dual-fuel engines", "confirmed", f"MEPC.281(70), {_PY}")
GAS_HEAT_RATE = Rule(f"{_EEDI}, gas consumption in kJ/kWh", "one weak source", _PY)
MEAN_SFC = Rule(f"{_EEDI}, SFC weighted by power", "confirmed", _FILES)
SFC_FROM_TEST = Rule(f"{_EEDI}, SFC at 75% and 50% load from the test report", "confirmed", "the survey guidelines")
SFC_BASIS = Rule(f"{_EEDI}, C_F of the fuel on which the SFC stands", "one weak source", "a sea-trial paper")
SFC_AT_P_ME = Rule(f"{_EEXI}, SFC at P_ME from the test report", "one weak source", _RP)
SFC_BEYOND_TESTS = Rule(f"{_OURS} a straight line beyond the tested loads", "unconfirmed")
DEFAULT_SFC = Rule(f"{_EEXI}, approximated SFC and its C_F", "confirmed", f"{_FILES}, {_RP}")

P_ME = Rule(f"{_EEDI}, P_ME", "confirmed", _FILES)
P_ME_LNG = Rule(f"{_EEDI}, P_ME of steam and diesel-electric LNG carriers", "confirmed", f"{_PY}, WPF_EEXI_Calculator")
P_ME_OVERRIDABLE = Rule(f"{_EEXI}, P_ME with an overridable limit", "confirmed", f"{_FILES}, {_RP}")
P_ME_PERMANENT = Rule("IACS Rec. 172, P_ME with a permanent limit", "confirmed", f"{_CR}, {_IG}")
POWER_SHARED = Rule(f"{_OURS} how a total is shared among the engines", "convention")
LIMIT_NEEDED = Rule(f"{_OURS} a search for the largest limit that complies", "convention")
P_ME_LNG_LIMITED = Rule(f"{_EEXI}, limited steam or diesel-electric propulsion", "unconfirmed")
SHAFT_GENERATOR = Rule(f"{_EEDI}, shaft generator, option 1", "confirmed", _BOTH)
SHAFT_GENERATOR_2 = Rule(f"{_EEDI}, shaft generator, option 2", "confirmed", f"{_PY}, {_IG}")
SHAFT_GENERATOR_LIMITED = Rule(f"{_EEXI}, shaft generator with a power limit", "disputed")
SHAFT_MOTOR = Rule(f"{_EEDI}, shaft motors", "confirmed", f"{_PY}, {_IG}")
SHAFT_MOTOR_CAPPED = Rule(f"{_EEDI}, total propulsion power under a verified limit", "confirmed", _IG)
PROPULSION_MOTORS = Rule(f"{_EEDI}, electric propulsion as P_PTI", "one weak source", _PY)
SHAFT_MOTOR_LIMITED = Rule(f"{_EEXI}, P_PTI with a power limit", "unconfirmed")
P_AE = Rule(f"{_EEDI}, P_AE, from the unlimited MCR", "confirmed", f"{_FILES}, {_BOTH}")
P_AE_DERATED = Rule("IACS Rec. 172, P_AE of a permanently de-rated engine", "unconfirmed")
P_AE_TABLE = Rule(f"{_EEDI}, P_AE from the electric power table", "one weak source", _PY)
P_AE_LNG = Rule(f"{_EEDI}, additions to P_AE of LNG carriers", "one weak source", _PY)
P_AE_STEAM = Rule(f"{_EEDI}, P_AE of a steam ship with turbo-generators", "unconfirmed")
P_AE_PASSENGER = Rule(f"{_EEXI}, approximated P_AE of passenger ships", "unconfirmed")

SPEED_CURVE = Rule(f"{_EEXI}, speed-power curve at P_ME", "confirmed", "the definition of V_ref")
SPEED_NEAR_CURVE = Rule(f"{_OURS} the cube law just beyond the speed-power table", "convention")
SPEED_BEYOND_CURVE = Rule(f"{_OURS} the cube law far beyond the speed-power table", "unconfirmed")
SPEED_TRIAL = Rule(f"{_EEXI}, sea trial at the EEDI draught", "confirmed", "the definition of V_ref")
SPEED_DESIGN_TRIAL = Rule(f"{_EEXI}, sea trial at the design draught", "unconfirmed")
BALLAST_TRIAL = Rule(f"{_OURS} a trial below 60% of the deadweight is a ballast trial", "convention")
SPEED_APPROXIMATED = Rule(f"{_EEXI}, approximated speed", "confirmed", f"{_FILES}, {_RP}, {_EA}")
SPEED_CAPPED = Rule(f"{_EEXI}, approximated speed of large container ships", "confirmed", f"{_EA}, {_CR}")
SPEED_ELECTRIC = Rule(f"{_EEXI}, speed with electric propulsion", "unconfirmed")
SPEED_UNLIMITED = Rule(f"{_EEXI}, speed at 75% of the unlimited MCR for f_jRoRo", "one weak source", _RP)
SPEED_SCALED = Rule(f"{_OURS} the cube law through the stated V_ref", "unconfirmed")

NOT_CLAIMED = Rule(f"{_OURS} a factor that is not claimed is 1", "convention")
NO_FACTOR = Rule(f"{_EEDI}, a factor is 1 where it does not apply", "confirmed", _FILES)
FACTOR_PRODUCT = Rule(f"{_EEDI}, product of the factors that apply", "one weak source", _RP)
F_J_ICE = Rule(f"{_EEDI}, f_j for ice class", "confirmed", _BOTH)
F_J_SHUTTLE = Rule(f"{_EEDI}, f_j for shuttle tankers", "one weak source", _PY)
F_J_RORO = Rule(f"{_EEDI}, f_j for ro-ro ships", "confirmed", _BOTH)
F_J_RORO_DERATED = Rule("IACS Rec. 172, f_j of a ro-ro ship with a permanent limit", "unconfirmed")
F_J_GENERAL_CARGO = Rule(f"{_EEDI}, f_j for general cargo ships", "confirmed", _BOTH)
F_I_ICE = Rule(f"{_EEDI}, f_i for ice class", "confirmed", _BOTH)
F_I_ICE_DISPUTED = Rule(f"{_EEDI}, reference block coefficient of mid-size tankers and at band edges", "disputed")
ICE_BEFORE_2018 = Rule("MEPC.245(66), ice factors before October 2018", "unconfirmed")
F_I_ENHANCEMENT = Rule(f"{_EEDI}, f_i for voluntary structural enhancement", "confirmed", _BOTH)
F_I_CSR = Rule(f"{_EEDI}, f_i for the Common Structural Rules", "confirmed", _BOTH)
F_C = Rule(f"{_EEDI}, cubic capacity factor f_c", "confirmed", _BOTH)
F_C_VEHICLE = Rule(f"{_EEXI}, f_c for vehicle carriers", "confirmed", f"{_RP}, {_EA}")
F_C_LNG_CARRIER = Rule(f"{_EEDI}, no f_c for ships typed as LNG carriers", "disputed")
F_L_CRANES = Rule(f"{_EEDI}, f_l for cranes", "confirmed", _BOTH)
F_L_GEAR = Rule(f"{_EEDI}, f_l for side loaders and ro-ro ramps", "unconfirmed")
F_W = Rule(f"{_EEDI}, f_w is 1 in the statutory index", "confirmed", f"{_FILES}, {_PY}")
F_W_STANDARD = Rule("MEPC.1/Circ.796, standard f_w curve", "confirmed", "the circular")
F_M = Rule(f"{_EEDI}, f_m for ice classes IA Super and IA", "confirmed", f"{_FILES}, {_BOTH}")
HULL_FORM = Rule(f"{_EEDI}, displacement volume and block coefficient", "confirmed", _BOTH)
HULL_FROM_WEIGHTS = Rule(f"{_OURS} the displacement volume from the ship's weight in sea water", "convention")
