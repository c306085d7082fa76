"""Elements of the upload file for ФГИС «Аршин»: texts within the schema's lengths, and the standards by register."""

from xml.etree.ElementTree import Element, SubElement

from chromtui.messages import Counted, Msg, UserError, Wording, join, say
from procedures.definition.register_numbers import Holder, complaint, tidy
from procedures.paperwork.arshin import arshin_fields
from procedures.paperwork.instrument.instruments import Instrument

_GROUPS = {"se": "ses", "mi": "mis", "mieta": "mieta", "uve": "uve"}


def add(parent: Element, tag: str, value: object = None, most: int | None = None) -> Element:
    element = SubElement(parent, f"gost:{tag}")
    if value is not None:
        element.text = str(value).lower() if isinstance(value, bool) else " ".join(say(value, "ru").split())
        if most and len(element.text) > most:
            text = Counted(
                "“{x}…” is longer than the {n} character that the portal takes; shorten it by an amendment",
                "“{x}…” is longer than the {n} characters that the portal takes; shorten it by an amendment",
            )
            raise UserError(text(x=element.text[:30], n=most), tag)
    return element


def add_prose(parent: Element, tag: str, text: str, most: int, warnings: list[Wording]) -> None:
    """Unlike a name or a number, prose may be cut to fit."""
    if len(text) > most:
        warnings.append(Counted("{tag} was cut to {n} character", "{tag} was cut to {n} characters", tag=tag, n=most))
        text = text[: most - 1] + "…"
    add(parent, tag, text)


def checked_number(text: str, holder: Holder, name: str, warnings: list[Wording]) -> str:
    """The forms are known from examples only, so an odd number is warned of, and written as it is."""
    if fault := complaint(text, holder):
        warnings.append(join(": ", [name, fault]))
    return tidy(text)


def add_means(parent: Element, instrument: Instrument, warnings: list[Wording]) -> None:
    listed = (each for session in instrument.sessions for each in arshin_fields.standards(instrument, session))
    groups: dict[str, Element] = {}
    for standard in {(each["name"], each.get("serial")): each for each in listed}.values():
        if standard["type_number"] == arshin_fields.UNREGISTERED:
            text = Msg("“{x}” has no register number and is left out")
            warnings.append(text(x=standard["name"]))
            continue
        tag = arshin_fields.register(standard)
        holder: Holder = "material" if tag == "se" else "standard"
        number = checked_number(standard["type_number"], holder, standard["name"], warnings)
        if tag not in groups:
            groups[tag] = add(parent, _GROUPS[tag])
        if tag in ("mieta", "uve"):
            if all(each.text != number for each in groups[tag]):
                add(groups[tag], "number", number, 32)
            continue
        item = add(groups[tag], tag)
        add(item, "typeNum", number, 128 if tag == "se" else 32)
        if tag == "se":
            add(item, "manufactureYear", standard["year"])
        if "serial" in standard:
            add(item, "manufactureNum", standard["serial"], 128)
    if not groups:
        text = Msg("the record needs at least one standard with a register number")
        raise UserError(text, "standards")
