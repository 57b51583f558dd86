"""The units and the words of a site's draft, which need not be valid yet."""

from contextlib import suppress
from dataclasses import replace

from ...model.errors import InputError
from ...model.materials.material import Material
from ...model.quantities.concentration import Densities
from ...model.site.site import PLACEHOLDER_LAW, SLUDGE_DENSITY
from ...model.vessel import Vessel
from ..draft import Context, Draft

# They only choose the units and the words, which should not change while a dimension is being typed.
_ANY_TANK = {"tank": {"diameter": "30 m", "wall_height": "4 m"}}
_USUAL_SOLIDS = {True: SLUDGE_DENSITY, False: "2700 kg/m3"}
_DENSITY_KEYS = ("solids_density", "liquid_density")


def plant_units(system: str) -> str:
    """A set-up has no model terms."""
    return "us" if system == "us" else "metric"


def is_clarifier(draft: Draft) -> bool:
    return draft.get("kind") == "clarifier"


def site_context(draft: Draft, system: str) -> Context:
    """The kind of unit chooses the units, and from here on the words. Values convert once the solids are known."""
    usual = {"solids_density": _USUAL_SOLIDS[is_clarifier(draft)], "settling": PLACEHOLDER_LAW}
    solids = None
    if is_clarifier(draft) or "solids_density" in draft:
        with suppress(InputError):
            solids = Material.from_dict(usual | {key: draft[key] for key in _DENSITY_KEYS if key in draft})
    context = Context.of({"material": usual, "vessel": _ANY_TANK}, plant_units(system))
    if solids is None:
        return replace(context, valid=frozenset({"vessel"}))
    scenario = context.scenario.model_copy(update={"material": solids})
    return Context(scenario, replace(context.display, densities=solids.densities), context.valid)


def known_densities(context: Context) -> Densities | None:
    return context.display.densities if "material" in context.valid else None


def with_vessel(context: Context, document: Draft) -> Context | None:
    """For the drawing. None until the tank can be drawn."""
    with suppress(InputError):
        vessel = Vessel.from_dict(document["vessel"])
        return replace(context, scenario=context.scenario.model_copy(update={"vessel": vessel}))
    return None
