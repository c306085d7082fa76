import re

import pytest

from procedures.paperwork.check.audit import check
from procedures.paperwork.protocol.signing import omissions
from procedures.session.library import library, load_procedure
from tests.protocol.samples import DOCUMENTS, SAMPLES, papers, signed

REGENERATE = "if the change is meant, run: python -m tests.protocol.samples"


def test_every_document_has_a_sample():
    assert [name for name, path in library()[0].items() if not load_procedure(path).example] == DOCUMENTS


@pytest.mark.parametrize("document", DOCUMENTS)
def test_the_papers_are_current_to_the_byte_and_lack_nothing(document):
    session = signed(document)
    for name, data in papers(session).items():
        stored = (SAMPLES / document / name).read_bytes()
        # The journal's hash covers the last bit of every float, which differs between processors.
        assert data == re.sub(rb"(?m)^[0-9a-f]{64}$", session.facts.finish.hash.encode(), stored), REGENERATE
        assert max(map(len, stored.decode().splitlines())) <= 80
    assert check(session.folder) == [] and omissions(session) == [] and session.assessment.open_doubts == []
