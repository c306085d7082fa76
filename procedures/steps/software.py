"""Software identification."""

import re
from collections.abc import Mapping
from itertools import zip_longest
from typing import Annotated

from pydantic import StringConstraints

from chromtui.messages import Msg, Wording
from procedures.definition.context import Context
from procedures.definition.fields import Field, Readings, Values, words
from procedures.definition.model import Words
from procedures.definition.outcome import Check, Judgement
from procedures.steps.base import Step

_NUMBERED = r"[0-9]{1,9}(\.[0-9]{1,9})*"
_NAME, _VERSION = Msg("Software's name", "Наименование ПО"), Msg("Version shown", "Номер версии ПО")
_LOOK_ALIKE = str.maketrans("авекмнорстху", "abekmhopctxy")


def _version(text: str) -> str:
    return re.sub(r"^(version|ver|v|версия)\.?\s*(?=\d)", "", text.casefold()).replace(",", ".")


def _name(text: str) -> str:
    return re.sub(r"[\W_]", "", text.casefold()).translate(_LOOK_ALIKE)


def not_older(version: str, least: str) -> bool:
    """Part by part, as numbers: 8.10 is later than 8.2."""
    pairs = list(zip_longest(map(int, version.split(".")), map(int, least.split(".")), fillvalue=0))
    return [a for a, _ in pairs] >= [b for _, b in pairs]


class Software(Step):
    name: Words
    # Without it, the version must equal the one in the type description.
    least_version: Annotated[str, StringConstraints(pattern=f"^{_NUMBERED}$")] | None = None

    def fields(self, context: Context, values: Values) -> list[Field]:
        example = self.least_version or "2.4.1"
        fields = [words("name", _NAME, example=self.name), words("version", _VERSION, example=example)]
        if not self.least_version:
            about = Msg(
                "Copy it from the type description, not from the screen.", "Перепишите из описания типа, а не с экрана."
            )
            label = Msg("Version in the type description", "Версия по описанию типа")
            fields.append(words("required", label, example=example, help=about, remember="instrument"))
        return fields

    def conflicts(self, context: Context, values: Readings) -> Mapping[str, Wording]:
        if self.least_version and not re.fullmatch(_NUMBERED, _version(values["version"])):
            return {
                "version": Msg(
                    "expected numbers and dots, like {x}", "нужны числа через точку: {x}", x=self.least_version
                )
            }
        return {}

    def judge(self, context: Context, out: Judgement) -> None:
        name, version = out.values["name"], out.values["version"]
        # A document that fixes no version does not fix the spelling of the name either.
        named = _name(name) == _name(self.name) if self.least_version else _name(self.name) in _name(name)
        out.checks.append(Check(_NAME, named, name, self.name))
        if self.least_version:
            required = Msg("{x} or later", "не ниже {x}", x=self.least_version)
            out.checks.append(Check(_VERSION, not_older(_version(version), self.least_version), version, required))
        else:
            same = _version(version) == _version(out.values["required"])
            out.checks.append(Check(_VERSION, same, version, out.values["required"]))
