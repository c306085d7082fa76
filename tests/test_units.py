import pytest
from hypothesis import given
from hypothesis import strategies as st

from chromtui.figures import Figure, exact, level_powers, span
from chromtui.messages import UserError
from chromtui.units import (
    Unit,
    UnitName,
    corrections,
    meant_instead,
    other_reading,
    parse_duration,
    parse_quantity,
    parse_rate,
    signal_unit,
)
from chromtui.units.table import TABLE


@pytest.mark.parametrize(
    ("text", "unit", "value"),
    [
        ("0,03 пА", "A", 3e-14),
        ("0.03pА", "A", 3e-14),  # a Cyrillic А after a Latin p
        ("1 234,5 мкВ·с", "V·s", 1.2345e-3),
        ("2 mV.s", "V·s", 2e-3),
        ("2 uV*min", "V·s", 1.2e-4),
        ("−5,5 пА/ч", "A/h", -5.5e-12),
        ("1 pA/min", "A/h", 6e-11),
        ("5·10⁻⁵ Б", "AU", 5e-5),
        ("5*10^-5 AU", "AU", 5e-5),
        ("10,1 мг/дм³", "g/cm3", 1.01e-5),
        ("6 ml/min", "cm3/s", 0.1),
        ("21,4 °С", "°C", 21.4),
        ("750 мм рт. ст.", "kPa", 99.99179),
        ("1e8 мВ·с/г", "mV·s/g", 1e8),
        ("5*10-8 г/с", "g/s", 5e-8),
        ("3 кгс/см2", "MPa", 0.2941995),
        ("1 мкл", "cm3", 1e-3),
        ("750 мм.рт.ст.", "mmHg", 750),
        ("750 Torr", "mmHg", 750),
        ("14.5 psi", "bar", 0.9997398),
        ("2 гС/с", "g/s", 2),
        ("2 pg C/s", "g/s", 2e-12),
        ("2 еоп", "AU", 2),
        ("2 ед. опт. плотн.", "AU", 2),
        ("2 е.о.п./ч", "AU/h", 2),
        ("2 мБ·с", "AU·s", 2e-3),
        ("2 pAs", "pA·s", 2),
        ("2 pA*S", "pA·s", 2),
        ("2 мВмин", "mV·s", 120),
        ("2 пА х с", "pA·s", 2),
        ("20,6°", "°C", 20.6),
        ("20,6 оС", "°C", 20.6),
        ("20,6 ˚C", "°C", 20.6),
        ("20,6⁰С", "°C", 20.6),
        ("2 куб. см/мин", "mL/min", 2),
        ("254 нм", "nm", 254),
        ("5 мг/кг", "ppm", 5),
        ("5000 млн-1", "%", 0.5),
        ("2 mS/cm", "µS/cm", 2000),
        ("2 мкСм/см/ч", "µS/cm/h", 2),
        ("2 uS*min/cm", "µS/cm·s", 120),
        ("2 mS/cm·s", "µS/cm·s", 2000),
        ("2 cts*min", "counts·s", 120),
        ("2 LU*min", "LU·s", 120),
        ("2 nC/min", "nC/h", 120),
    ],
)
def test_quantities_as_people_type_them(text, unit, value):
    assert parse_quantity(text, unit) == pytest.approx(value, rel=1e-6, abs=0)


@pytest.mark.parametrize(
    ("text", "complaint"),
    [
        ("0.03 Pa", "wrong kind"),
        ("0.03 PA", "unknown unit"),
        ("0.03 pA·s", "wrong kind"),
        ("0.03", "unit is missing"),
        ("nan pA", "not a number"),
        ("inf pA", "not a number"),
        ("1e999 pA", "real range"),
        ("1,234.5 pA", "not a number"),
        ("1 23 pA", "not a number"),
        ("", "not a number"),
        ("1e-999 pA", "real range"),
        ("4.10-12 A", "unknown unit"),
        ("4·1012 A", "unknown unit"),
        ("10-12 A", "unknown unit"),
        ("4⁻¹² A", "unknown unit"),
        ("2 LU", "unknown unit"),
    ],
)
def test_bad_quantities_name_their_fault(text, complaint):
    with pytest.raises(UserError, match=complaint):
        parse_quantity(text, "A")


@pytest.mark.parametrize(
    "text",
    [
        "4 × 10–12",
        "4∙10⁻¹²",
        "4⋅10^-12",
        "4•10-12",
        "4Х10-12",
        "4·10^(-12)",
        "4*10**-12",
        "4,0 · 10 ⁻¹²",
        "4x10-¹²",
        "4 Е–12",
        "4·10 -12",
    ],
)
def test_powers_of_ten(text):
    assert parse_quantity(f"{text} А", "A") == 4e-12


