"""The standard drills, scaled to a site's own plant."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import partial

from ...analysis.runs.judgement import judge_run
from ...language import N_, gettext, paragraph
from ...model.errors import InputError, shorten, suggest
from ...model.scenario import Scenario
from ...simulation.setup import BED_AT_FEED, SOLIDS_OVERFLOW
from ...simulation.simulation import Progress
from ..shift import Shift
from . import troubles
from .plant import SitePlant
from .search import Trouble, drill_name, find_drill, ticking


@dataclass(frozen=True)
class Standard:
    """A drill's words. They hold no numbers, since the debrief gives the fault's size and what the reference did."""

    name: str
    title: str
    debrief: str
    briefing: str = ""


STANDARD = {
    "feed-surge": Standard(
        N_("Feed surge"),
        N_("First shift alone"),
        N_(
            "What comes in must go out. With more solids and the same pump rate, the bed stores the difference. "
            "Raise the pump with the feed, and hold back what the tank or the pump cannot take."
        ),
    ),
    "storm": Standard(
        N_("Storm"),
        N_("Night at the sludge clarifier"),
        N_(
            "The storm brought solids in faster than the return took them out, and the surplus filled the clarifier. "
            "Raise the return as the flow rises, and divert only what the clarifier cannot take."
        ),
    ),
    "pump-trip": Standard(
        N_("Pump trip"),
        N_("The long night"),
        N_(
            "With the pump stopped, every tonne fed stays in the vessel. Cut the feed early. When the pump returns, "
            "bring the feed back and draw the stored solids down."
        ),
    ),
    "flocculant-loss": Standard(
        N_("Flocculant lost"),
        N_("Quick off the mark"),
        N_(
            "Without flocculant the cloudy interface climbs while the compacted bed can even fall, so the bed level "
            "alone misleads. The dose reading shows the loss at once: start the other pump."
        ),
    ),
    "poor-settling": Standard(
        N_("Clay ore"),
        N_("All looks well"),
        N_(
            "No flow changed, yet the bed rose and the underflow thinned; a settling test on the feed shows why. "
            "More flocculant makes up for it, as far as its optimum. Past that, only less feed helps."
        ),
    ),
    "density-gauge": Standard(
        N_("Density gauge reads high"),
        N_("Handed over in auto"),
        N_(
            "The loop sped the pump up until the reading, not the underflow, was back at its setpoint. A pump that "
            "runs faster on the same feed calls for a manual sample. Then run in manual."
        ),
    ),
    "frozen-sensor": Standard(
        N_("Bed sensor frozen while the pump wears"),
        N_("Double trouble"),
        N_(
            "A live instrument is never perfectly still. The bed level drew a flat line while the bed pressure, the "
            "density and the cloudy interface all rose, because the pump gave less than was asked of it. A manual dip "
            "settles the matter."
        ),
    ),
    "start-up": Standard(
        N_("Start-up from water"),
        N_("Start-up from water"),
        N_(
            "A thin underflow is a bed that has not been built yet. Hold the pump back until the bed pressure is near "
            "its usual value, then match the pump to the feed."
        ),
        N_(
            "Your plant is full of water after a shutdown. The feed has just started, and the pump is running. Build "
            "a bed, and send little out thin."
        ),
    ),
    "unit-out": Standard(
        N_("A tank out of service"),
        N_("Short-handed"),
        N_(
            "The other tank's feed came to this one. Raise the pump with the feed, and hold back what this tank "
            "cannot take. When the other returns, bring the pump back, or the underflow thins."
        ),
    ),
    "rake": Standard(
        N_("Rake nearing its limit"),
        N_("Heavy going"),
        N_(
            "The same density made a stiffer bed, so the load on the rake rose while every other reading stood still. "
            "Pump faster: a thinner underflow costs water, but a stalled rake costs the tank."
        ),
    ),
}


@dataclass(frozen=True)
class Scaled:
    """A drill's TOML `text`, or `why_not` there is none."""

    key: str
    text: str = ""
    why_not: str = ""


