"""The places of the header, which name jobs. Each page declares the one that it belongs to."""

from dataclasses import dataclass

from sedcore.language import N_


@dataclass(frozen=True)
class Place:
    """Its `name` is that of its folder in assets/, whose scripts and styles are fetched with its first page.

    `manual` names its page in docs/.
    """

    name: str
    title: str
    manual: str


SIMULATE = Place("simulate", N_("Simulate"), "dashboard")
STEADY_STATE = Place("steady", N_("Steady state"), "steady-states")
MY_PLANT = Place("plant", N_("My plant"), "set-up")
NOW = Place("now", N_("Now"), "now")
TRAINING = Place("training", N_("Training"), "training")

# In the header's order. A place is shown only to those who may use one of its pages.
PLACES = (SIMULATE, STEADY_STATE, MY_PLANT, NOW, TRAINING)
