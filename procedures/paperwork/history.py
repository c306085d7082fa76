"""The journal in plain words: who did what and when, and what changed from what to what."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from pathlib import PurePosixPath
from typing import NamedTuple

from chromtui.figures import exact, moment, span
from chromtui.messages import Msg, UserError, Wording, join
from chromtui.store.journal import Entry
from procedures.definition.facts import Facts, Source, fold, freeze, thaw
from procedures.definition.fields import Field, Values, parse_moment
from procedures.definition.outcome import Outcome
from procedures.session.catalog import VERDICTS
from procedures.session.session import Session
from procedures.steps.base import Step
from procedures.steps.conditions import CONDITIONS, from_to
from procedures.steps.picking import UNPICKED
from procedures.steps.series import Series
from procedures.verdict.assessment import assess
from procedures.verdict.header import header_fields

VOID = Msg("void", "не зачтено")
_CORRECTIONS = ("header", "repeat", "revise", "exclude", "restore", "clock", "unbroken", "amend", "finish")
_ORIGINS = {
    "typed": Msg("typed in", "введено вручную"),
    "record": Msg("from the record", "из файла записи"),
    "file": Msg("from the file {name}", "из файла {name}"),
    "live": Msg("recorded live", "записано с прибора"),
}
_PLAIN = {
    "start": Msg("started", "начато"),
    "record": Msg("recording started", "запись начата"),
    "recorded": Msg("recording ended", "запись окончена"),
    "unbroken": Msg(
        "after an absence, the verifier confirmed that the instrument had run without a break",
        "после перерыва поверитель подтвердил, что прибор работал непрерывно",
    ),
}


class HistoryLine(NamedTuple):
    number: int
    when: Wording
    who: str
    what: Wording
    reason: str


def history(session: Session) -> list[HistoryLine]:
    return [_line(session, entry, before) for entry, before in _replay(session)]


def corrections(session: Session) -> list[HistoryLine]:
    """The lines that a protocol must own up to: corrections, repeats, interruptions and clock doubts."""
    return [_line(session, entry, before) for entry, before in _replay(session) if _is_correction(entry, before)]


def _is_correction(entry: Entry, before: Facts) -> bool:
    fault = entry.data["source"].get("fault") if "source" in entry.data else entry.data.get("fault")
    # Picking the control peak on the first chromatograms is the ordinary way, and corrects nothing.
    earlier = before.of(entry.step)
    asked = earlier.injections[entry.data["injection"] - 1].source.fault if entry.kind == "revise" else fault
    if asked == freeze(UNPICKED) and not entry.reason:
        return False
    return bool(
        entry.kind in _CORRECTIONS
        or entry.reason
        or fault
        or _cut_short(entry)
        or (entry.kind == "injection" and earlier.closing)
        or (entry.kind == "values" and earlier.values)
    )


def file_name(source: Source) -> str:
    """A source's name without its folder, which may be someone's home. Agilent's runs differ only by folder."""
    path = PurePosixPath(source.name or source.file)
    return f"{path.parent.name}/{path.name}" if path.parent.suffix.lower() == ".d" else path.name


def labelled(fields: Sequence[Field], values: Values) -> dict[str, tuple[Wording, object]]:
    """Stored values with their labels, by key. A form's indented field is named after the one above it."""
    lines: dict[str, tuple[Wording, object]] = {}
    above: object = ""
    for one in fields:
        label = _label(one)
        if _indented(one):
            label = join(", ", [above, label])
        else:
            above = label
        if one.key in values:
            lines[one.key] = label, _shown(one, values[one.key])
    return lines | {key: (join("", [key]), text) for key, text in values.items() if key not in lines}


def in_lines(fields: Sequence[Field], values: Values) -> list[tuple[Wording, object]]:
    """The same for reading through: an indented field continues the line above."""
    lines: list[tuple[Wording, object]] = []
    for one in (one for one in fields if one.key in values):
        shown = _shown(one, values[one.key])
        if lines and _indented(one):
            lines[-1] = lines[-1][0], join("", [lines[-1][1], ", ", _label(one), " ", shown])
        else:
            lines.append((_label(one), shown))
    return lines


def _indented(one: Field) -> bool:
    return one.label.text("en").startswith(" ")


def _label(one: Field) -> Msg:
    """Without the form's indent and its hint on typing a list."""
    return Msg(
        one.label.text("en").strip().removesuffix(", with ;"), one.label.text("ru").strip().removesuffix(" через ;")
    )


