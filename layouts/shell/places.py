"""The places of the header, which name jobs. Each page declares the one that it belongs to."""

from dataclasses import dataclass

from sedcore.language import N_


@dataclass(frozen=True)
class Place:
    """Its `name` is that of its folder in assets/, whose scripts and styles are fetched with its first page."""

    name: str
    title: str


SIMULATE = Place("simulate", N_("Simulate"))
STEADY_STATE = Place("steady", N_("Steady state"))
MY_PLANT = Place("plant", N_("My plant"))
NOW = Place("now", N_("Now"))
TRAINING = Place("training", N_("Training"))

# In the header's order. A place is shown only to those who may use one of its pages.
PLACES = (SIMULATE, STEADY_STATE, MY_PLANT, NOW, TRAINING)
