"""The journal's entries, one model for each kind. Importing the package makes every kind readable."""

from procedures.definition.entries import arshin, closing, opening, precedent, unattended, work
from procedures.definition.entries.base import Entry

__all__ = ["Entry", "arshin", "closing", "opening", "precedent", "unattended", "work"]
