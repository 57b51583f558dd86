import math
import runpy
import textwrap

import numpy as np
import pytest
from scipy.integrate import quad

import sedcore
from sedcore.model import materials
from sedcore.model.materials.compression import CompressionLaw
from sedcore.model.materials.material import Material
from sedcore.model.materials.settling import SettlingLaw
from sedcore.model.materials.tabulated import MOST_POINTS
from sedcore.model.quantities.numbers import split_number
from sedcore.solver.tables import tabulate

SETTLING = SettlingLaw.registry
COMPRESSION = CompressionLaw.registry


def example(registry, law, **changes):
    return {"law": law, **registry[law].example, **changes}


def material(settling=None, compression=None, density=2500):
    laws = {"settling": settling or example(SETTLING, "richardson-zaki")}
    laws |= {"compression": compression} if compression else {}
    return Material.from_dict({"solids_density": f"{density} kg/m3", **laws})


def at(function, *u):
    return function(np.array(u, dtype=float))


def velocities(*rows):
    return [{"concentration": u, "velocity": f"{v} m/s"} for u, v in rows]


def stresses(*rows):
    return [{"concentration": u, "stress": f"{stress} Pa"} for u, stress in rows]


EXAMPLES = {f"settling {law}": material(example(SETTLING, law)) for law in SETTLING} | {
    f"compression {law}": material(compression=example(COMPRESSION, law)) for law in COMPRESSION
}
every_example = pytest.mark.parametrize("slurry", EXAMPLES.values(), ids=EXAMPLES)


@every_example
def test_example_settles_and_conserves_solids(slurry):
    u = np.geomspace(1e-5, slurry.u_max, 500)
    start = u[slurry.flux(u).argmax()] if slurry.u_max > 0.5 else 0.05
    scenario = {
        "material": slurry.to_dict(),
        "vessel": {"profile": [{"height": "0 m", "area": "1 m2"}, {"height": "1 m", "area": "1 m2"}]},
        "operation": {"duration": f"{2 * start / at(slurry.flux, start)[0]} s", "initial": float(start)},
    }
    result = sedcore.simulate(sedcore.Scenario.from_dict(scenario))
    assert result.record.status == "finished"
    assert np.trapezoid(result.concentration[-1], result.heights) == pytest.approx(start, rel=1e-9)
    assert result.concentration[-1, 0] > 1.2 * start > 10 * result.concentration[-1, -1]


@every_example
def test_example_survives_being_saved(slurry):
    u = np.linspace(0, 0.3, 50)
    again = Material.from_dict(slurry.to_dict())
    assert (again.flux(u) == slurry.flux(u)).all()
    assert (again.stress(u) == slurry.stress(u)).all()


@every_example
def test_the_scale_keys_of_a_law_multiply_all_of_it(slurry):
    u = np.geomspace(1e-5, 0.3, 50)
    for family, formula in (("settling", Material.flux), ("compression", Material.stress)):
        if (law := getattr(slurry, family)) and law.scale_keys:
            doubled = slurry.to_dict()
            for key in law.scale_keys:
                number, unit = split_number(doubled[family][key])
                doubled[family][key] = f"{2 * number} {unit}"
            assert formula(Material.from_dict(doubled), u) == pytest.approx(2 * formula(slurry, u), rel=1e-12, abs=0)


@pytest.mark.parametrize(
    ("registry", "order"),
    [
        (SETTLING, "richardson-zaki shifted-exponential vesilind vesilind-svi takacs table talc tiller-leu"),
        (COMPRESSION, "power exponential logarithmic power-jump table"),
    ],
)
def test_the_laws_of_format_1_are_offered_in_their_order(registry, order):
    assert [name for name in registry if name in order.split()] == order.split()


