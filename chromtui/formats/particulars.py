"""What a file says of its detector, sample and dose, in our terms."""

import re
from typing import Literal

from chromtui.messages import UserError
from chromtui.units import convert, split_quantity

Detector = Literal["fid", "tcd", "ecd", "fpd", "tid", "uv", "pda", "fld", "rid", "ms"]

# Abbreviations, and the vendors' series of models. A diode array comes before the UV detector that it also is.
_DETECTORS: dict[Detector, str] = {
    "fid": r"fid|пид|дип|flame ioni[sz]ation",
    "tcd": r"tcd|дтп|катарометр|thermal conductivity",
    "ecd": r"[uµμ]?ecd|эзд|дэз|electron capture",
    "fpd": r"p?fpd|пфд|flame photometric",
    "tid": r"npd|tid|ftd|тид|thermionic",
    "pda": r"dad|pda|spd-m|дмд|diode array",
    "fld": r"fld|flr|rf-\d+\w*|флд|fluorescence|emission",
    "rid": r"rid|ri|рфд|refractive index",
    "uv": r"uv|vwd|mwd|tuv|spd|уф|сфд",
    "ms": r"msd|tic|мсд",
}


def detector_named(*names: str | None) -> Detector | None:
    """The kind of detector in the first of these names, such as `FID1A` or `SPD-20A`, that tells one."""
    for name in filter(None, names):
        kinds = [
            kind for kind, words in _DETECTORS.items() if re.search(rf"(?i)(?<![^\W\d_])({words})(?![^\W\d_])", name)
        ]
        if len(kinds) == 1 or kinds == ["pda", "uv"]:
            return kinds[0]
    return None


def label(text: str | None) -> str | None:
    """A name, unless it is one of the vendors' ways to say that there is none."""
    text = " ".join((text or "").replace("\0", " ").split()).strip('",; ')[:200]
    return None if re.fullmatch(r"(?i)\(?(none|unknown|n\.?/?a\.?|-*)\)?", text) else text


def dose(text: object) -> float | None:
    """An injection's volume in cm³. Data systems count it in microlitres unless they say otherwise."""
    try:
        value, unit = split_quantity(str(text))
        volume = convert(value, re.sub("^.?.(?=[lL]$)", lambda m: m[0] if m[0] in "mn" else "µ", unit) or "µL", "cm3")
    except UserError:
        return None
    return volume if volume > 0 else None