def test_a_power_of_ten_alone():
    assert [parse_quantity(text, "A") for text in ("10⁻¹² A", "10^-12A", "10 A", "10e3 A")] == [1e-12, 1e-12, 10, 1e4]


def test_a_number_that_reads_two_ways():
    assert other_reading("436,000 fA*s") == "436000 fA*s"
    assert [other_reading(text) for text in ("0,436 V", "436,00 V", "1436,000", "4,360e2 V", "436 000")] == [None] * 5


def test_what_may_have_been_meant():
    assert meant_instead("мл")[0] == "µL"
    assert {"pA·min", "nA·s", "fA·s"} <= set(meant_instead("пА*с"))
    assert corrections("750 кПа", "kPa", 84, 107) == ["750 mmHg"]
    assert corrections("3e-14 pA", "A", 1e-15, 1e-12) == ["3e-14 A"]
    assert corrections("436,000 fA*s", "pA·s", 400, 500) == ["436000 fA*s", "436,000 pA·s"]
    assert corrections("5 %", "%", 40, 60) == []


def test_russian_units_are_the_documents_own():
    shown = [UnitName(name).text("ru") for name in ("AU/h", "mAU·s", "µS/cm", "mS/cm/h", "cm3/min", "LU·s")]
    assert shown == ["Б/ч", "mAU·s", "мкСм/см", "мСм/см/ч", "см³/мин", "LU·с"]


def test_every_spelling_means_its_own_unit():
    for name, russian, _, _, others in TABLE:
        for spelling in (russian, UnitName(name).text("en"), *others.split()):
            assert parse_quantity(f"1 {spelling}", name) == 1, spelling


def test_a_displayed_unit_can_stand_for_another():
    assert parse_quantity("4 mV·s", "RIU·s", {"V": Unit("RIU", 1e-3)}) == pytest.approx(4e-6)


def test_signal_units_of_files():
    assert signal_unit("25 µV") == ("V", pytest.approx(25e-6))
    assert signal_unit("MicroVolts") == signal_unit("uVolts") == ("V", 1e-6)
    assert signal_unit("A.U.") == ("AU", 1)
    assert signal_unit("10^-3 V") == signal_unit("x10⁻³ V") == signal_unit("1e-3*V") == ("V", 1e-3)
    assert signal_unit("uS") == ("uS", 1)
    assert signal_unit(" nC ") == ("nC", 1)


def test_durations():
    assert [parse_duration(text) for text in ("90s", "1h30min", "1,5 мин", "1e2 s")] == [90, 5400, 90, 100]
    assert parse_rate("50Hz") == parse_rate("50") == 50
    assert span(8 * 3600 - 1).text("ru") == "7 ч 59 мин"


def test_figures_round_half_up():
    assert Figure(2.675, "%").text("en") == "2.68 %"
    assert Figure(0.125, "%", 2).text("ru") == "0,13 %"
    assert Figure(6.035e-13, "g/s").text("ru") == "6,04·10⁻¹³ г/с"
    assert exact(3e-14, "A").scaled().text("en") == "0.03 pA"
    assert level_powers(exact(1e8).text("en")) == "1e8"


@given(st.floats(1e-20, 1e20), st.sampled_from(["ru", "en"]), st.sampled_from(["g/cm3", "RIU/h", "AU·s", "mmHg"]))
def test_what_is_shown_can_be_typed_back(value, lang, unit):
    assert parse_quantity(Figure(value, unit, 6).text(lang), unit) == pytest.approx(value, rel=1e-5, abs=0)


@pytest.mark.parametrize(
    ("text", "unit", "value"),
    [
        ("250 mM", "mm", 250),
        ("250 мМ", "mm", 250),
        ("500 mS", "s", 0.5),
        ("254 nM", "nm", 254),
        ("2 mV·mS", "V·s", 2e-6),
    ],
)
def test_a_stray_capital_is_passed_over_where_the_unit_as_spelt_could_not_be_meant(text, unit, value):
    assert parse_quantity(text, unit) == pytest.approx(value)


@pytest.mark.parametrize(("text", "unit"), [("2 mm", "mM"), ("5 M", "mm"), ("3 ms", "mS")])
def test_a_length_is_no_concentration_and_a_time_no_conductance(text, unit):
    with pytest.raises(UserError, match="wrong kind"):
        parse_quantity(text, unit)
