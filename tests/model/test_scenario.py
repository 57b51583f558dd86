"""Values, units, and errors that name their place."""

import pytest
from support import CASES, case, t1

import sedcore
from sedcore.model.quantities.concentration import Densities
from sedcore.model.quantities.numbers import split_number
from sedcore.model.quantities.units import si_factor

ROW = "operation.schedule.0"
TANK = {"diameter": "90 ft", "wall_height": "10 ft"}
DENSITY_LOOP = {"measure": "underflow_concentration", "setpoint": "57 %w/w"}


@pytest.mark.parametrize(
    ("text", "number"),
    [
        ("2,5", 2.5),
        ("0,125", 0.125),
        ("1.234", 1.234),
        ("1,234.5", 1234.5),
        ("1.234,5", 1234.5),
        ("1,234,567", 1234567),
        ("1 234,5", 1234.5),
        ("1\u00a0234", 1234),
        ("1'234", 1234),
        ("−1,5e-3", -0.0015),
        (".5", 0.5),
    ],
)
def test_numbers_read_as_people_write_them(text, number):
    assert split_number(f"{text} m") == (number, "m")


@pytest.mark.parametrize("text", ["1,234", "1,2,3", "nan", "inf", "1e999", "", "1..2"])
def test_doubtful_numbers_are_refused(text):
    with pytest.raises(ValueError, match=r"ambiguous|not a number|too large|needed"):
        split_number(text)


@pytest.mark.parametrize(
    ("unit", "size"),
    [
        ("t/h", 1 / 3.6),
        ("st", 907.18474),
        ("MGD", 0.0438126),
        ("m³ / h", 1 / 3600),
        ("m^3 s-1", 1),
        ("L/g", 1),
        ("Ml", 1e3),
    ],
)
def test_units(unit, size):
    assert si_factor(unit) == pytest.approx(size, rel=1e-6)


def test_plant_conversions():
    tailings, concentrate = Densities(2700, 1000), Densities(4200, 1000)
    u = tailings.to_fraction(30.0, "%w/w")
    assert [u, tailings.from_fraction(u, "SG"), tailings.from_fraction(u, "g/L")] == pytest.approx(
        [0.13699, 1.2329, 369.9], rel=1e-4
    )
    u = concentrate.to_fraction(1.9811, "SG")
    assert concentrate.from_fraction(u, "%w/w") == pytest.approx(65, rel=1e-4)
    assert 60 * si_factor("t/h") / 4200 / u / si_factor("gal/min") == pytest.approx(205.1, rel=3e-4)


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"operation.duration": 5}, 'operation.duration: 5 needs a unit. Write, for example, "12 h"'),
        ({"operation.duration": "0 h"}, "must be above zero"),
        ({"operation.report_every": "1 s"}, "the limit is 100,000"),
        ({"operation.initial": "stedy"}, 'operation.initial: Expected a concentration, "steady"'),
        ({"operation.initial": 30}, "A bare number is a volume fraction"),
        ({"operation.initial": "0.9 SG"}, "lighter than the liquid"),
        ({f"{ROW}.feed_concentration": "30 %"}, 'row 1, feed_concentration: A bare "%" is ambiguous'),
        ({f"{ROW}.feed_concentration": 0}, "the feed density must be above zero"),
        ({f"{ROW}.underflow": "-1e-5 m/s"}, "enter their magnitude"),
        ({f"{ROW}.underflow": "900 t/h"}, "not the unit of a flow or a velocity"),
        ({f"{ROW}.underflow": "9 m**9**9**9"}, "is not known"),
        ({f"{ROW}.feed_solids": "800 tons/h"}, "t for the tonne or st for the short ton"),
        ({f"{ROW}.feed_flow": "1 m3/h"}, "not both"),
        ({f"{ROW}.undeflow": "1 m3/h"}, 'Did you mean "underflow"?'),
        ({f"{ROW}.when": "bed > 3 m"}, 'Did you mean "bed_level"?'),
        ({f"{ROW}.at": None}, "needs a start time"),
        ({f"{ROW}.top_concentration": 0.1}, "without a feedwell"),
        ({"operation.schedule.2.at": "1 h"}, "row 3, at: This is earlier than a row above it"),
        ({"operation.schedule": {"at": {"unit": "h", "values": [0, -1]}}}, "operation.schedule row 2, at"),
        ({"operation.schedule": {"at": {"unit": "h", "values": [0, "x"]}}}, '"x" is not a number'),
        ({"material.solids_density": "900 kg/m3"}, "denser than the liquid"),
        ({"material.solids_density": "2,7 kg/m3"}, 'For a specific gravity, write "2.7 t/m3"'),
        ({"material.settling.u_max": 0.15}, "must be below the packing limit"),
        ({"material.settling.u_max": 0.3, f"{ROW}.feed_concentration": 0.4}, "above the material's packing limit"),
        ({"material.settling.law": "richardson"}, 'Did you mean "richardson-zaki"?'),
        ({"material.settling.n": True}, "Expected a number"),
        ({"material.compression.k": 5000}, "outside the range"),
        ({"vessel.feed_height": "7 m"}, "no higher than the weir (6 m)"),
        ({"vessel.profile.0.height": "1 m"}, "the first must be 0"),
        ({"vessel.profile.1.diameter": "0 m"}, "vessel.profile row 2, diameter"),
        ({"vessel.profile.2.height": "2 m"}, "lower than the row before"),
        ({"vessel": {"tank": {"diameter": "9 m", "wall_height": "3 m", "floor_slope": "9"}}}, 'Write "9 deg"'),
        ({"vessel.feed_height": "21 ft", "vessel.profile.2.height": "20 ft"}, "no higher than the weir (20 ft)"),
        ({"vessel": {"tank": TANK | {"feedwell_depth": "12 ft"}}}, "above the outlet, 10 ft below the weir"),
        ({"material.solids_density": "60 lb/ft3"}, "denser than the liquid (water, 62.43 lb/ft3)"),
        ({"material.solids_density": "2.7 lb/ft3"}, "too small: the least is 6.243 lb/ft3"),
        ({"material.solids_density": "2,7 SG"}, 'write "2.7 t/m3"'),
        ({"material.settling.v0": "1e308 ft/s"}, "too large: the most is 32.81 ft/s"),
        ({"material.settling.u_max": "30 %w/w"}, "gel point (0.2) must be below the packing limit (30 %w/w)"),
        ({"material.settling.n": 1e308}, "1e+308 is outside the range 0.1 to 500"),
        ({f"{ROW}.feed_concentration": "30 SG"}, "above the material's packing limit (100 % solids)"),
        ({f"{ROW}.underflow": "1e-300 gal/min"}, "or write 0 gal/min"),
        ({f"{ROW}.underflow": "900 M3/H"}, 'Did you mean "m3/h"?'),
        ({"limits.min_underflow_concentration": "57 SG"}, "limits.min_underflow_concentration: This is above"),
        ({"control.pump": DENSITY_LOOP | {"setpoint": "1 SG"}}, "setpoint: A setpoint must hold some solids"),
        ({"control.pump": DENSITY_LOOP | {"setpoint": "0.57 SG"}}, "setpoint: This slurry would be lighter"),
        ({"control.pump": DENSITY_LOOP | {"setpoint": "57"}}, "Write a number and its unit"),
        ({"control.pump": DENSITY_LOOP | {"feed_forward": "ja"}}, "Expected true or false"),
        ({"solver.scheme": "explict"}, 'Did you mean "explicit"?'),
        ({"name": "x" * 201}, "longer than 200 characters"),
        ({"solver.cells": 10.5}, "not a whole number"),
        ({"format": 2}, "format 2, newer than the format 1"),
    ],
)
def test_an_error_names_its_place_and_cause(changes, message):
    with pytest.raises(sedcore.InputError) as error:
        case("tailings-pump-trip").replace(changes)
    assert message in str(error.value)


