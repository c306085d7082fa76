"""The whole session as JSON. The keys are described in docs/paperwork.md."""

import math
from dataclasses import asdict
from typing import Any

from chromtui.messages import Lang, say
from procedures.definition.source import Source
from procedures.paperwork.certificate.issuing import issued
from procedures.paperwork.protocol.documents import document
from procedures.paperwork.protocol.history import history
from procedures.paperwork.protocol.particulars import AN_EXAMPLE, DEMONSTRATION
from procedures.paperwork.protocol.sources import checksums
from procedures.session.session import Session
from procedures.verdict.outcome import Outcome

FORMAT = 1


def describe(session: Session, lang: Lang) -> dict[str, Any]:
    assessment, closing = session.assessment, session.facts.finish
    protocol = document(session, lang)
    notices = [*[DEMONSTRATION] * bool(session.demo), *[AN_EXAMPLE] * session.procedure.example]
    whole = {
        "format": FORMAT,
        "notice": " ".join(say(session.procedure.worded(each), lang) for each in notices) or None,
        "demo": session.demo and session.demo.model_dump(),
        "draft": not closing,
        "session": session.id,
        "group": session.group,
        "revision": session.facts.revision,
        "procedure": session.procedure.id,
        "language": lang,
        "verdict": session.verdict,
        "day": session.day.isoformat(),
        "results": closing.results if closing else assessment.results_json(),
        "reasons": [reason[lang] for reason in closing.reasons]
        if closing
        else [say(reason, lang) for reason in assessment.reasons],
        "problems": [say(problem, lang) for problem in assessment.problems],
        "header": dict(session.facts.header),
        "supplied": session.facts.supplied,
        "issued": issued(session) if closing else {},
        "doubts": [
            {
                "id": doubt.id,
                "text": say(assessment.worded(doubt), lang),
                "confirmed": bool(doubt.confirmed),
                "reason": doubt.confirmed or None,
            }
            for doubt in assessment.doubts
        ],
        "versions": closing and {"rules": closing.rules, "analysis": closing.analysis},
        "steps": [_step(outcome, lang) for outcome in assessment.outcomes],
        "files": checksums(session),
        "history": [
            {
                "number": entry.number,
                "kind": entry.kind,
                "step": entry.step or None,
                "when": entry.stamp.at.isoformat(),
                "who": entry.who,
                "what": say(line.what, lang),
                "reason": entry.reason,
                "hash": entry.hash,
            }
            for entry, line in zip(session.entries, history(session), strict=True)
        ],
        "hash": protocol.hash,
        "protocol": [{key: value for key, value in block._asdict().items() if value} for block in protocol.blocks],
    }
    return {key: _finite(value) for key, value in whole.items()}


def _step(outcome: Outcome, lang: Lang) -> dict[str, Any]:
    step = outcome.step
    return {
        "id": step.id,
        "kind": step.kind,
        "title": say(step.title, lang),
        "clause": step.clause,
        "status": outcome.status,
        "valid": outcome.valid,
        "attempt": outcome.facts.attempt,
        "values": outcome.facts.values,
        "source": None if outcome.facts.values is None else _source(outcome.facts.source),
        "checks": [{"label": say(check.label, lang), "passed": check.passed} for check in outcome.checks],
        "results": [
            {
                "name": result.name,
                **result.signed(),
                "passed": result.passed if outcome.valid else None,
                "working": say(result.working or "", lang),
            }
            for result in outcome.results
        ],
        "injections": [
            {
                "number": row.injection.number,
                "figures": row.figures,
                "values": row.injection.values,
                "excluded": row.injection.excluded or None,
                "source": _source(row.injection.source),
            }
            for row in outcome.rows
        ],
        **{key: [say(text, lang) for text in getattr(outcome, key)] for key in ("problems", "warnings", "notes")},
    }


def _source(source: Source) -> dict[str, Any]:
    # The name may hold a folder of this PC, and a stamp ends with its boot id.
    kept = {key: value for key, value in asdict(source).items() if value and key != "name"}
    return kept | {key: kept[key].split()[0] for key in ("started", "ended") if key in kept}


def _finite(value: Any) -> Any:
    if isinstance(value, dict):
        return {key: _finite(each) for key, each in value.items()}
    if isinstance(value, list):
        return [_finite(each) for each in value]
    return None if isinstance(value, float) and not math.isfinite(value) else value
