"""The name of an upset's scenario."""

from ...analysis.studies.upsets import Upset
from ...language import gettext
from ...model.display import Display
from ...model.scenario import Scenario


def upset_name(scenario: Scenario, upset: Upset, time: float | None, bed_level: float | None, display: Display) -> str:
    # What follows a colon in a name tells the old schedule's story.
    names = {"plant": scenario.name.partition(":")[0][:140], "upset": gettext(upset.story)}
    if time is not None:
        moment = display.clock(time) if display.start else display.text("time", time)
        return gettext("{plant}: {upset} at {time}", time=moment, **names)
    if bed_level is not None:
        return gettext("{plant}: {upset} from a bed of {level}", level=display.text("length", bed_level), **names)
    return gettext("{plant}: {upset}", **names)