def drills_for(
    scenario: Scenario, unit: str | None = None, keys: Iterable[str] | None = None, progress: Progress | None = None
) -> list[Scaled]:
    """The standard drills on a site's own plant, with pass marks found by running responses to each.

    Parameters
    ----------
    scenario : Scenario
        The plant. Its first row is its normal duty, and its limits become marks where a response can keep them.
    unit : str, optional
        Of units in parallel, the one that the trainee runs. By default it is the first.
    keys : iterable of str, optional
        Which to make, such as "pump-trip". By default, all that suit the plant.
    progress : callable, optional
        Gets the share done, and may raise to interrupt.

    Returns
    -------
    list of Scaled
        Each has the `text` for `read_drill`, or `why_not`. Those for another kind of plant are left out.

    Examples
    --------
    >>> import sedcore
    >>> from sedcore.training.drill import read_drill
    >>> [made] = drills_for(sedcore.preset("tailings-three-units"), keys=["unit-out"])
    >>> read_drill(made.text).faults[0].size
    1.5
    """
    plant = _checked_plant(scenario, unit)
    suited = _suited(plant, _surge_of_an_outage(scenario, unit))
    for key in set(keys := list(STANDARD if keys is None else keys)) - STANDARD.keys():
        raise InputError.at(
            ("keys",), paragraph(gettext('"{name}" is not a choice.', name=shorten(key)), suggest(key, STANDARD))
        )
    wanted = [key for key in keys if key in suited]
    made = []
    for index, key in enumerate(wanted):
        standard = STANDARD[key]
        words = {name: text for name, text in vars(standard).items() if text}
        words["name"] = drill_name(gettext(standard.name), scenario, unit)
        text = find_drill(plant, words, suited[key](), ticking(progress, index, len(wanted)))
        why_not = gettext("At no size that was tried does a response keep this plant well and doing nothing fail.")
        made.append(Scaled(key, text) if text else Scaled(key, why_not=why_not))
    return made


def standard_keys(scenario: Scenario, unit: str | None = None) -> list[str]:
    """Those of STANDARD that suit this plant. Raises InputError if it is in trouble before any fault."""
    return list(_suited(_checked_plant(scenario, unit), _surge_of_an_outage(scenario, unit)))


def _checked_plant(scenario: Scenario, unit: str | None) -> SitePlant:
    plant = SitePlant(scenario.unit(unit) if unit else scenario.tanks[0])
    breaches = judge_run(Shift(plant.at_start.drill, 0).advance(1).run.result()).breaches
    if breaches.keys() & {BED_AT_FEED, SOLIDS_OVERFLOW} or not plant.start:
        raise InputError.at(
            (),
            gettext(
                "The plant is overloaded at its first schedule row. Drills start from there, so give it a normal day."
            ),
        )
    return plant


def _surge_of_an_outage(scenario: Scenario, unit: str | None) -> float:
    """The multiple of its feed that a unit gets while the largest of the others is out."""
    others = [part.normal_share for part in scenario.parts if part.name != (unit or scenario.parts[0].name)]
    return min(1 / max(1 - max(others, default=0.0), 1e-9), 5.0)


def _suited(plant: SitePlant, outage: float) -> dict[str, Callable[[], Iterable[Trouble]]]:
    doses = "flocculant" in plant.outputs and plant.normal("flocculant") > 0
    has_bed = plant.level == "bed_level"
    found: dict[str, tuple[Callable[[SitePlant], Iterable[Trouble]], bool]] = {
        "feed-surge": (troubles.feed_surge, not plant.is_sludge),
        "storm": (troubles.storm, plant.is_sludge),
        "pump-trip": (troubles.pump_trip, True),
        "flocculant-loss": (troubles.flocculant_loss, doses),
        "poor-settling": (troubles.poor_settling, doses),
        "density-gauge": (troubles.density_gauge, True),
        "frozen-sensor": (troubles.frozen_sensor, has_bed),
        "start-up": (troubles.start_up, has_bed),
        "unit-out": (partial(troubles.unit_out, size=outage), outage > 1),
        "rake": (troubles.stiff_bed, has_bed),
    }
    return {key: partial(trouble, plant) for key, (trouble, suits) in found.items() if suits}
