"""The protocol of a session, and its exports."""

from procedures.paperwork.arshin_fields import arshin_form, arshin_missing, supply
from procedures.paperwork.documents import markdown
from procedures.paperwork.exports import FORMATS, Exists, Export, Format, export, save

__all__ = [
    "FORMATS",
    "Exists",
    "Export",
    "Format",
    "arshin_form",
    "arshin_missing",
    "export",
    "markdown",
    "save",
    "supply",
]
