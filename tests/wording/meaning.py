"""What sessions amount to, with no word of it. Run as a program, it prints that for its arguments."""

import json
import sys
from pathlib import Path

from procedures.definition.fields import UNKNOWN_KEY
from procedures.intake.record import import_record
from procedures.paperwork.protocol.documents import document
from procedures.session.session import Session


def structure(session, lang):
    blocks = document(session, lang).blocks
    return [[each.kind, [len(row) for row in each.rows], each.kind == "results" and each.drawing] for each in blocks]


def meaning(path):
    """Of a record, or of a session's folder."""
    session = Session(path) if path.is_dir() else import_record(path)[0]
    assessment = session.assessment
    return {
        "verdict": assessment.verdict,
        "results": assessment.results_json(),
        "signs": [[result.of.side, *result.bounds] for result in assessment.results.values()],
        "doubts": [[each.id, each.correction, each.confirmed] for each in assessment.doubts],
        "steps": [
            [each.status, len(each.problems), len(each.warnings), len(each.notes)] for each in assessment.outcomes
        ],
        "protocol": [structure(session, lang) for lang in ("en", "ru")],
    }


if __name__ == "__main__":
    print(
        json.dumps([[UNKNOWN_KEY.text("en"), UNKNOWN_KEY.text("ru")], *(meaning(Path(each)) for each in sys.argv[1:])])
    )
