"""Lists and buttons that show their selection in reverse video, which needs no colour."""

from dataclasses import replace
from typing import TYPE_CHECKING

from textual.style import Style
from textual.widget import Widget
from textual.widgets import OptionList
from textual.widgets._select import SelectOverlay

# Textual takes a widget's styles from the first of its bases that is a widget, so the mix-in must not be one.
if TYPE_CHECKING:
    _Styled = Widget
else:
    _Styled = object


class KeepsReverse(_Styled):
    """Textual 8.2 leaves `reverse` out when it turns a component's rules into a style."""

    def get_visual_style(self, *component_classes: str, partial: bool = False) -> Style:
        style = super().get_visual_style(*component_classes, partial=partial)
        if any(self.get_component_styles(name).text_style.reverse for name in component_classes):
            return replace(style, reverse=True)
        return style


class Options(KeepsReverse, OptionList):
    """Every list is one of these."""


class DropDown(KeepsReverse, SelectOverlay):
    """The open list of a picker."""
