"""A clarifier's upsets keep its feed flow at the influent plus the return."""

import numpy as np
import pytest
from support import clarifier
from typer.testing import CliRunner

import sedcore
from sedcore.cli import app

HOUR = 3600
ROW = "operation.schedule.0"
BY_SOLIDS = {f"{ROW}.feed_flow": None, f"{ROW}.feed_solids": "4480 kg/h"}
UNDER_A_LOOP = {"control.pump": {"measure": "underflow_concentration", "setpoint": "8.96 g/L"}}


@pytest.mark.parametrize("changes", [{}, BY_SOLIDS, UNDER_A_LOOP], ids=["by flow", "by solids", "under a loop"])
@pytest.mark.parametrize(
    ("name", "influent", "returned", "mlss"),
    [
        # After half an hour, 4 h and 10 h.
        ("storm", [1350, 1800, 900], [500, 500, 500], 3.2),
        ("storm-and-return", [1350, 1800, 900], [625, 750, 500], 3.2),
        ("return-trip", 900, 0, 3.2),
        ("more-return", 900, 750, 3.2),
        ("higher-mlss", 900, 500, 3.84),
        ("bulking", 900, 500, 3.2),
    ],
)
def test_the_flows_of_each_upset(name, influent, returned, mlss, changes):
    result = sedcore.simulate(sedcore.upset(clarifier(**changes), name))

    def read(column):
        return np.interp(HOUR * np.array([0.5, 4, 10]), result.times, result.series[column])

    # The loop finds its pump rate to about a thousandth.
    assert read("overflow_m3_s") * HOUR == pytest.approx(influent, rel=2e-3)
    assert read("underflow_m3_s") * HOUR == pytest.approx(returned, rel=2e-3)
    assert read("feed_concentration") * 1040 == pytest.approx(mlss, rel=1e-5)


def test_more_return_thins_the_return_as_the_solids_balance_says():
    result = sedcore.simulate(sedcore.upset(clarifier(), "more-return"))
    assert result.series["underflow_concentration"][-1] * 1040 == pytest.approx(3.2 * (900 + 750) / 750, rel=1e-4)


def test_bulking_halves_the_settling_velocity():
    assert sedcore.upset(clarifier(), "bulking").plan.columns["settling_factor"][-1] == 0.5


def test_a_thickeners_upset_still_strikes_a_sludge():
    assert sedcore.upset(clarifier(), "pump-trip").to_dict()["operation"]["schedule"][1:] == [
        {"at": "0 h", "underflow": "0 m3/h"}
    ]


def test_a_vessel_with_no_influent_is_refused():
    with pytest.raises(sedcore.InputError, match="its influent plus its return"):
        sedcore.upset(clarifier(**{f"{ROW}.underflow": "1400 m3/h"}), "storm")


def test_the_command_runs_an_upset_from_a_clock_time(tmp_path):
    sedcore.save(clarifier(**{"operation.start": "2026-01-05 20:00"}), tmp_path / "plant.toml")
    arguments = ["upset", str(tmp_path / "plant.toml"), "return-trip", "--time", "22:00", "--out"]
    printed = CliRunner().invoke(app, [*arguments, str(tmp_path / "trip.toml")]).stdout
    assert "escape in the effluent at Tue" in printed
    assert sedcore.load(tmp_path / "trip.toml").operation.start == "2026-01-05 22:00"