def test_a_law_in_a_new_module_needs_no_other_edit(tmp_path, monkeypatch):
    source = """
        from .settling import SettlingLaw

        class Still(SettlingLaw):
            law: str = "still"

            def flux(self, u, densities):
                return 0 * u
    """
    (tmp_path / "still.py").write_text(textwrap.dedent(source))
    monkeypatch.setattr(SettlingLaw, "registry", dict(SETTLING))
    monkeypatch.setattr(materials, "__path__", [*materials.__path__, str(tmp_path)])
    runpy.run_path(materials.__file__, {"__path__": materials.__path__}, materials.__name__ + ".__init__")
    assert at(material({"law": "still"}).flux, 0.1) == [0]


@pytest.mark.parametrize("law", SETTLING)
def test_solver_table_follows_the_flux(law):
    slurry = EXAMPLES[f"settling {law}"]
    tables = tabulate(slurry)
    u = np.geomspace(1e-6, 0.998, 20_000) * tables.range_end
    flux = slurry.flux(u)
    assert flux.min() >= 0
    assert np.interp(u, tables.knots, tables.flux) == pytest.approx(flux, rel=2e-3, abs=1e-5 * flux.max())


@pytest.mark.parametrize("law", COMPRESSION)
def test_solver_table_follows_the_integrated_diffusion(law):
    slurry = EXAMPLES[f"compression {law}"]
    tables = tabulate(slurry)
    gel_point = slurry.gel_point

    def diffusion(u):
        stiffness = np.diff(at(slurry.stress, u, u + 1e-9))[0] / 1e-9
        return at(slurry.flux, u)[0] * stiffness / (1500 * 9.81 * u)

    for u in tables.knots[np.searchsorted(tables.knots, gel_point * np.array([1.1, 1.5, 2.5]))]:
        expected = quad(diffusion, gel_point, u, epsabs=0, epsrel=1e-5)[0]
        assert np.interp(u, tables.knots, tables.potential) == pytest.approx(expected, rel=1e-3)


def test_potential_matches_the_closed_form_of_bkt():
    v0 = 1e-4
    c = 5
    sigma0 = 1.0
    gel_point = 0.1
    k = 6
    slurry = material(
        {"law": "richardson-zaki", "v0": f"{v0} m/s", "n": c},
        {"law": "power", "gel_point": gel_point, "sigma0": f"{sigma0} Pa", "k": k},
    )

    def primitive(u):
        weights = np.cumprod([(k + 1 - j) / (c + j) for j in range(1, k + 1)])
        series = sum(weight * (1 / u - 1) ** j for j, weight in enumerate(weights, start=1))
        return -v0 * sigma0 / (1500 * 9.81 * gel_point**k) * (1 - u) ** c * u**k * series

    tables = tabulate(slurry)
    in_bed = tables.knots > gel_point
    assert not tables.potential[~in_bed].any()
    assert tables.potential[in_bed] == pytest.approx(primitive(tables.knots[in_bed]) - primitive(gel_point), rel=2e-4)


@pytest.mark.parametrize(
    ("law", "changes", "u", "velocity"),
    [
        ("richardson-zaki", {"n": 2, "u_max": 0.5}, 0.25, 5e-3 / 4),
        ("shifted-exponential", {}, 0.25, 1e-3 * (math.exp(-1) - math.exp(-4))),
        ("vesilind", {}, 4 / 2500, 3.47 / 3600 * math.exp(-0.37 * 4)),
        ("vesilind-svi", {"svi": "100 mL/g"}, 3 / 2500, 14.9 / 3600 * math.exp(-0.37 - 0.431 * 3)),
        ("takacs", {}, 3 / 2500, 474 / 86400 * (math.exp(-0.576 * 3) - math.exp(-2.86 * 3))),
        ("takacs", {}, 0.7 / 2500, 250 / 86400),
        ("takacs", {"x_min": "10 mg/L"}, 0.009 / 2500, 0),
        ("takacs", {"x_min": "10 mg/L"}, 0.11 / 2500, 474 / 86400 * (math.exp(-0.0576) - math.exp(-0.286))),
        ("rational", {}, 3.87 / 2500, 1.76e-3 / 2),
        ("rational", {"q": 2, "x_bar": 0.1}, 0.3, 1.76e-3 / 10),
        ("talc", {}, 0.2, 4.4e-6 * 0.8**3 / (12 - 32.5 * 0.2) / 0.2),
    ],
)
def test_published_velocities(law, changes, u, velocity):
    assert at(material(example(SETTLING, law, **changes)).flux, u)[0] / u == pytest.approx(velocity, rel=1e-9)


