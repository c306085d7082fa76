"""What a file says of its detector, sample and dose, in our terms."""

import re
from typing import Literal

from chromtui.messages import UserError
from chromtui.units import convert, split_quantity

Detector = Literal["fid", "tcd", "ecd", "fpd", "tid", "uv", "pda", "fld", "rid", "ms"]

# Abbreviations, and the vendors' series of models. A diode array comes before the UV detector that it also is.
_DETECTORS: dict[Detector, str] = {
    "fid": "fid|пид|дип|flame ionization|flame ionisation",
    "tcd": "tcd|дтп|катарометр|thermal conductivity",
    "ecd": "ecd|uecd|µecd|μecd|эзд|дэз|electron capture",
    "fpd": "fpd|pfpd|пфд|flame photometric",
    "tid": "npd|tid|ftd|тид|thermionic",
    "pda": "dad|pda|spd m|дмд|diode array",
    "fld": "fld|flr|rf|флд|fluorescence|emission",
    "rid": "rid|ri|рфд|refractive index",
    "uv": "uv|vwd|mwd|tuv|spd|уф|сфд",
    "ms": "msd|tic|мсд",
}


def detector_named(*names: str | None) -> Detector | None:
    """The kind of detector in the first of these names, such as `FID1A` or `SPD-20A`, that tells one."""
    for name in filter(None, names):
        words = f" {''.join(letter if letter.isalpha() else ' ' for letter in name[:200].lower())} "
        kinds = [kind for kind, signs in _DETECTORS.items() if any(f" {sign} " in words for sign in signs.split("|"))]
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
        # The µ of an 8-bit file comes in many shapes.
        micro = not unit or (unit[-1] in "lL" and len(unit) in (2, 3) and unit[0] not in "mn")
        volume = convert(value, "µL" if micro else unit, "cm3")
    except UserError:
        return None
    return volume if volume > 0 else None
