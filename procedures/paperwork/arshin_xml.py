"""Elements of the upload file, within the schema's lengths."""

from xml.etree.ElementTree import Element, SubElement

from chromtui.messages import Msg, UserError, Wording, say


def add(parent: Element, tag: str, value: object = None, most: int | None = None) -> Element:
    element = SubElement(parent, f"gost:{tag}")
    if value is not None:
        element.text = str(value).lower() if isinstance(value, bool) else " ".join(say(value, "ru").split())
        if most and len(element.text) > most:
            text = Msg(
                "“{x}…” is longer than the {n} characters that the portal takes; shorten it by an amendment",
                "«{x}…» длиннее {n} знаков, допустимых на портале; сократите в новой редакции",
            )
            raise UserError(text(x=element.text[:30], n=most), tag)
    return element


def add_prose(parent: Element, tag: str, text: str, most: int, warnings: list[Wording]) -> None:
    """Unlike a name or a number, prose may be cut to fit."""
    if len(text) > most:
        warnings.append(Msg("{tag} was cut to {n} characters", "{tag} сокращено до {n} знаков", tag=tag, n=most))
        text = text[: most - 1] + "…"
    add(parent, tag, text)
