from datetime import date, datetime, timedelta, timezone

import pytest
from hypothesis import given
from hypothesis import strategies as st

from chromtui.formats.dates import day_comes_first, stated_times, typed_day, typed_moment
from chromtui.messages import UserError

NOW = datetime(2026, 8, 12, 12, 0, tzinfo=timezone(timedelta(hours=5)))


@pytest.mark.parametrize(
    "text",
    [
        "14.04.2027 г.",
        "14.04.2027г",
        "14/04/2027",
        "4/14/2027",
        "14.4.27",
        "14,04,2027",
        "14 апреля 2027 года",
        "2027-04-14",
    ],
)
def test_days(text):
    assert typed_day(text) == date(2027, 4, 14)


@pytest.mark.parametrize(
    ("text", "moment"),
    [
        ("11.08.2026 08.25", "2026-08-11T08:25+05:00"),
        ("11.08.2026 г., 8-25", "2026-08-11T08:25+05:00"),
        ("11.08.26 в 8 ч 25 мин", "2026-08-11T08:25+05:00"),
        ("Вчера 11:40", "2026-08-11T11:40+05:00"),
        ("yesterday 11:40 pm", "2026-08-11T23:40+05:00"),
        ("11:40", "2026-08-12T11:40+05:00"),
        ("11.40", "2026-08-12T11:40+05:00"),
        ("сейчас", "2026-08-12T12:00+05:00"),
        ("2026-08-11 8:25", "2026-08-11T08:25+05:00"),
        ("11.08.2026 08:25 +03:00", "2026-08-11T08:25+03:00"),
        ("2026-08-11T08:25:07Z", "2026-08-11T08:25:07+00:00"),
    ],
)
def test_moments(text, moment):
    assert typed_moment(text, NOW) == datetime.fromisoformat(moment)


@pytest.mark.parametrize(
    ("text", "complaint"),
    [
        ("04/05/2026 10:00", "05.04.2026 or 04.05.2026"),
        ("31.04.2026 10:00", "no such date"),
        ("23:50", "yesterday 23:50"),
        ("11.08", "expected a time"),
        ("11.08.26", "expected a time"),
        ("11.08.2026", "expected a time"),
        ("26-08-11 10:00", "expected a time"),
        ("11.08.2026 25:00", "expected a time"),
        ("завтра 10:00", "expected a time"),
    ],
)
def test_what_is_ambiguous_is_refused(text, complaint):
    with pytest.raises(UserError, match=complaint):
        typed_moment(text, NOW)


@pytest.mark.parametrize("text", ["вчера 11:40", "11:40", "now"])
def test_a_stored_text_cannot_depend_on_when_it_is_read(text):
    with pytest.raises(UserError):
        typed_moment(text)


@given(st.text("0123456789.:/- T+гz", max_size=24))
def test_any_text_gives_a_moment_or_a_message(text):
    try:
        assert typed_moment(text, NOW).tzinfo
    except UserError as error:
        assert error.text("ru") != error.text("en")


def test_a_vendors_date_is_told_by_the_others_in_its_file():
    text = "02/08/2023 17:08:21"
    assert [time.month for time in stated_times(text)] == [2, 8]
    assert [time.month for time in stated_times(text, day_comes_first("Output Date 21/08/2024"))] == [8]
    assert [time.month for time in stated_times(text, day_comes_first("Output Date 8/21/2024"))] == [2]