@pytest.mark.parametrize(
    ("law", "u", "stress"),
    [
        ("power", 0.4, 150 * 63),
        ("exponential", 0.3, 5.35 * (math.exp(17.9 * 0.3) - math.exp(17.9 * 0.2))),
        ("logarithmic", 10 / 2500, 4 * math.log(2)),
        ("linear", 12 / 2500, 0.2 * 7),
        ("power-jump", 0.1, 2.1379),
        ("table", 0.3, 1600),
    ],
)
def test_published_stresses(law, u, stress):
    slurry = EXAMPLES[f"compression {law}"]
    assert at(slurry.stress, 0.99 * slurry.gel_point, u) == pytest.approx([0, stress])


def test_a_linear_slope_in_pascals_is_per_volume_fraction():
    slurry = material(compression={"law": "linear", "gel_point": 0.2, "alpha": "5 kPa"})
    assert at(slurry.stress, 0.3) == pytest.approx([500])


def test_talc_parabola_has_the_printed_coefficients():
    u = np.linspace(0.001, 0.0538, 20)
    a2, a1 = np.polyfit(u, EXAMPLES["settling talc"].flux(u) / u / 4.4e-6, 1)
    assert (a2, a1) == pytest.approx((-28.5004, 3.0693), abs=1e-4)


def test_tiller_leu_gives_the_printed_carbonate_flux():
    flux = material(example(SETTLING, "tiller-leu"), density=2652).flux
    assert at(flux, 0.15, 0.3) == pytest.approx(7.8095e-10 * np.array([0.15, 0.3]) ** -2.33, rel=1e-4)
    assert at(flux, 0.14 - 1e-9, 0.14) == pytest.approx([7.6233e-8] * 2, rel=1e-4)
    assert at(flux, 0.007, 0.013) == pytest.approx([2.6e-6, 2.5e-6], rel=2e-3)


def test_tiller_leu_bed_drains_slower_in_a_thicker_liquid():
    water, syrup = (material(example(SETTLING, "tiller-leu", viscosity=text)) for text in ("1 cP", "4 mPa*s"))
    assert at(water.flux, 0.2) == pytest.approx(4 * at(syrup.flux, 0.2))


def test_flux_table_turns_only_at_its_points():
    rows = [(0.01, 1e-3), (0.05, 1e-6), (0.06, 8e-7), (0.1, 5e-5), (0.3, 1e-9)]
    flux = material({"law": "table", "u_max": 0.5, "points": velocities(*rows)}).flux
    assert at(flux, *(u for u, _ in rows)) == pytest.approx([u * v for u, v in rows], rel=1e-9)
    u = np.linspace(0, 0.5, 5001)
    assert u[1:-1][np.diff(np.sign(np.diff(flux(u)))) != 0] == pytest.approx([0.01, 0.06, 0.1])
    assert flux(u[1:-1]).min() > 0
    assert not at(flux, 0, 0.5, 0.9).any()


def test_flux_table_takes_the_free_settling_velocity_from_a_row_at_zero():
    flux = material({"law": "table", "u_max": 0.5, "points": velocities((0, 2e-3), (0.1, 1e-4))}).flux
    assert at(flux, 1e-8)[0] / 1e-8 == pytest.approx(2e-3, rel=1e-5)


def test_tables_recover_the_laws_that_they_sample():
    source = material(compression=example(COMPRESSION, "power"))
    dilute = np.linspace(0.02, 0.5, 25)
    thick = np.linspace(0.22, 0.4, 7)
    copy = material(
        {"law": "table", "u_max": 1, "points": velocities(*zip(dilute, source.flux(dilute) / dilute, strict=True))},
        {"law": "table", "gel_point": 0.2, "points": stresses(*zip(thick, source.stress(thick), strict=True))},
    )
    u = np.linspace(0.02, 0.45, 200)
    assert copy.flux(u) == pytest.approx(source.flux(u), rel=0.01)
    # This range goes past the last row.
    u = np.linspace(0.22, 0.5, 200)
    assert copy.stress(u) == pytest.approx(source.stress(u), rel=0.01)


