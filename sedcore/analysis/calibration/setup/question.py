"""The question that a set-up answers first: what can the unit take?"""

from ....language import gettext
from ....model.display import Display
from ....model.errors import InputError
from ....model.typed_values import SteadyInputs
from ...steady.questions import Answer, Typed, most_throughput
from .outcome import SetUp


def usual_question(set_up: SetUp) -> dict[str, str]:
    """The density and the bed limit of its `capacity`, as they would be typed."""
    metric = Display.of(set_up.plant)
    return {
        "underflow_concentration": metric.typed("concentration", set_up.capacity.underflow_concentration),
        "bed_limit": metric.typed("length", set_up.capacity.bed_limit),
    }


def asked_capacity(set_up: SetUp, underflow_concentration: Typed = None, bed_limit: Typed = None) -> Answer:
    plant = set_up.plant
    limit = SteadyInputs.of(bed_limit=bed_limit).in_si(plant).get("bed_limit", 0.0)
    if limit > 1.001 * plant.vessel.shape.height:
        raise InputError.at(("bed_limit",), gettext("This is above the top of the vessel."))
    usual = usual_question(set_up)
    density = underflow_concentration or usual["underflow_concentration"]
    return most_throughput(plant, density, bed_limit=bed_limit or usual["bed_limit"])
