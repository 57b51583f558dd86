"""A public function that is given the wrong kind of thing says so, and says how to get the right one."""

import inspect

import pytest

import sedcore
from sedcore import InputError


def subjects_of(function):
    parameters = inspect.signature(function).parameters.values()
    return [each.name for each in parameters if each.default is each.empty and "sedcore." in str(each.annotation)]


NAMED = [getattr(module, name) for module in (sedcore, sedcore.figures) for name in module.__all__]
TAKERS = [each for each in NAMED if inspect.isfunction(each) and subjects_of(each)]


@pytest.mark.parametrize("function", [*TAKERS, sedcore.Engine, sedcore.Simulation, sedcore.Axis.over])
def test_the_wrong_kind_of_subject_is_an_input_error(function):
    parameters = inspect.signature(function).parameters.values()
    needed = [each for each in parameters if each.default is each.empty and each.kind is each.POSITIONAL_OR_KEYWORD]
    with pytest.raises(InputError, match=r"Expected .*, not object") as refusal:
        function(*[object()] * len(needed))
    assert refusal.value.problems[0].place == (subjects_of(function)[0],)


def test_the_error_says_what_to_do():
    scenario = sedcore.preset("tailings-steady")
    with pytest.raises(InputError, match=r"^result: Expected Result, not Engine\. Pass its result\(\)\.$"):
        sedcore.verdict(sedcore.Engine(scenario))
    with pytest.raises(InputError, match="Run it first"):
        sedcore.verdict(result=scenario)
    with pytest.raises(InputError, match="Run it first"):
        sedcore.figures.compared_trends([scenario])
    with pytest.raises(InputError, match=r"sedcore\.load"):
        sedcore.simulate("plant.toml")
