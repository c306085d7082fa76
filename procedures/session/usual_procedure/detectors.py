"""The usual detectors, and what they can be chosen to measure in."""

from typing import Literal, NamedTuple

from chromtui.messages import Msg, Wording
from chromtui.units import UnitName


class UsualDetector(NamedTuple):
    name: Msg
    short: Msg
    # What the form proposes.
    unit: str
    formula: Literal["mass-flow", "concentration"]


# By the kind of chromatograph, and then by the id that the built-in procedures use.
DETECTORS = {
    "gas": {
        "fid": UsualDetector(Msg("FID, flame ionisation"), Msg("FID"), "A", "mass-flow"),
        "tcd": UsualDetector(Msg("TCD, thermal conductivity"), Msg("TCD"), "V", "concentration"),
        "ecd": UsualDetector(Msg("ECD, electron capture"), Msg("ECD"), "A", "mass-flow"),
        "fpd": UsualDetector(Msg("FPD, flame photometric"), Msg("FPD"), "A", "mass-flow"),
        "tid": UsualDetector(Msg("TID, thermionic"), Msg("TID"), "A", "mass-flow"),
        "pid": UsualDetector(Msg("PID, photoionisation"), Msg("PID"), "A", "mass-flow"),
    },
    "liquid": {
        "uv": UsualDetector(Msg("UV, spectrophotometric"), Msg("UV"), "AU", "concentration"),
        "pda": UsualDetector(Msg("PDA, diode array"), Msg("PDA"), "AU", "concentration"),
        "fld": UsualDetector(Msg("FLD, fluorescence"), Msg("FLD"), "a.u.", "concentration"),
        "rid": UsualDetector(Msg("RID, refractive index"), Msg("RID"), "RIU", "concentration"),
        "cd": UsualDetector(Msg("CD, conductometric"), Msg("CD"), "µS/cm", "concentration"),
    },
}
USUAL = DETECTORS["gas"] | DETECTORS["liquid"]

UNITS: dict[str, Wording] = {
    **{name: UnitName(name) for name in ("A", "pA", "V", "mV", "µV")},
    "AU": Msg("AU, absorbance"),
    **{name: UnitName(name) for name in ("mAU", "RIU", "µRIU", "µS/cm", "Hz", "a.u.", "counts")},
}
# What a detection limit may be counted by, in place of the whole substance.
ELEMENTS = {
    "carbon": Msg("of carbon"),
    "phosphorus": Msg("of phosphorus"),
    "sulphur": Msg("of sulphur"),
    "nitrogen": Msg("of nitrogen"),
    "chlorine": Msg("of chlorine"),
}
