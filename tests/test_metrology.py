import math

import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from chromtui.metrology import glassware
from chromtui.metrology.planner import Request, plan
from chromtui.metrology.statistics import at_least, at_most, grubbs, grubbs_probability

FLASKS = tuple(map(glassware.flask, ("2-10-2", "2-100-2")))
PIPETTES = tuple(map(glassware.pipette, ("1-2-2-1", "1-2-2-5", "1-2-2-10")))


@pytest.mark.parametrize(("count", "straggler", "outlier"), [(5, 1.715, 1.764), (10, 2.290, 2.482), (20, 2.709, 3.001)])
def test_grubbs_against_the_table_of_iso_5725_2(count, straggler, outlier):
    for critical, level in ((straggler, 0.05), (outlier, 0.01)):
        assert grubbs_probability(critical - 0.001, count) > level > grubbs_probability(critical + 0.001, count)


@given(st.integers(4, 100), st.floats(0.1, 0.99))
def test_grubbs_against_scipy(count, share):
    g = share * (count - 1) / math.sqrt(count)
    t = g * math.sqrt(count * (count - 2) / ((count - 1) ** 2 - count * g**2))
    assert grubbs_probability(g, count) == pytest.approx(2 * count * stats.t.sf(t, count - 2), abs=1e-9)


def test_grubbs_points_at_the_value():
    assert grubbs([10, 10.1, 6, 9.9, 10.05]) == (2, "outlier")
    assert grubbs([10, 10.1, 9.8, 9.9, 10.05]) is grubbs([1] * 6) is None


@pytest.mark.parametrize("value", [math.nan, math.inf, -math.inf])
def test_what_is_not_finite_never_passes(value):
    assert not at_most(value, 1) and not at_least(value, 1)


@pytest.mark.parametrize("text", ["20 cm3 ± 0.08 cm3", "20 +- 0,08 мл", "20 см3 +/- 80 мкл"])
def test_glassware_by_certificate(text):
    assert glassware.flask(text)[1:] == pytest.approx((20, 0.08))


def test_the_planner_mends_a_printed_recipe_that_overshoots():
    # 0.5 cm³ to 10 cm³ of 0.21 mg/cm³ gives 10.5 µg/cm³, over the top of МП 12-251-2023 table А.1.
    recipe = plan(Request(0.21e-3, 2, (1e-6, 1e-5), FLASKS, PIPETTES))
    assert [(step.aliquot, step.flask.volume) for step in recipe.dilutions] == [(1, 100)]


def test_the_planner_finds_the_three_dilutions_of_stb_1287():
    request = Request(100, 2, (4e-8, 6e-8), FLASKS[1:], PIPETTES, (0.1, 0.1), 0.00075, 2, largest_error=3, tenths=False)
    assert (len(plan(request).dilutions), round(plan(request).error, 1)) == (3, 2.9)
    assert plan(Request(**vars(request) | {"largest_error": 2.5})) is None


def test_a_material_that_is_too_weak_gives_no_recipe():
    assert plan(Request(1e-6, 2, (2e-6, 3e-6), FLASKS, PIPETTES)) is None


@given(st.floats(-8, -4), st.floats(90, 100), st.booleans())
def test_a_recipe_lands_in_range_and_can_be_poured(power, purity, weighed):
    target = (10**power, 1.5 * 10**power)
    recipe = plan(
        Request(
            purity if weighed else purity / 1e5, 1, target, FLASKS, PIPETTES, (0.05, 0.2) if weighed else None, 1e-4
        )
    )
    assert target[0] * (1 - 1e-9) <= recipe.concentration <= target[1] * (1 + 1e-9)
    assert all(step.aliquot <= step.pipette.volume and step.aliquot < step.flask.volume for step in recipe.dilutions)


def test_one_last_digit_makes_no_outlier():
    times = [4.215, 4.215, 4.216, 4.215, 4.215, 4.215]
    assert grubbs(times) == (2, "outlier")
    assert grubbs(times, resolution=0.001) is None
    assert grubbs([4.215, 4.215, 4.235, 4.215, 4.215, 4.215], resolution=0.001) == (2, "outlier")
