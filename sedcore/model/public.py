"""What every public function does first: it checks the kind of its subject, and takes up that material's words."""

import inspect
from collections.abc import Callable, Sequence
from functools import wraps
from types import NoneType, UnionType
from typing import Any, ParamSpec, TypeVar, get_args, get_origin

from ..language import N_, gettext, one_of, one_subject, paragraph
from .errors import InputError
from .scenario import Scenario
from .sludge_words import speak_of

_Arguments = ParamSpec("_Arguments")
_Made = TypeVar("_Made")

# By the names of the class that is needed and of the one that was given.
# untranslated: the keys are names of classes
_HOW_TO_GET = {
    ("Result", "Scenario"): N_("Run it first, with sedcore.simulate(scenario)."),
    ("Result", "Engine"): N_("Pass its result()."),
    ("Result", "Simulation"): N_("Pass its result()."),
    ("Scenario", "Result"): N_("Pass its scenario."),
    ("Scenario", "Engine"): N_("Pass its scenario."),
    ("Scenario", "Simulation"): N_("Pass its scenario."),
    ("Scenario", "str"): N_("Open a file with sedcore.load(path), or a preset with sedcore.preset(name)."),
    ("Scenario", "dict"): N_("Validate plain data with sedcore.Scenario.from_dict(data)."),
    ("SteadyState", "Scenario"): N_("Find it first, with sedcore.steady_state(scenario)."),
}


def public(function: Callable[_Arguments, _Made]) -> Callable[_Arguments, _Made]:
    """Refuses what is not of a Sedcore class that the annotations name, and words its messages for the material."""
    check = checks_its_arguments(function)

    @wraps(function)
    def in_own_words(*arguments: _Arguments.args, **keywords: _Arguments.kwargs) -> _Made:
        with one_subject():
            subject = next(iter((*arguments, *keywords.values())), None)
            if isinstance(scenario := getattr(subject, "scenario", subject), Scenario):
                speak_of(scenario.material)
            return check(*arguments, **keywords)

    return in_own_words


def checks_its_arguments(function: Callable[_Arguments, _Made]) -> Callable[_Arguments, _Made]:
    """The first half of `public`, for a function whose words are the same for every material."""
    parameters = enumerate(inspect.signature(function).parameters.values())
    checked = [(place, parameter) for place, parameter in parameters if _own_classes(parameter.annotation)]

    @wraps(function)
    def check(*arguments: _Arguments.args, **keywords: _Arguments.kwargs) -> _Made:
        for place, parameter in checked:
            by_place = arguments[place:] if parameter.kind is parameter.VAR_POSITIONAL else arguments[place : place + 1]
            if parameter.name in keywords:
                _check(parameter, keywords[parameter.name])
            elif parameter.kind is not parameter.KEYWORD_ONLY:
                for value in by_place:
                    _check(parameter, value)
        return function(*arguments, **keywords)

    return check


def _own_classes(annotation: Any) -> list[type]:
    """The classes that an argument, or each of its items, may be. Empty unless all are Sedcore's."""
    choices = get_args(annotation) if get_origin(annotation) in (UnionType, Sequence) else (annotation,)
    classes = [choice for choice in choices if choice is not NoneType]
    return classes if all(isinstance(each, type) and each.__module__.startswith("sedcore.") for each in classes) else []


def _check(parameter: inspect.Parameter, value: object) -> None:
    if value is None and parameter.default is None:
        return
    classes = _own_classes(parameter.annotation)
    items = [value]
    if get_origin(parameter.annotation) is Sequence:
        if not isinstance(value, Sequence):
            cause = gettext("Expected a list of {needed}, not {given}.", needed=classes[0].__name__, given=_kind(value))
            raise InputError.at((parameter.name,), cause)
        items = list(value)
    for item in items:
        if not isinstance(item, tuple(classes)):
            names = [each.__name__ for each in classes]
            cause = gettext("Expected {quantity}, not {value}.", quantity=one_of(names), value=_kind(item))
            advice = next(filter(None, (_HOW_TO_GET.get((name, _kind(item))) for name in names)), "")
            raise InputError.at((parameter.name,), paragraph(cause, gettext(advice)))


def _kind(value: object) -> str:
    return type(value).__name__
