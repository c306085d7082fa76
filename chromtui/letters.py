"""Cyrillic letters that are typed for Latin ones."""

import re
from collections.abc import Mapping

LOOK_ALIKE = str.maketrans("авекмнорстху", "abekmhopctxy")
AS_SOUNDED = str.maketrans("абвгдезийклмнопрстуфхцыэ", "abvgdeziyklmnoprstufhcye")
# In a model's name “Х” stands for the Latin X, as in ЕХ1800.
IN_A_MODEL = str.maketrans("аеиклмопртуфх", "aeiklmoprtufx", "ьъ")
OTHER_LAYOUT = str.maketrans("йцукенгшщзфывапролдячсмить", "qwertyuiopasdfghjklzxcvbnm")


def bare(text: str, letters: Mapping[int, int | None]) -> str:
    """Letters and digits alone, in one case and one alphabet."""
    return re.sub(r"[\W_]", "", text.casefold()).translate(letters)
