from dataclasses import replace

import numpy as np
import plotly.graph_objects as go
import pytest
from scipy.integrate import quad
from scipy.stats import gamma
from synthetic import cylinder_test

import sedcore
from sedcore import figures
from sedcore.analysis.calibration.lab.cylinder import CylinderTest, CylinderTests
from sedcore.analysis.calibration.lab.findings import unit_areas
from sedcore.analysis.calibration.lab.lag import apparent_lag, settling_time
from sedcore.analysis.calibration.lab.outcome import CylinderFit
from sedcore.model.materials.material import Material

SLUDGE = Material.from_dict(
    {
        "solids_density": "1050 kg/m3",
        "settling": {"law": "rational", "v0": "1.76 mm/s", "x_bar": "3.87 g/L", "q": 3.58},
        "compression": {"law": "linear", "gel_point": "5 g/L", "alpha": "0.2 m2/s2"},
    }
)


@pytest.mark.parametrize("spread", [0.05, 0.5, 1.0])
def test_the_settling_time_is_the_integral_of_the_rising_velocity(spread):
    times = np.array([0, 10, 20, 45, 600.0])
    share = gamma(spread**-2, scale=20 * spread**2).cdf
    assert settling_time(times, 20, spread) == pytest.approx([quad(share, 0, t, points=[20])[0] for t in times])


@pytest.mark.parametrize("lag", [0, 12, 40])
def test_the_apparent_lag_of_a_late_straight_fall(lag):
    times = np.arange(0, 400.0, 15)
    heights = np.clip(0.35 - 1e-3 * (times - lag), 0.15, 0.35)
    assert apparent_lag(CylinderTest("", times, heights, 0.35, 0.1)) == pytest.approx(lag)


@pytest.mark.slow
def test_a_sludge_with_one_slow_start_and_one_misread_height_gives_its_laws_and_one_lag():
    noise = np.random.default_rng(0)
    prompt = cylinder_test(SLUDGE, 2 / 1050, noise)
    misread = replace(prompt, heights=prompt.heights + 0.004 * (prompt.times == 20))
    assert apparent_lag(misread) > 0
    slow = replace(cylinder_test(SLUDGE, 3.5 / 1050, noise, lag=25), name="Thick")
    found = sedcore.fit_cylinder_tests(
        CylinderTests([misread, slow], SLUDGE.densities), "rational", stress_law="linear"
    )
    fit = CylinderFit.from_bytes(found.to_bytes())
    truth = {"v0": 1.76e-3, "x_bar": 3.87 / 1050, "q": 3.58, "gel_point": 5 / 1050, "alpha": 0.2, "lag of test 2": 25}
    assert [each.key for each in fit.parameters] == list(truth)
    assert [each.key for each in fit.parameters if not each.low <= truth[each.key] <= each.high] == []
    # The readings have 1 mm of noise, which is a second of this fall.
    assert fit.summary()["lags_s"] == pytest.approx([0, 25], abs=2)
    assert fit.rms < 0.0013
    assert "One test starts slowly" in fit.verdict().detail

    drawn = go.Figure(figures.fit_figure(fit).to_dict())
    [mark] = [trace for trace in drawn.data if trace.name == "Lag"]
    assert 60 * mark.x[0] ** 2 == pytest.approx(fit.curves[1].lag)
    # Above the knee, the construction is the straight fall: 1/X − 1/X_u over the velocity, with no time for the lag.
    area = unit_areas(fit, 4.5 / 1050)[1].talmage_fitch
    assert area == pytest.approx((1 / 3.5 - 1 / 4.5) * (1 + (3.5 / 3.87) ** 3.58) / 1.76e-3, rel=0.05)
