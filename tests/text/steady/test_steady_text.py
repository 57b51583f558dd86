"""Steady states, questions and designs in words."""

from dataclasses import replace
from typing import get_args

import pytest
from bracketed import in_brackets, untranslated
from support import case, clarifier, t1

import sedcore
from sedcore.analysis.steady.capacity import Limit, VesselLimitKind
from sedcore.model.display import Display
from sedcore.model.materials.material import Label
from sedcore.text.materials import label_text
from sedcore.text.steady import limits
from sedcore.text.steady.scenarios import what_if
from sedcore.text.steady.states import influent_notes, reason

LOOP = {"control.pump": {"measure": "bed_level", "setpoint": "3.2 m"}}


def test_every_word_of_the_answers_is_translated():
    strained = t1(limits={"max_inventory": "700 t"}, **LOOP)
    with in_brackets():
        sizing = sedcore.size_thickener(t1(), steepest_slope="9 deg", widest_outlet="2 m")
        point = sedcore.state_point(svi="150 mL/g", mlss="3 g/L", flow="9 MGD", return_flow="2 MGD", area="1414 m2")
        texts = [
            reason(sedcore.steady_state(strained)),
            reason(sedcore.steady_state(case("sludge-washout"))),
            sedcore.pump_for_density(strained, "60 %w/w"),
            sedcore.pump_for_density(t1(), "75 %w/w"),
            sedcore.most_throughput(t1(), "80 %w/w"),
            sizing,
            point,
        ]
        for scenario in (sizing.scenario(), point.scenario, what_if(strained, sedcore.Duty.of_first_row(t1()))):
            texts += [scenario.name, scenario.description]
        assert untranslated(" ".join(map(str, texts))) == []


@pytest.mark.parametrize(
    ("key", "value"),
    [
        ("vessel.profile.1.height", "3 kg"),
        ("material.solids_density", "900 kg/m3"),
        ("material.settling", {"law": "stokes"}),
        ("material.compression.gel_point", "20 furlongs"),
        ("operation.schedule.0.underflow", "-1 m3/h"),
    ],
)
def test_every_word_of_a_refused_value_is_translated(key, value):
    with in_brackets(), pytest.raises(sedcore.InputError) as refused:
        t1(**{key: value})
    assert untranslated(refused.value.problems[0].message) == []


@pytest.mark.parametrize("kind", [kind for kind in get_args(VesselLimitKind) if kind != "pump"])
def test_a_limit_gives_the_same_cause_wherever_it_is_named(kind):
    """A question or a design always pumps, so a stopped pump is only ever an overload's cause."""
    limit = Limit(kind, 2.0, 0.3)
    display = Display.of(t1())
    cause = limits.beyond(limit, display).removeprefix("Beyond that, ")
    assert limits.beyond(limit, display, "60 %") == f"Beyond 60 %, {cause}"
    assert limits.no_state_cause(limit, display) == f"No steady state gives this, since {cause}"
    assert limits.any_narrower(limit, display).endswith(cause[-25:])
    assert kind == "bed limit" or limits.overload_cause(limit, display)[1:] == cause[1:]


def test_a_what_if_of_a_what_if_says_so_once():
    duty = sedcore.Duty.of_first_row(t1())
    assert what_if(what_if(t1(name="No. {2}"), duty), duty).name == "What if: No. {2}"


@pytest.mark.parametrize("label", get_args(Label))
def test_a_label_reads_as_its_key_in_english_and_is_translated(label):
    assert (label_text(label), label_text(label, capital=True)) == (label, label.capitalize())
    with in_brackets():
        assert label_text(label) == f"⟦{label}⟧"


def test_another_return_at_the_same_feed_is_said_to_be_another_influent():
    scenario = clarifier()
    today = sedcore.Duty.of_first_row(scenario)
    [note] = influent_notes(scenario, replace(today, underflow=700 / 3600), today, Display.of(scenario))
    assert "an influent of 700 m³/h. Today's is 900 m³/h" in note
