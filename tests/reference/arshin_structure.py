"""What the import schema of ФГИС «Аршин» (2022-12-21) demands of the elements that we write."""

import re
from xml.etree.ElementTree import fromstring

NAMESPACE = "{urn://fgis-arshin.gost.ru/module-verifications/import/2020-06-19}"
# The children of each element in their order, as a pattern over their names.
CHILDREN = {
    "application": "result+",
    "result": "miInfo signCipher miOwner? vrfDate validDate? type calibration (applicable|inapplicable) docTitle "
    "metrologist? means conditions structure? brief_procedure? additional_info? protocol?",
    "miInfo": "singleMI",
    "singleMI": "mitypeNumber manufactureNum manufactureYear? modification",
    "applicable": "stickerNum signPass signMi",
    "inapplicable": "reasons",
    "means": "(uve|ses|mieta|mis)+",
    "uve": "number+",
    "mieta": "number+",
    "ses": "se+",
    "se": "typeNum manufactureYear manufactureNum?",
    "mis": "mi+",
    "mi": "typeNum manufactureNum",
    "conditions": "temperature pressure hymidity other?",
    "brief_procedure": "characteristics",
    "protocol": "content",
}
_FORMS = {
    ".{1,32}": "mitypeNumber number mi/typeNum",
    ".{1,128}": "manufactureNum modification docTitle metrologist se/typeNum temperature pressure hymidity other",
    ".{1,512}": "miOwner",
    ".{1,1024}": "reasons structure characteristics additional_info",
    r"\d{4}": "manufactureYear",
    r"\d{4}-\d\d-\d\d": "vrfDate validDate",
    r"\d{11}": "stickerNum",
    "[А-Я]{1,3}": "signCipher",
    "[12]": "type",
    "true|false": "calibration signPass signMi",
    "[A-Za-z0-9+/]+=*": "content",
}
TEXTS = {name: form for form, names in _FORMS.items() for name in names.split()}


def faults(data):
    """The names of the elements that break the structure."""
    root = fromstring(data)
    return list(_faults(root, "")) if root.tag == f"{NAMESPACE}application" else [root.tag]


def _faults(element, parent):
    name = element.tag.removeprefix(NAMESPACE)
    if name in CHILDREN:
        pattern = re.sub(r"\w+", r"(?:<\g<0>>)", CHILDREN[name]).replace(" ", "")
        sound = re.fullmatch(pattern, "".join(f"<{child.tag.removeprefix(NAMESPACE)}>" for child in element))
    else:
        form = TEXTS.get(f"{parent}/{name}") or TEXTS.get(name)
        sound = form and not len(element) and re.fullmatch(form, element.text or "")
    attributes = {f"{NAMESPACE}mimetype", f"{NAMESPACE}filename"} if name == "protocol" else set()
    if not sound or name == element.tag or element.attrib.keys() != attributes:
        yield name
    for child in element:
        yield from _faults(child, name)