def room_log(entry: Entry) -> Wording:
    ranges = (
        join(" ", [label, from_to(sorted(entry.data[name]), unit)])
        for name, (label, unit) in CONDITIONS.items()
        if name in entry.data
    )
    return Msg("the room's log: {ranges}", "журнал условий в помещении: {ranges}", ranges=join("; ", ranges))


def _cut_short(entry: Entry) -> bool:
    return entry.kind == "recorded" and entry.data.get("state", "finished") != "finished"


def _shown(one: Field, text: str) -> object:
    try:
        value = one.read(text)
        numbers = value if one.many else [value]
        if not one.unit and all(isinstance(number, float) for number in numbers):
            return join("; ", map(exact, numbers))
        return one.shown(text)
    except UserError:
        return text


def _replay(session: Session) -> Iterator[tuple[Entry, Facts]]:
    """Each entry with the facts before it. Steps repeated together share the facts before the first of them."""
    entries = session.journal.entries
    before = fold(entries[:1])
    for index, entry in enumerate(entries):
        if index and not entry.kind == entries[index - 1].kind == "repeat":
            before = fold(entries[:index])
        yield entry, before


def _line(session: Session, entry: Entry, before: Facts) -> HistoryLine:
    step = next((step for step in session.procedure.steps if step.id == entry.step), None)
    what = (
        join(": ", [step.title, _of_step(session, step, entry, before)])
        if step
        else _of_session(session, entry, before)
    )
    return HistoryLine(entry.number, moment(entry.stamp.at), entry.who, what, entry.reason)


def _listed(fields: Sequence[Field], values: Values) -> Wording:
    return join("; ", (join(" — ", pair) for pair in labelled(fields, values).values()))


def _changes(fields: Sequence[Field], old: Values, new: Values) -> Wording:
    was, now = labelled(fields, old), labelled(fields, new)
    text = Msg("{what}: was {a}, now {b}", "{what}: было {a}, стало {b}")
    nothing = (None, Msg("empty", "пусто"))
    changes = [
        text(what=label, a=was.get(key, nothing)[1], b=now.get(key, nothing)[1])
        for key, (label, _) in (was | now).items()
        if old.get(key) != new.get(key)
    ]
    return join("; ", changes or [Msg("the values are the same", "значения прежние")])


def _of_session(session: Session, entry: Entry, before: Facts) -> Wording:
    data = entry.data
    match entry.kind:
        case "open":
            return Msg("Session opened under {doc}", "Сеанс открыт по {doc}", doc=session.procedure.designation)
        case "header":
            fields = [
                one for header in (before.header, data["header"]) for one in header_fields(session.procedure, header)
            ]
            changes = _changes(fields, before.header, data["header"])
            text = Msg("Details corrected. {changes}", "Исправлены сведения. {changes}", changes=changes)
            return join(". ", [text, *_dropped(session, before, data["header"])])
        case "finish":
            text = Msg(
                "Session closed: {verdict}; the journal's hash began {hash}",
                "Сеанс закрыт: {verdict}; начало хеша журнала {hash}",
            )
            return text(verdict=VERDICTS[data["verdict"]], hash=entry.hash[:16])
        case "amend":
            return Msg("Reopened as revision {n}", "Открыта редакция {n}", n=before.revision + 1)
        case "supply":
            changes = _changes(
                header_fields(session.procedure, {**before.header, **data}),
                {key: before.supplied[key] for key in data if key in before.supplied},
                data,
            )
            return Msg("Given for FGIS Arshin. {changes}", "Указано для ФГИС «Аршин». {changes}", changes=changes)
        case "clock":
            forward = Msg("The computer's clock was set forward by {x}", "Часы компьютера переведены вперёд на {x}")
            back = Msg("The computer's clock was set back by {x}", "Часы компьютера переведены назад на {x}")
            if data["stepped"]:
                return (forward if data["stepped"] > 0 else back)(x=span(abs(data["stepped"])))
            return Msg(
                "The computer was restarted or replaced; the program cannot vouch for its clock across that",
                "Компьютер перезагружен или заменён; за ход его часов в этот промежуток программа не ручается",
            )
    return _PLAIN.get(entry.kind, join("", [entry.kind]))


