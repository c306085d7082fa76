"""The units that we know, with their Russian names and other spellings."""

import re
from typing import NamedTuple

from chromtui.messages import Lang


class Unit(NamedTuple):
    """`factor` of the `base` unit. Units with the same base measure the same kind of thing."""

    base: str
    factor: float


SIGNALS = ("V", "A", "AU", "RIU")
_PREFIXES = [
    ("", "", 1.0),
    ("m", "м", 1e-3),
    ("µ", "мк", 1e-6),
    ("n", "н", 1e-9),
    ("p", "п", 1e-12),
    ("f", "ф", 1e-15),
]
# A detection limit may name its element: grams of carbon, phosphorus, sulphur or nitrogen.
_ELEMENTS = ["C", "P", "S", "N", "С", "Р", "(C)", "(P)", "(S)", "(N)", "(С)", "(Р)"]
# Our name, the Russian name, the base, the factor, other spellings.
TABLE: list[tuple[str, str, str, float, str]] = [
    *((p + "V", r + "В", "V", f, "") for p, r, f in _PREFIXES),
    *((p + "A", r + "А", "A", f, "") for p, r, f in _PREFIXES),
    *((p + "g", r + "г", "g", f, " ".join(f"{p}g{e} {r}г{e}" for e in _ELEMENTS)) for p, r, f in _PREFIXES),
    # МП 12-251-2023 (12.2) has the bel without a prefix, and beside it mAU as the software shows it.
    *(
        (p + "AU", p + "AU" if p else "Б", "AU", f, f"{r}Б {p}A.U. {p}Abs {r}еоп {r}ед.опт.пл {r}ед.опт.плотн")
        for p, r, f in _PREFIXES[:3]
    ),
    *((p + "RIU", p + "RIU" if p else "ед.рефр.", "RIU", f, f"{r}ед.рефр {r}ед.реф") for p, r, f in _PREFIXES[:4]),
    *((p + "mol", r + "моль", "mol", f, "") for p, r, f in _PREFIXES[:5]),
    ("µS", "мкСм", "µS", 1.0, ""),
    ("nS", "нСм", "µS", 1e-3, ""),
    ("pS", "пСм", "µS", 1e-6, ""),
    ("mS", "мСм", "µS", 1e3, ""),
    # S alone is seconds typed carelessly.
    ("mS/cm", "мСм/см", "µS/mm", 100.0, ""),
    ("S/cm", "См/см", "µS/mm", 1e5, ""),
    ("mS/m", "мСм/м", "µS/mm", 1.0, ""),
    ("S/m", "См/м", "µS/mm", 1e3, ""),
    ("M", "М", "mol/cm3", 1e-3, ""),
    *((p + "M", r + "М", "mol/cm3", 1e-3 * f, "") for p, r, f in _PREFIXES[1:4]),
    ("a.u.", "отн.ед.", "a.u.", 1.0, "у.е. усл.ед."),
    ("counts", "отсч.", "counts", 1.0, "count cts отсчёт отсчет отсчётов отсчетов"),
    ("kg", "кг", "g", 1e3, ""),
    ("s", "с", "s", 1.0, "sec secs second seconds сек секунд секунда секунды"),
    ("min", "мин", "s", 60.0, "mins minute minutes минут минута минуты"),
    ("h", "ч", "s", 3600.0, "hr hrs hour hours час часа часов"),
    ("ms", "мс", "s", 1e-3, "msec мсек"),
    ("µs", "мкс", "s", 1e-6, ""),
    ("d", "сут", "s", 86400.0, "day days сутки суток дн день дня дней"),
    ("cm3", "см³", "cm3", 1.0, "mL мл cc куб.см см.куб"),
    ("µL", "мкл", "cm3", 1e-3, "mcL mkL"),
    ("mm3", "мм³", "cm3", 1e-3, "куб.мм мм.куб"),
    ("dm3", "дм³", "cm3", 1e3, "L л куб.дм дм.куб"),
    ("nL", "нл", "cm3", 1e-6, ""),
    ("m3", "м³", "cm3", 1e6, "куб.м м.куб"),
    ("mm", "мм", "mm", 1.0, ""),
    ("cm", "см", "mm", 10.0, ""),
    ("µm", "мкм", "mm", 1e-3, ""),
    ("nm", "нм", "mm", 1e-6, ""),
    ("m", "м", "mm", 1e3, ""),
    ("Å", "Å", "mm", 1e-7, "\u212b"),
    ("%", "%", "%", 1.0, "%об. об.% %масс. масс.% %мас. мас.% %мол. мол.% %vol vol% %RH %отн."),
    ("ppm", "млн⁻¹", "%", 1e-4, "млн-1 ppmv"),
    ("ppb", "млрд⁻¹", "%", 1e-7, "млрд-1"),
    ("°C", "°С", "°C", 1.0, "C ℃ degC ° oC град град.С градусов"),
    ("kPa", "кПа", "kPa", 1.0, ""),
    ("mmHg", "мм рт.ст.", "kPa", 0.133322387415, "мм.рт.столба torr торр"),
    ("mTorr", "мТорр", "kPa", 0.133322387415e-3, ""),
    ("hPa", "гПа", "kPa", 0.1, "mbar мбар"),
    ("MPa", "МПа", "kPa", 1e3, ""),
    ("Pa", "Па", "kPa", 1e-3, ""),
    ("mPa", "мПа", "kPa", 1e-6, ""),
    ("bar", "бар", "kPa", 100.0, ""),
    ("psi", "psi", "kPa", 6.894757293168, "psig"),
    ("kgf/cm2", "кгс/см²", "kPa", 98.0665, ""),
    ("atm", "атм", "kPa", 101.325, ""),
    ("Hz", "Гц", "Hz", 1.0, ""),
    ("kHz", "кГц", "Hz", 1e3, ""),
    ("lm", "лм", "lm", 1.0, ""),
]
# These count only as they are spelt here. Typed in another case, they more likely mean MPa, mm, ms and the like.
CASE_MATTERS = ("mPa", "mS", "pS", "M", "mM", "µM", "nM", "m")
UNITS = {name: Unit(base, factor) for name, _, base, factor, _ in TABLE}
_RUSSIAN = {name: russian for name, russian, *_ in TABLE}


class UnitName(NamedTuple):
    """One of our own unit spellings, shown with the documents' names in Russian."""

    name: str

    def text(self, lang: Lang) -> str:
        if lang != "ru":
            return self.name.replace("m3", "m³").replace("m2", "m²")
        whole = re.match(r"m?S/c?m|kgf/cm2|", self.name)
        head = whole[0] if whole else ""
        parts = [_RUSSIAN.get(part, part) for part in (head, *re.split("([·/])", self.name[len(head) :]))]
        # A unit is not written in two alphabets at once: mAU·s, as in the documents.
        return self.name if any(re.fullmatch("[mµn](AU|RIU)", part) for part in parts) else "".join(parts)
