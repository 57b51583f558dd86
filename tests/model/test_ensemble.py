"""The members of a material: how they are stored, and when they stop applying."""

import json

import pytest
from support import ROOT, t1

import sedcore
from sedcore.analysis.runs.differences import differences
from sedcore.analysis.runs.variables import variables
from sedcore.model.materials.compression import CompressionLaw
from sedcore.model.materials.settling import SettlingLaw

PLANT = sedcore.load(ROOT / "tests" / "compatibility" / "added" / "ensemble.toml")


def material(**changes):
    return t1(**{f"material.{key.replace('__', '.')}": value for key, value in changes.items()}).material


def test_a_file_gives_each_member_its_values_and_the_rest_of_the_central_material():
    second = PLANT.material.members[1]
    assert len(PLANT.material.members) == 5
    assert (second.settling.v0, second.settling.n, second.gel_point) == pytest.approx((0.0042, 12, 0.19))
    assert second.members == ()


def test_members_come_back_from_a_file_whatever_units_they_were_given_in():
    members = [
        material(settling__v0="12.3456 m/h", compression__gel_point="40 %w/w"),
        material(settling__u_max=0.7, compression__sigma0="0.2 kPa"),
    ]
    plant = t1(material=material().with_ensemble(members))
    first, second = sedcore.loads(sedcore.dumps(plant)).material.members
    assert (first.settling.v0, first.gel_point, first.u_max) == pytest.approx((12.3456 / 3600, 0.19802, 1), rel=5e-5)
    assert (second.settling.v0, second.compression.sigma0, second.u_max) == pytest.approx((0.005, 200, 0.7))
    assert plant.material.with_ensemble([]).to_dict() == material().to_dict()


@pytest.mark.parametrize("law", [*SettlingLaw.registry.items(), *CompressionLaw.registry.items()], ids=str)
def test_every_law_can_have_members(law):
    name, kind = law
    key = "settling" if issubclass(kind, SettlingLaw) else "compression"
    central = material(**{key: {"law": name, **kind.example}})
    other = {"settling": {"compression__k": 7}, "compression": {"settling__n": 11}}[key]
    members = [central, material(**{key: {"law": name, **kind.example}}, **other)]
    found = central.with_ensemble(members).members
    assert [one.has_parameters_of(two) for one, two in zip(found, members, strict=True)] == [True, True]


def test_members_may_differ_in_the_rows_of_a_table():
    def dosed(factor):
        return material(dose_response=[{"dose": "0 g/t", "factor": factor}, {"dose": "20 g/t", "factor": 1}])

    plant = t1(material=dosed(0.3).with_ensemble([dosed(0.2), dosed(0.4)]))
    assert [member.dose_curve.factor(0) for member in plant.material.members] == [0.2, 0.4]
    assert plant.replace({"material.dose_response": None}).material.members == ()


@pytest.mark.parametrize(
    ("key", "value", "before"),
    [
        ("material.settling.n", 11, 12),
        ("material.compression", None, PLANT.material.compression.to_dict()),
        ("material.liquid_density", "1020 kg/m3", None),
    ],
)
def test_an_edited_material_has_no_members_until_the_edit_is_undone(key, value, before):
    edited = PLANT.replace({key: value})
    assert (edited.material.members, edited.material.has_outgrown_its_members) == ((), True)
    assert len(edited.replace({key: before}).material.members) == 5


def test_other_units_a_label_and_a_dose_response_are_no_edit():
    response = [{"dose": "0 g/t", "factor": 0.5}, {"dose": "20 g/t", "factor": 1}]
    changes = {"material.settling.v0": "18 m/h", "material.label": "lab-fitted", "material.dose_response": response}
    members = PLANT.replace(changes).material.members
    assert [member.dose_curve.factor(0) for member in members] == [0.5] * 5


def test_a_label_outlasts_the_use_of_the_members():
    plant = PLANT.replace({"material.label": "plant-checked"})
    assert len(plant.material.members) == 5
    assert plant.replace({"limits.max_bed_level": "3.5 m"}).material.label == "plant-checked"


def test_members_are_no_input_of_a_run():
    bare = PLANT.replace({"material.ensemble": None})
    assert variables(PLANT).keys() == variables(bare).keys()
    assert differences([PLANT, bare]) == []


def test_forty_members_take_under_two_kilobytes():
    def member(share):
        return material(
            settling={"law": "richardson-zaki", "v0": f"{5 * share} mm/s", "n": 12 * share},
            compression={"law": "power", "gel_point": 0.2 * share, "sigma0": f"{150 * share} Pa", "k": 6 * share},
        )

    stored = material().with_ensemble([member(1 + index / 307) for index in range(40)]).to_dict()["ensemble"]
    assert len(json.dumps(stored)) < 2000


@pytest.mark.parametrize(
    ("members", "message"),
    [
        ([material(settling__n=11)], "from 2 to 200 materials, not 1"),
        ([material(), material()], "all the central material"),
        ([material(), material(solids_density="2800 kg/m3")], "members row 2: Each member needs the laws"),
        ([material(compression=None), material()], "members row 1: Each member needs the laws"),
        ([PLANT, PLANT], "Give a list of materials"),
    ],
)
def test_unlike_members_are_refused(members, message):
    with pytest.raises(sedcore.InputError, match=message):
        material().with_ensemble(members)


@pytest.mark.parametrize(
    ("key", "value", "message"),
    [
        ("columns.1.values", "0.2 0.21", "columns row 2, values: This has 2 values, and the first column has 5"),
        ("columns.1.values", "0.2 0.2 x 0.2 0.2", "ensemble.members row 3, compression.gel_point"),
        ("columns.1.key", "stress.k", 'columns row 2, key: The material has no "stress.k"'),
        ("central", 3, "ensemble.central: Expected a table"),
    ],
)
def test_a_damaged_ensemble_is_refused_at_its_place(key, value, message):
    with pytest.raises(sedcore.InputError, match=message):
        len(PLANT.replace({f"material.ensemble.{key}": value}).material.members)
