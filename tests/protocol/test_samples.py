import re

import pytest

from chromtui.messages import LANGUAGES
from procedures.paperwork import markdown
from procedures.paperwork.audit import check
from procedures.session.library import library
from tests.protocol.samples import DOCUMENTS, SAMPLES, signed

REGENERATE = "if the change is meant, run: python -m tests.protocol.samples"


def test_every_document_has_a_sample():
    assert sorted(library()[0]) == DOCUMENTS


@pytest.mark.parametrize("document", DOCUMENTS)
def test_the_protocols_are_current_to_the_byte(document):
    session = signed(document)
    for lang in LANGUAGES:
        stored = (SAMPLES / document / f"protocol-{lang}.md").read_bytes()
        # The journal's hash covers the last bit of every float, which differs between processors.
        expected, found = re.subn(rb"(?m)^[0-9a-f]{64}$", session.facts.finish.hash.encode(), stored)
        assert found == 1
        assert markdown(session, lang).encode() == expected, REGENERATE
        assert max(map(len, stored.decode().splitlines())) <= 80
    assert check(session.folder) == []
