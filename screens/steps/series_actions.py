"""What can be done to a series now: the row of actions, and the rest behind F2."""

from collections.abc import Iterator
from functools import partial
from typing import TYPE_CHECKING

from chromtui.messages import Msg, freeze, join, say, thaw
from procedures.definition.entries.unattended import RoomLogged
from procedures.definition.facts import Injection
from procedures.definition.fields import Values, parse_moment
from procedures.definition.outcome import Row
from procedures.intake import recording, series_work
from procedures.session import demo
from procedures.steps.conditions import logged_room_problems
from procedures.steps.picking import UNPICKED, is_spoilt
from screens.form_page import REASON, ask, ask_reason, without_reason
from screens.menu import Action, Menu, confirm
from screens.steps import intake
from screens.steps.base import NEXT, step_form
from screens.steps.entry import EntryPage
from screens.steps.recording import FROM_FILE, RECORD, TYPE

if TYPE_CHECKING:
    from screens.steps.series import SeriesPage

_EXCLUSION_RULES = {
    "outlier": Msg(
        "It stays in the protocol with your reason, and the series is topped up.",
        "Он останется в протоколе с вашей причиной, а серия дополняется.",
    ),
    "technical": Msg(
        "This document allows that only for a technical cause, not for an unwelcome figure. Name the cause.",
        "По этой методике ввод аннулируют только по технической причине, а не из-за значения. Укажите её.",
    ),
}


def offered(page: "SeriesPage") -> list[Action]:
    """The likeliest first."""
    outcome, live, enough = page.outcome, page.live, page.retained >= page.step.least
    if live:
        press = partial(recording.press, page.session, page.step)
        return [Action(Msg("Start now", "Старт"), press)] if live.wants_key else []
    if outcome.facts.closing and not outcome.problems:
        return [Action(NEXT, page.walk.advance), page.repeat_action()]
    if page.awaited() and not page.rows:
        return [Action(Msg("Arm the recording", "Назначить запись"), partial(intake.plan_recording, page))]
    if logged_room_problems(page.session.context.room, outcome.facts.all(RoomLogged)):
        return [page.repeat_action()]
    if asked := next((row for row in page.rows if row.injection.source.fault and not row.injection.excluded), None):
        pick = Action(Msg("Pick the peak", "Выбрать пик"), partial(_inspect, page, asked.injection))
        answers = [pick, _exclusion(page, asked)]
        return [*(answers[::-1] if is_spoilt(asked.injection.source.fault) else answers), *_ways_in(page)[:1]]
    if outcome.facts.closing and enough:
        return [*_restatement(page), *_renewal(page), page.repeat_action()]
    close = [Action(Msg("Close the series", "Завершить серию"), partial(_review_and_close, page))] if enough else []
    spoilt = [_exclusion(page, row) for row in page.rows if demo.knows_to_exclude(page.session, row)]
    return [*spoilt, *close, *_renewal(page), *_ways_in(page)]


def more(page: "SeriesPage") -> Iterator[Action]:
    from screens.steps.peak import open_overlay

    row, facts, is_open = page.row, page.outcome.facts, not page.session.facts.finish
    if row and row.injection.has_chromatogram:
        label = Msg("Look at the peak of injection {n}", "Пик и границы ввода {n}", n=row.injection.number)
        yield Action(label, partial(_inspect, page, row.injection))
    if row and is_open:
        yield _exclusion(page, row)
        if not row.injection.has_chromatogram:
            yield Action(
                Msg("Correct its figures", "Исправить его значения"), partial(intake.type_in, page, row.injection)
            )
    if any(each.injection.source.details.get("baseline") for each in page.rows):
        yield Action(Msg("Overlay the injections", "Наложить вводы"), partial(open_overlay, page))
    if not is_open:
        return
    if facts.closing:
        yield Action(Msg("Reopen the series", "Открыть серию для новых вводов"), partial(_reopen, page))
        yield from _restatement(page)
    elif not page.live and not page.awaited():
        label = Msg("Set how files are read", "Настроить чтение файлов")
        yield Action(label, partial(intake.from_files, page, ask_first=True))
    if page.outcome.fields:
        label = Msg("Correct the dose and flows", "Исправить объём пробы и расходы")
        yield Action(label, lambda: page.app.open(EntryPage(page.walk, page.step)))
    yield Action(Msg("Repeat the whole series", "Повторить всю серию"), partial(page.walk.repeat, page.step))