def _of_step(session: Session, step: Step, entry: Entry, before: Facts) -> Wording:
    data, earlier = entry.data, before.of(step.id)
    match entry.kind:
        case "values":
            fields = [
                one for values in (earlier.values or {}, data["values"]) for one in step.fields(session.context, values)
            ]
            return _figures(fields, earlier.values, entry)
        case "injection" | "revise" if isinstance(step, Series):
            number = data.get("injection", len(earlier.injections) + 1)
            old = earlier.injections[number - 1].values if entry.kind == "revise" else None
            figures = _figures(step.row_fields(session.context), old, entry)
            return Msg("injection {n}, {figures}", "ввод {n}, {figures}", n=number, figures=figures)
        case "reopen":
            was = assess(session.procedure, before).context.outcomes.get(step.id)
            text = Msg(
                "series reopened for more injections. It had given: {x}",
                "серия открыта для новых вводов. До этого было: {x}",
            )
            return text(x=join("; ", _results(was) if was else []))
        case "exclude":
            return Msg("injection {n} excluded", "ввод {n} исключён", n=data["injection"])
        case "restore":
            return Msg("injection {n} taken back in", "ввод {n} возвращён в серию", n=data["injection"])
        case "close":
            stated = (moment(parse_moment(data[key])) for key in ("finished", "started") if key in data)
            times = [Msg("time stated: {x}", "указано время {x}", x=when) for when in stated]
            return join("; ", [Msg("series closed", "серия завершена"), *times])
        case "repeat":
            return _abandoned(session, step, before)
        case "room":
            return room_log(entry)
        case "recorded" if _cut_short(entry):
            stopped = Msg("recording stopped by the verifier", "запись остановлена поверителем")
            return stopped if data["state"] == "stopped" else Msg("recording broke off", "запись оборвалась")
        case "watch":
            # The folder's path is this PC's business.
            began = Msg("began taking new files from a folder", "начат приём новых файлов из папки")
            return began if data["folder"] else Msg("stopped taking files from a folder", "приём файлов окончен")
        case "seen":
            if data["fault"]:
                return Msg("a file was refused: {fault}", "файл отклонён: {fault}", fault=thaw(data["fault"]))
            return Msg("a new file was taken from the folder", "из папки принят новый файл")
    return _PLAIN.get(entry.kind, join("", [entry.kind]))


def _figures(fields: Sequence[Field], old: Mapping[str, str] | None, entry: Entry) -> Wording:
    source, new = Source(**entry.data["source"]), entry.data["values"]
    parts: list[Wording] = [_ORIGINS[source.origin](name=file_name(source))]
    if old:
        parts = [join(", ", [Msg("corrected", "исправлено"), *parts]), _changes(fields, old, new)]
    elif new:
        parts.append(_listed(fields, new))
    if source.details.get("manual"):
        parts.append(Msg("The peak's bounds were set by hand", "Границы пика заданы вручную"))
    if source.fault:
        parts.append(Msg("No figures: {fault}", "Значений нет: {fault}", fault=thaw(source.fault)))
    return join(". ", parts)


def _abandoned(session: Session, step: Step, before: Facts) -> Wording:
    """A repeat, with all that the attempt it replaces had shown: a retry must not hide a failure."""
    assessment = assess(session.procedure, before)
    if step.id not in assessment.context.outcomes:
        return Msg("started again", "начато заново")
    own, *derived = assessment.with_derived(step.id)
    found = [_listed(own.fields, own.facts.values)] if own.facts.values else []
    if isinstance(step, Series):
        fields = step.row_fields(assessment.context)
        for injection in own.facts.injections:
            text = Msg("injection {n}: {values}", "ввод {n}: {values}")
            found.append(
                text(n=injection.number, values=_listed(fields, injection.values) if injection.values else "—")
            )
    found += [line for outcome in (own, *derived) for line in _results(outcome)]
    text = Msg("started again. Attempt {n}, abandoned: {found}", "начато заново. Отменённая попытка {n}: {found}")
    return text(n=own.facts.attempt, found=join(". ", found or [Msg("no figures", "значений нет")]))


def _dropped(session: Session, before: Facts, header: Values) -> Iterator[Wording]:
    """What the steps had shown that a corrected header no longer asks for."""
    kept = assess(session.procedure, replace(before, header=header)).context.outcomes
    text = Msg(
        "“{step}” no longer applies; it had given: {found}", "«{step}» больше не требуется; было получено: {found}"
    )
    for outcome in assess(session.procedure, before).outcomes:
        still = kept[outcome.step.id].results if outcome.step.id in kept else []
        if outcome.results and not still:
            yield text(step=outcome.step.title, found=join("; ", _results(outcome)))


def _results(outcome: Outcome) -> Iterator[Wording]:
    for result in outcome.results:
        line = join(" — ", [result.label, result.figures()[0]])
        judged = Msg("{line} (allowed {limit}: {mark})", "{line} (допускается {limit}: {mark})")
        mark = result.mark if outcome.valid else VOID
        yield line if result.limit is None else judged(line=line, limit=result.allowed(), mark=mark)