def test_stress_table_rises_everywhere():
    points = stresses((0.21, 100), (0.3, 101), (0.31, 1e5), (0.5, 1.1e5))
    stress = material(compression={"law": "table", "gel_point": 0.2, "points": points}).stress
    assert at(stress, 0.2)[0] == 0
    assert (np.diff(stress(np.linspace(0.2, 1, 2000))) > 0).all()


TOO_MANY = velocities(*((0.001 * row, 1e-4) for row in range(MOST_POINTS + 1)))


@pytest.mark.parametrize(
    ("law", "changes", "where", "words"),
    [
        ("richardson-zaki", {"u_max": 0}, "u_max", "above zero"),
        ("shifted-exponential", {"r": 0}, "r", "outside the range"),
        ("vesilind", {"r": 0.37}, "r", "needs a unit"),
        ("vesilind-svi", {"svi": "5 mL/g"}, "svi", "10 to 1000 mL/g"),
        ("takacs", {"rp": "0.5 m3/kg"}, "rp", "greater than rh"),
        ("rational", {"x_bar": 0}, "x_bar", "above zero"),
        ("talc", {"u_max": 0.37}, "u_max", "below b1/b2 (0.3692 v/v)"),
        ("talc", {"b2": 36}, "b2", "between b1 and 3·b1"),
        ("talc", {"b2": 12}, "b2", "between b1 and 3·b1"),
        ("tiller-leu", {"gel_point": 0.01}, "points row 2, concentration", "below the gel point"),
        ("tiller-leu", {"u_max": 0.1}, "gel_point", "below the packing limit"),
        ("tiller-leu", {"delta": 0.1}, "delta", "greater than beta"),
        ("tiller-leu", {"permeability": 2.4e-13}, "permeability", '"2.4e-13 m2"'),
        ("table", {"points": []}, "points", "from 1 to 200"),
        ("table", {"points": TOO_MANY}, "points", "201 rows"),
        ("table", {"u_max": 0.4}, "points row 5, concentration", "below the packing limit"),
        ("table", {"points": velocities((0.1, 1), (0.1, 1))}, "points row 2, concentration", "not above the row"),
        ("table", {"points": velocities((0.1, -1))}, "points row 1, velocity", "above zero"),
        ("table", {"points": velocities(("0.9 SG", 1))}, "points row 1, concentration", "clear liquid"),
    ],
)
def test_settling_errors_name_their_place(law, changes, where, words):
    with pytest.raises(sedcore.InputError) as caught:
        material(example(SETTLING, law, **changes))
    assert str(caught.value).startswith(f"settling.{where}: ")
    assert words in str(caught.value)


@pytest.mark.parametrize(
    ("law", "changes", "where", "words"),
    [
        ("power", {"gel_point": 1}, ".gel_point", "below the packing limit"),
        ("exponential", {"k": 500}, "", "harder than rock"),
        ("logarithmic", {"beta": 0}, ".beta", "above zero"),
        ("linear", {"alpha": 0.2}, ".alpha", '"0.2 m2/s2"'),
        ("power-jump", {"sigma0": "-1 Pa"}, ".sigma0", "above zero"),
        ("table", {"gel_point": 0}, ".gel_point", "above zero"),
        ("table", {"gel_point": 0.25}, ".points row 1, concentration", "above the gel point"),
        ("table", {"points": stresses((0.3, 50), (0.4, 50))}, ".points row 2, stress", "must rise"),
        ("table", {"points": stresses((0.4, 50), (0.3, 60))}, ".points row 2, concentration", "not above the row"),
    ],
)
def test_compression_errors_name_their_place(law, changes, where, words):
    with pytest.raises(sedcore.InputError) as caught:
        material(compression=example(COMPRESSION, law, **changes))
    assert str(caught.value).startswith(f"compression{where}: ")
    assert words in str(caught.value)
