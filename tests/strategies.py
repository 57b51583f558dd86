"""Hypothesis strategies for valid scenarios, awkward ones included."""

import math

from hypothesis import strategies as st

import sedcore


def log_floats(low, high):
    return st.floats(math.log(low), math.log(high)).map(math.exp)


@st.composite
def materials(draw):
    """A material, its free settling velocity, and a concentration at which it is thick."""
    v0, u_max = draw(log_floats(1e-5, 1e-2)), draw(st.sampled_from([1, 0.64, 0.3]))
    thick, density = u_max * draw(st.floats(0.1, 0.5)), draw(st.floats(1050, 5000))
    law = draw(st.sampled_from(["richardson-zaki", "shifted-exponential", "vesilind"]))
    settling = {"law": law, "v0": f"{v0} m/s"}
    if law == "vesilind":
        thick = draw(st.floats(0.003, 0.02))
        settling["r"] = f"{draw(st.floats(1, 4)) / thick / density} m3/kg"
    else:
        settling |= {"u_max": u_max, "n" if law == "richardson-zaki" else "r": draw(st.floats(1, 20))}
    stress = f"{draw(log_floats(0.5, 500))} Pa"
    laws = [
        {"law": "power", "sigma0": stress, "k": draw(st.floats(1, 12))},
        {"law": "exponential", "sigma0": stress, "k": draw(st.floats(0.5, 4)) / thick},
        {"law": "logarithmic", "alpha": stress, "beta": thick / 2},
        None,
    ]
    material = {"solids_density": f"{density} kg/m3", "settling": settling}
    if compression := draw(st.sampled_from(laws)):
        material["compression"] = compression | {"gel_point": thick}
    return material, v0, thick


@st.composite
def vessels(draw):
    height, width = draw(log_floats(0.2, 10)), draw(log_floats(0.1, 50))
    shares = sorted(draw(st.lists(st.sampled_from([0.1, 0.25, 0.5, 0.5, 0.8]), max_size=3)))
    rows = [(0, draw(st.sampled_from([0, 0.05, 1, 1.5])))] + [
        (share, draw(st.floats(0.3, 1))) for share in [*shares, 1]
    ]
    vessel = {"profile": [{"height": f"{h * height} m", "diameter": f"{d * width} m"} for h, d in rows]}
    if feed := draw(st.sampled_from([None, 0.3, 0.5, 0.75, 1])):
        vessel["feed_height"] = f"{feed * height} m"
    return vessel, height


@st.composite
def scenarios(draw, longest=60):
    (material, v0, thick), (vessel, height) = draw(materials()), draw(vessels())
    duration = height / v0 * draw(log_floats(0.5, longest))
    flow = st.one_of(st.just(0), log_floats(1e-3, 1.5)).map(lambda share: f"{share * v0} m/s")
    concentration = st.sampled_from([0, 0.05, 0.5, 0.9, 1, 1.5]).map(lambda share: share * thick)
    options = {
        "underflow": flow,
        "ramp": st.sampled_from([0, 0.05, 0.6]).map(lambda share: f"{share * duration} s"),
        "when": st.sampled_from([f"bed_level > {height / 4} m", f"underflow_concentration >= {thick}"]),
    }
    feeds = [st.fixed_dictionaries({"feed_flow": flow, "feed_concentration": concentration}, optional=options)]
    if "feed_height" not in vessel:
        feeds.append(st.fixed_dictionaries({"top_concentration": concentration}, optional=options))
    starts = sorted(draw(st.lists(st.sampled_from([0, 0, 0.1, 0.3, 0.5, 0.77]), max_size=4)))
    schedule = [draw(st.one_of(feeds)) | {"at": f"{start * duration} s"} for start in starts]
    operation = {"duration": f"{duration} s", "initial": draw(concentration), "schedule": schedule}
    operation["report_every"] = f"{duration / 40} s"
    document = {"material": material, "vessel": vessel, "operation": operation, "solver": {"cells": 60}}
    return sedcore.Scenario.from_dict(document)
