"""The standards of a record for ФГИС «Аршин», each under the register that its number belongs to."""

from xml.etree.ElementTree import Element

from chromtui.messages import Msg, UserError, Wording, join
from procedures.definition.register_numbers import Holder, complaint, tidy
from procedures.paperwork import arshin_fields
from procedures.paperwork.arshin_xml import add
from procedures.paperwork.instruments import Instrument

_GROUPS = {"se": "ses", "mi": "mis", "mieta": "mieta", "uve": "uve"}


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
            text = Msg("“{x}” has no register number and is left out", "«{x}» без номера в Госреестре не указано")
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
        text = Msg(
            "the record needs at least one standard with a register number",
            "для записи нужно хотя бы одно средство поверки с номером в Госреестре",
        )
        raise UserError(text, "standards")
