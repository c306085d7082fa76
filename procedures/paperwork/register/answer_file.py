"""The portal's answer to an upload. Its layout is known from other programs that read it, not from the portal."""

import re
from pathlib import Path
from typing import NamedTuple
from xml.etree.ElementTree import Element, ParseError, TreeBuilder, XMLParser

from chromtui.formats.text import decode
from chromtui.messages import Msg, UserError, explained, inside, say
from procedures.definition.fields import LONGEST_TEXT
from procedures.paperwork.register.reporting import Number, read_number

LARGEST_BYTES = 5_000_000
_NOT_IT = Msg("this is not the answer of FGIS Arshin, an XML file with appProcessed/record")


class Reply(NamedTuple):
    """To one record. One without a number was not accepted."""

    number: Number | None
    reason: str = ""


class _WithoutEntities(TreeBuilder):
    def doctype(self, name: str, pubid: str, system: str) -> None:
        raise UserError(_NOT_IT)


def _words(element: Element) -> str:
    return " ".join(say(" ".join(element.itertext())).split())[:LONGEST_TEXT]


def _parsed(data: bytes) -> Element:
    # Not by its declaration, which an editor leaves as it was.
    text = decode(data)
    parser = XMLParser(target=_WithoutEntities())
    try:
        parser.feed(text.lstrip())
        root: Element = parser.close()
    except ParseError as error:
        broken = Msg("not whole XML, at line {n}", n=error.position[0])
        raise UserError(broken if text.lstrip().startswith("<") else _NOT_IT) from None
    return root


def _reply(record: Element) -> Reply:
    if (found := record.findtext("{*}success/{*}globalID")) is None:
        return Reply(None, _words(record))
    if not re.fullmatch("[0-9]{1,18}", found.strip()):
        raise UserError(Msg("globalID is not a number: “{x}”", x=found[:40]))
    written = record.findtext("{*}success/{*}certNum") or ""
    try:
        certificate = read_number(written).certificate
    except UserError:
        # Without it nothing would check whose record this is. A wholly new form is let through.
        if re.search("/[0-9]{2}-[0-9]{2}-[0-9]{4}/", written):
            text = Msg("certNum is garbled: “{x}”; download the file again")
            raise UserError(text(x=written[:40])) from None
        certificate = ""
    return Reply(Number(found.strip(), certificate))


def _replies(root: Element) -> list[Reply]:
    if root.find("{*}result/{*}miInfo") is not None:
        raise UserError(Msg("this is the upload file; the portal's answer to it is needed"))
    records = root.findall(".//{*}appProcessed/{*}record")
    if not records and root.tag.rpartition("}")[2] == "protocol":
        text = Msg("the portal took no record of that upload. It says: {x}")
        raise UserError(text(x=_words(root) or "—"))
    if not records:
        raise UserError(_NOT_IT)
    places = [next((v for k, v in each.attrib.items() if k.endswith("corrId")), "") for each in records]
    if all(re.fullmatch("[0-9]{1,9}", place) for place in places):
        records = [each for _, each in sorted(zip(map(int, places), records, strict=True), key=lambda pair: pair[0])]
    replies = [_reply(each) for each in records]
    numbers = [each.number.record for each in replies if each.number]
    if len(set(numbers)) < len(numbers):
        raise UserError(Msg("two records have one number"))
    return replies


def read_answer(path: Path) -> list[Reply]:
    """In the order of the upload's records."""
    with explained(path), inside(path):
        if path.exists() and not path.is_file():
            raise UserError(Msg("this is not an ordinary file"))
        if path.stat().st_size > LARGEST_BYTES:
            raise UserError(Msg("larger than 5 MB"))
        return _replies(_parsed(path.read_bytes()))
