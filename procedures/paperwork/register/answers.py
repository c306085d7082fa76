"""Finding the upload that the portal answered, and taking its numbers into the sessions."""

from collections.abc import Sequence

from chromtui.messages import Msg, UserError, Wording, join
from chromtui.store.clock import today
from procedures.definition.entries.arshin import accepted
from procedures.paperwork.arshin.uploads import Sent, Upload, uploads
from procedures.paperwork.register.answer_file import Reply
from procedures.paperwork.register.reporting import Number, write_state
from procedures.paperwork.register.rows import day_words
from procedures.session.catalog import list_sessions
from procedures.session.session import Session
from procedures.session.summary import sessions_folder

NO_UPLOAD = Msg(
    "no upload file made here has such records (their count, dates and cipher); enter the numbers one by one"
)


def candidates(replies: Sequence[Reply]) -> list[Upload]:
    """The uploads that this may be the answer to. With more than one, only the operator can tell."""
    held = {each.id: each.record if each.at_arshin == "accepted" else "" for each in list_sessions()[0]}
    taken = set(held.values())

    def fits(sent: Sent, reply: Reply) -> bool:
        if not sent.sessions.keys() <= held.keys():
            return False
        if not reply.number:
            return True
        own = {held[name] for name in sent.sessions} - {""}
        free = own == {reply.number.record} or (not own and reply.number.record not in taken)
        return free and reply.number.agrees(sent.fit, sent.day, sent.cipher)

    return [
        upload
        for upload in uploads()
        if len(upload.records) == len(replies)
        and all(map(fits, upload.records, replies))
        and any(
            reply.number or not held[name]
            for sent, reply in zip(upload.records, replies, strict=True)
            for name in sent.sessions
        )
    ]


def describe(sent: Sent, reply: Reply) -> Wording:
    fate = (
        Msg("accepted, No. {n}", n=reply.number.record)
        if reply.number
        else Msg("rejected: {why}", why=reply.reason or "—")
    )
    return join("", [sent.instrument, ", ", day_words(sent.day), ": ", fate])


def take_answer(upload: Upload, replies: Sequence[Reply]) -> list[Wording]:
    """Returns what was left as it is, and why."""
    left: list[Wording] = []
    # All are opened first, so that a damaged one stops it before anything is written.
    opened = [[Session(sessions_folder() / name) for name in sent.sessions] for sent in upload.records]
    for sent, reply, sessions in zip(upload.records, replies, opened, strict=True):
        if any(each.facts.revision != sent.sessions[each.id] for each in sessions):
            why = Msg("amended since that upload, so nothing is entered")
            left.append(UserError(why, describe(sent, reply)))
        elif reply.number:
            fresh = [each for each in sessions if not accepted(each.entries)]
            write_state(fresh, "accepted", today(), reply.number, "")
        elif any(accepted(each.entries) for each in sessions):
            why = Msg("it was accepted before, and stays so")
            left.append(UserError(why, describe(sent, reply)))
        else:
            write_state(sessions, "rejected", today(), Number(""), reply.reason)
    return left