def _ways_in(page: "SeriesPage") -> list[Action]:
    """The way that the last injection came by is first."""
    facts = page.outcome.facts
    watch = Msg("Stop watching", "Не следить") if facts.watched else Msg("Watch a folder", "Следить за папкой")
    ways = [
        Action(RECORD, partial(intake.plan_recording, page)),
        Action(FROM_FILE, partial(intake.from_files, page)),
        Action(TYPE, partial(intake.type_in, page)),
        Action(watch, partial(intake.watch, page)),
    ]
    off_a_chart = page.step.readout(page.session.context).how == "chart"
    last = facts.injections[-1].source.origin if facts.injections else "typed" if off_a_chart else "live"
    ways.insert(0, ways.pop({"live": 0, "file": 1}.get(last, 2)))
    return ways if page.retained < page.step.most else []


def _renewal(page: "SeriesPage") -> list[Action]:
    """A solution that has aged must be noticed before the injections, not after them."""
    walk = page.session.assessment.walk
    made = [each.step for each in walk[: walk.index(page.outcome)] if each.step.kind == "solution"]
    label = Msg("Prepare a fresh solution", "Приготовить свежий раствор")
    return [Action(label, partial(page.walk.repeat, made[-1], say(stale))) for stale in page.stale()]


def _restatement(page: "SeriesPage") -> list[Action]:
    stated = page.step.closing_fields(page.session.context, page.outcome)
    return [Action(Msg("Correct the series' time", "Исправить время серии"), partial(_close, page))] if stated else []


def _exclusion(page: "SeriesPage", row: Row) -> Action:
    number, fault = row.injection.number, row.injection.source.fault
    work = partial(series_work.exclude, page.session, page.step, number)
    if row.injection.excluded:
        label = Msg("Restore injection {n}", "Вернуть ввод {n}", n=number)
        return Action(
            label,
            partial(ask_reason, page.app, label, "", partial(series_work.restore, page.session, page.step, number)),
        )
    label = Msg("Exclude injection {n}", "Исключить ввод {n}", n=number)
    cause = thaw(fault) if fault and fault != freeze(UNPICKED) else ""
    reason = say(demo.VOIDING_REASON if page.session.demo else cause)
    return Action(
        label, partial(ask_reason, page.app, label, _EXCLUSION_RULES[page.step.exclusion], work, offered=reason)
    )


async def _inspect(page: "SeriesPage", injection: Injection) -> None:
    from screens.steps.peak import open_peak

    await open_peak(page, injection)


def _reopen(page: "SeriesPage") -> None:
    text = Msg(
        "The protocol will show what it had given before. When you close it again, give its time again.",
        "В протоколе будет видно, что серия дала до этого. Завершая её снова, заново укажите время.",
    )
    ask_reason(page.app, page.heading, text, partial(series_work.reopen, page.session, page.step))


async def _review_and_close(page: "SeriesPage") -> None:
    failures = [text for outcome in page.outcomes for text in outcome.failures]
    if not failures:
        await _close(page)
        return
    text = Msg(
        "Closing the series like this makes the instrument unfit.",
        "Если завершить серию так, прибор будет признан непригодным.",
    )
    lines = [*(join(" ", ["!", each]) for each in (*failures, *page.outcome.warnings)), text]
    go_on = Action(Msg("Yes, close it", "Да, завершить"), partial(_close, page))
    if page.session.demo:
        page.app.open(Menu(page.app, page.heading, [go_on], lines))
    else:
        confirm(page.app, page.heading, lines, go_on)


async def _close(page: "SeriesPage") -> None:
    def work(values: Values) -> None:
        series_work.close(page.session, page.step, without_reason(values), reason=values.get(REASON.key, ""))

    if fields := page.step.closing_fields(page.session.context, page.outcome):
        closing, key = page.outcome.facts.closing, fields[0].key
        earlier = (
            {key: f"{parse_moment(closing.stated).astimezone():%d.%m.%Y %H:%M}"} if closing and closing.stated else {}
        )
        form = step_form(page.walk, page.step, [*fields, *([REASON] if closing else [])], "close", earlier)
        ask(page.app, page.heading, form, work, page.walk.advance, intro=fields[0].help)
    else:
        await page.app.work(work, {})
        page.walk.advance()
