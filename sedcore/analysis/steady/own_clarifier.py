"""Between a state point and the user's own scenario of a clarifier."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass, replace

from ...model.display import Display
from ...model.duty import Duty
from ...model.materials.material import Material
from ...model.materials.settling import ExponentialLaw, VesilindFromSvi
from ...model.scenario import Scenario
from ...model.sludge_words import is_sludge
from ...simulation.steady.basin import balanced, solids_at_start
from ...simulation.steady.running import normal_duty
from .holding import held_row
from .state_point import StatePoint


@dataclass(frozen=True)
class SludgeDifferences:
    """Where a state point parts from the clarifier's material. `vesilind` is the v0 and r that it took, as typed."""

    vesilind: tuple[str, str] | None
    svi_replaces_law: bool
    omits_compression: bool


def clarifier_of(scenario: Scenario) -> dict[str, str]:
    """The keywords of `state_point` that a scenario gives; none unless it is a sludge clarifier that is running."""
    duty = normal_duty(scenario)
    shape = scenario.vessel.shape
    display = Display.of(scenario)
    if not is_sludge(scenario.material) or not (duty.feed_concentration and duty.underflow and duty.overflow > 0):
        return {}
    return _sludge_of(scenario.material) | {
        "flow": display.typed("flow", duty.influent if duty.loop else duty.overflow),
        "return_flow": display.typed("flow", duty.underflow - duty.waste),
        "mlss": display.typed("concentration", duty.feed_concentration),
        "area": display.typed("area", shape.widest_area),
        "depth": display.typed("length", shape.height),
    }


def in_own_clarifier(point: StatePoint, clarifier: Scenario, changed: Collection[str]) -> Scenario:
    """The point's flows in a copy of the scenario that it was taken from. `changed` are the keywords typed over it."""
    made = point.scenario.to_dict()
    changes = {key: made[key] for key in ("name", "description")}
    if "area" in changed or "depth" in changed:
        changes["vessel"] = made["vessel"]
    if "svi" in changed:
        changes["material.settling"] = made["material"]["settling"]
    changes |= {f"operation.{key}": made["operation"][key] for key in ("duration", "initial", "interface_threshold")}
    changes["operation.report_every"] = None
    row = held_row(clarifier, normal_duty(clarifier), Display.of(clarifier))
    flows = made["operation"]["schedule"][0]
    if clarifier.basin:
        influent = Display.of(clarifier).typed("flow", Duty.of_first_row(point.scenario).overflow)
        changes |= {"basin.initial": flows["feed_concentration"], "description": None}
        flows = {"at": flows["at"], "influent": influent, "return_flow": flows["underflow"]}
    row = {key: value for key, value in row.items() if key not in ("feed_solids", "return_ratio")} | flows
    if clarifier.control.pump:
        row["pump_mode"] = "manual"
    return clarifier.replace(changes | {"operation.schedule": [row]})


def after_sludge_moves(own: Scenario) -> Duty:
    """For a scenario from `in_own_clarifier` that has a basin: its duty some hours on, before growth or waste tell."""
    duty = Duty.of_first_row(own)
    assert duty.loop
    return balanced(own, replace(duty, loop=replace(duty.loop, production=0.0)), solids_at_start(own))


def _sludge_of(material: Material) -> dict[str, str]:
    if isinstance(law := material.settling, VesilindFromSvi):
        return {"svi": law.svi.typed}
    if not isinstance(law, ExponentialLaw):
        return {}
    v0, r = law.coefficients()
    return {"v0": f"{3600 * v0:.6g} m/h", "r": f"{r:.6g} m3/kg"}


def sludge_differences(material: Material, used: Mapping[str, str]) -> SludgeDifferences:
    """For a state point with these keywords, taken from a clarifier with this material."""
    return SludgeDifferences(
        vesilind=(used["v0"], used["r"]) if "v0" in used else None,
        svi_replaces_law="v0" not in used and used["svi"] != _sludge_of(material).get("svi"),
        omits_compression=material.compression is not None,
    )
