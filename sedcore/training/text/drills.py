"""A drill in a few words, for its instructor."""

from ...language import gettext, paragraph
from ...model.display import Display
from ..drill import Drill
from ..recorded import NOTABLE, by_tick
from .events import fault_text


def trouble_text(drill: Drill, display: Display) -> str:
    """What goes wrong."""
    told = paragraph(*(f"{fault_text(fault, display)}." for fault in drill.faults), recorded_text(drill))
    return told or gettext("Nothing fails, but the settings at handover do not hold the plant.")


def recorded_text(drill: Drill) -> str:
    """How far what arrives departs from its start."""
    course = by_tick(drill.recorded, drill.ticks)
    spans = {
        key: {"least": f"{values.min():.2f}", "most": f"{values.max():.2f}"}
        for key, values in course.items()
        if abs(values - 1).max() > NOTABLE
    }
    return paragraph(
        gettext("The feed ran from {least} to {most} times its rate at handover.", **spans["feed"])
        if "feed" in spans
        else None,
        gettext("The feed's density ran from {least} to {most} times that at handover.", **spans["feed_concentration"])
        if "feed_concentration" in spans
        else None,
        gettext("The feed settled at {least} to {most} times its rate at handover.", **spans["settling"])
        if "settling" in spans
        else None,
    )