@pytest.mark.parametrize(
    "changes",
    [
        {"material.settling.n": 500},
        {"material.settling.n": 0.1},
        {"material.compression.k": 50},
        {"material.compression.k": 0.01},
        {"material.settling.v0": "5 m/s"},
        {"material.compression.sigma0": "150 MPa"},
        {f"{ROW}.underflow": "900 m3/s"},
        {f"{ROW}.underflow": "1e-24 m3/s"},
        {f"{ROW}.feed_solids": "1e-24 kg/s", "operation.initial": 0},
        {"vessel.feed_height": "4.5 mm"},
    ],
    ids=str,
)
def test_an_unlikely_value_that_is_accepted_gives_a_sound_run(changes):
    scenario = t1({"at": "2 h", "underflow": "0 m3/h"}, duration="6 h").replace(changes)
    result, state = sedcore.simulate(scenario), sedcore.steady_state(scenario)
    assert (result.record.status, result.record.mass_balance_error) == ("finished", pytest.approx(0, abs=1e-9))
    assert 0 <= result.concentration.min() <= result.concentration.max() <= 1
    assert 0 <= state.bed_level <= 6


def test_the_usual_tank_is_a_cone_under_a_cylinder():
    tank = {"diameter": "40 m", "wall_height": "3 m", "floor_slope": "3:19", "outlet_diameter": "2 m"}
    shape = case("tailings-pump-trip").replace({"vessel": {"tank": tank | {"feedwell_depth": "1.5 m"}}}).vessel.shape
    assert [*shape.heights, *shape.diameters, shape.feed_height] == pytest.approx([0, 3, 6, 2, 40, 40, 4.5])


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be", "cp1252"])
@pytest.mark.parametrize("newline", ["\n", "\r\n", "\r"])
def test_a_file_reads_the_same_however_it_was_saved(encoding, newline):
    text = (CASES / "kaolin-batch.toml").read_text(encoding="utf-8")
    assert sedcore.loads(text.replace("\n", newline).encode(encoding)) == case("kaolin-batch")


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"", "empty"),
        (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR", "not a text file"),
        ("name = “curly”", "straight quotes"),
        ("duration = 6 d", "goes in quotes"),
        ("n = 2,5", "decimal point"),
        ("```toml\nformat = 1\n```", "backticks"),
        ("a = " + "[" * 5000, "nested more than"),
        ("a" + ".a" * 5000 + " = 1", "nested more than"),
    ],
    ids=range(8),
)
def test_a_file_that_is_not_a_scenario_says_why(content, message):
    with pytest.raises(sedcore.InputError, match=message):
        sedcore.loads(content)
