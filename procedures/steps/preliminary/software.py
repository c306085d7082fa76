"""Software identification."""

import re
from collections.abc import Collection, Iterator
from difflib import SequenceMatcher
from itertools import zip_longest
from typing import Annotated

from pydantic import AfterValidator, PlainValidator

from chromtui.letters import AS_SOUNDED, LOOK_ALIKE, OTHER_LAYOUT, bare
from chromtui.messages import Msg, Wording
from procedures.definition.context import Context
from procedures.definition.fields import Field, Readings, Values, words
from procedures.definition.model import Words
from procedures.definition.outcome import Check, Judgement
from procedures.doubts.answers import lost_dot, miscopied_checksum, misspelt
from procedures.doubts.slips import asking
from procedures.steps.base import Step

_NUMBERED = r"[0-9]{1,9}(\.[0-9]{1,9})*"
_NAME, _VERSION = Msg("Software's name"), Msg("Version shown")
_COPY = Msg("Copy it from the type description, not from the screen.")
_CHECKSUM = Msg("Checksum shown")
# One wrong, lost or swapped letter in a short name leaves this much of it; half of it only makes it worth asking.
_MISSPELT, _SIMILAR = 0.8, 0.5


def _version(text: str) -> str:
    return re.sub(r"^(version|ver|v|версия)\.?\s*(?=\d)", "", text.casefold()).replace(",", ".")


def _parts(version: str) -> list[str]:
    """Without separators, leading zeros, zero parts at the end, or the letters typed for 0 and 1."""
    digits = re.sub(r"(?<![^\W\d])[oо](?![^\W\d])", "0", re.sub(r"(?<![^\W\d])l(?![^\W\d])", "1", version))
    parts = [part.lstrip("0") or "0" for part in re.findall(r"\d+|[^\W\d_]+", digits.translate(LOOK_ALIKE))]
    while parts[-1:] == ["0"]:
        parts.pop()
    return parts


def not_older(version: str, least: str) -> bool:
    """Part by part, as numbers: 8.10 is later than 8.2."""
    pairs = list(zip_longest(map(int, version.split(".")), map(int, least.split(".")), fillvalue=0))
    return [a for a, _ in pairs] >= [b for _, b in pairs]


def _numbered(version: str) -> str:
    if not re.fullmatch(_NUMBERED, version):
        raise ValueError(Msg("expected numbers and dots, like {x}", x="8.1.0"))
    return version


def _checksum_setting(given: object) -> str | bool:
    if isinstance(given, bool) or (isinstance(given, str) and _digits(given)):
        return given
    raise ValueError(Msg("expected the checksum in quotes, or true"))


def _digits(checksum: str) -> str:
    """Without its case, its separators, a leading 0x, or Russian letters typed for the Latin ones."""
    return bare(checksum, LOOK_ALIKE).removeprefix("0x")


class Software(Step):
    name: Words
    # Without it, the version must equal the one in the type description.
    least_version: Annotated[str, AfterValidator(_numbered)] | None = None
    # The checksum that it must show, or true where the operator copies that from the type description.
    checksum: Annotated[str | bool, PlainValidator(_checksum_setting, json_schema_input_type=str | bool)] = False

    lasting = True

    @property
    def shared_by_detectors(self) -> bool:
        return True

    def can_fail(self, context: Context) -> bool:
        return True

    def fields(self, context: Context, values: Values) -> list[Field]:
        example = self.least_version or "2.4.1"
        fields = [words("name", _NAME, example=self.name), words("version", _VERSION, example=example)]
        if not self.least_version:
            label = Msg("Version in the type description")
            fields.append(words("required", label, example=example, help=_COPY, remember="instrument"))
        if self.checksum:
            example = "5C9E41A7" if self.checksum is True else self.checksum
            fields.append(words("checksum", _CHECKSUM, example=example))
        if self.checksum is True:
            label = Msg("Checksum in the type description")
            fields.append(words("required_checksum", label, example=example, help=_COPY, remember="instrument"))
        return fields

    def conflicts(self, context: Context, values: Readings) -> Iterator[tuple[str, Wording]]:
        if self.least_version and not re.fullmatch(_NUMBERED, _version(values["version"])):
            yield (
                "version",
                Msg("expected numbers and dots, like {x}", x=self.least_version),
            )

    def judge(self, context: Context, out: Judgement) -> None:
        self._judge_name(out)
        self._judge_version(out)
        if self.checksum:
            self._judge_checksum(out, out.values.get("required_checksum", self.checksum))

    def _judge_checksum(self, out: Judgement, required: str) -> None:
        shown = out.values["checksum"]
        same = _digits(shown) == _digits(required)
        out.checks.append(Check(_CHECKSUM, same, shown, required))
        # Another program's checksum has nothing in common with it, so a near miss was mistyped.
        if not same and SequenceMatcher(None, _digits(shown), _digits(required)).ratio() > _SIMILAR:
            out.doubts.append(miscopied_checksum("checksum", shown, required))

    def _judge_version(self, out: Judgement) -> None:
        version = out.values["version"]
        if self.least_version:
            required = Msg("{x} or later", x=self.least_version)
            out.checks.append(Check(_VERSION, not_older(_version(version), self.least_version), version, required))
            release, least = (int(each.split(".")[0]) for each in (_version(version), self.least_version))
            out.doubts += lost_dot("version", version, release, least)
            return
        required_text = out.values["required"]
        shown, wanted = _parts(_version(version)), _parts(_version(required_text))
        # Words after the number, such as a build's, are more of the About box. Another number is another version.
        spelt = shown == wanted or (shown[: len(wanted)] == wanted and not shown[len(wanted)].isdigit())
        out.checks.append(Check(_VERSION, spelt, version, required_text))
        similar = "".join(shown) == "".join(wanted) or shown[: len(wanted)] == wanted
        similar |= _version(required_text).startswith(f"{_version(version)}.")
        if _version(version) != _version(required_text) and (spelt or similar):
            out.doubts.append(misspelt("version", version, required_text))

    def _judge_name(self, out: Judgement) -> None:
        name, wanted = out.values["name"], bare(self.name, LOOK_ALIKE)
        readings = [bare(name, letters) for letters in (LOOK_ALIKE, AS_SOUNDED, OTHER_LAYOUT)]
        likeness = max(SequenceMatcher(None, each, wanted).ratio() for each in readings)
        # A part of the name, as Clarity is of EX-Clarity, may be another program's whole name.
        one_slip = likeness >= _MISSPELT and not (readings[0] in wanted and len(wanted) - len(readings[0]) > 1)
        named = one_slip or any(wanted in each for each in readings)
        out.checks.append(Check(_NAME, named, name, self.name))
        # A document that fixes no version does not fix the words around the name either.
        exact = readings[0] == wanted if self.least_version else wanted in readings[0]
        if not exact and (named or likeness >= _SIMILAR):
            out.doubts.append(asking(misspelt("name", name, self.name), self.name))

    def printed_elsewhere(self, out: Judgement) -> Collection[str]:
        return [one.key for one in out.fields]
