"""Prices, and what one run is worth against another."""

import pytest
from plants import DAY, HOUR
from support import case, t1

import sedcore
from sedcore.text.steady.scenarios import what_if

PRICES = {"water": "0.8 USD/m3", "flocculant": "3.5 /kg", "pumping": "0.05 /m3", "running_time": "8000 h"}
DOSED = {"operation.schedule.0.flocculant": "20 g/t"}


def test_three_points_of_density_are_worth_their_water_less_their_flocculant():
    today = t1(**DOSED)
    denser = today.replace({"operation.schedule.0.underflow": "830 m3/h", "operation.schedule.0.flocculant": "23 g/t"})
    found = sedcore.worth(
        sedcore.simulate(denser.replace({"prices": PRICES, "operation.duration": "6 h"})), sedcore.simulate(today)
    )
    hourly = 70 * (0.8 + 0.05) - 800 * 0.003 * 3.5
    assert (found.per_day, found.per_year) == pytest.approx((24 * hourly, 8000 * hourly))
    assert str(found.verdict()) == (
        "This run recovers 70.0 m³/h more water and uses 57.6 kg a day more flocculant than the baseline. "
        "That is worth 1230 USD a day, or 409\u00a0000 USD a year. "
        "Its underflow averages 60.0 %w/w, against 57.0 %w/w. The year is 8000 h of running."
    )


def test_no_price_is_assumed():
    denser = sedcore.simulate(t1(**{"operation.schedule.0.underflow": "830 m3/h"}))
    found = sedcore.worth(denser, sedcore.simulate(t1()))
    assert (found.per_year, found.summary()["water_recovered_m3_s"] * HOUR) == (None, pytest.approx(70))
    partly = sedcore.worth(denser, sedcore.simulate(t1(prices={"water": "1 /m3"})))
    assert "No price is given for pumping." in partly.verdict().detail


def test_water_that_is_won_by_filling_the_tank_is_said_not_to_last():
    filling = sedcore.simulate(t1({"at": "0 h", "underflow": "830 m3/h"}, prices=PRICES))
    assert "not every day could be like it" in sedcore.worth(filling, sedcore.simulate(t1())).verdict().detail


def test_lost_and_untreated_solids_cost_their_prices():
    prices = {"solids_lost": "40 /t", "not_treated": "12 /t"}
    tripped = sedcore.simulate(
        t1({"at": "2 h", "underflow": "0 m3/h"}, {"at": "12 h", "feed_solids": "0 t/h"}, prices=prices)
    )
    lost = tripped.series["overflowed_kg"][-1] / 1000
    assert sedcore.worth(tripped, sedcore.simulate(t1())).per_day == pytest.approx(-40 * lost - 12 * 12 * 800)


def test_a_steady_answer_a_sweep_and_the_reports_give_the_same_money():
    plant = t1(prices=PRICES)
    answer = sedcore.pump_for_density(plant, "60 %w/w")
    runs = [sedcore.simulate(each) for each in (plant, what_if(plant, answer.state.duty))]
    year = f"{round(sedcore.worth(runs[1], runs[0]).per_year, -3):,.0f} USD".replace(",", "\u00a0")
    assert f"or {year} a year" in answer.sentence()
    assert f"<td>+{year}</td>" in sedcore.comparison_html(runs)
    assert "<td>0.8 USD/m³</td><td>+24\u00a0200 USD</td>" in sedcore.report_html(runs[0])
    sweep = sedcore.sweep(plant, sedcore.Axis.over(plant, "operation.schedule.0.underflow", 830, 900, 2))
    assert sweep.table()["Gain in a day (USD)"].tolist() == pytest.approx([70 * 0.85 * DAY / HOUR, 0])
    assert "830 m³/h gains most" in sweep.verdict().detail


@pytest.mark.parametrize("typed", ["0.8 /m3", "0,8 USD/m³", "$0.8 per m3", "R$ 800/ML", "3.0283294 /kgal"])
def test_a_price_is_read_as_people_write_it(typed):
    assert t1(prices={"water": typed}).prices.water.si == pytest.approx(0.8)


@pytest.mark.parametrize(
    ("prices", "message"),
    [
        ({"water": 0.8}, 'prices.water: "0.8" is not a price. Write, for example, "0.8 /m3"'),
        ({"water": "1 /t"}, "is not the unit of a volume"),
        ({"water": "-1 /m3"}, "A price is zero or more"),
        ({"water": "1,200 /m3"}, "is ambiguous"),
        ({"water": "1 USD/m3", "flocculant": "3 EUR/kg"}, "prices.flocculant: This is in EUR, and others in USD"),
        ({"currency": "=A1"}, "prices.currency: Write a currency as its code or its sign"),
    ],
)
def test_a_bad_price_is_refused_at_its_place(prices, message):
    with pytest.raises(sedcore.InputError, match=message):
        t1(prices=prices)


def test_a_batch_is_worth_nothing_that_can_be_said():
    with pytest.raises(sedcore.InputError, match="no totals of water"):
        sedcore.worth(sedcore.simulate(case("kaolin-batch")), sedcore.simulate(t1()))
