"""What follows from an edit in other parts of the draft. Each is said in a note."""

import math

from ..language import gettext
from ..model.errors import InputError
from ..model.materials.material import Material
from ..text.materials import label_text
from .draft import Context, Draft, get, put
from .flows import has_flows, keep_flows
from .state import EditorState

LABEL = "material.label"


def follow_material(editor: EditorState, before: Draft) -> None:
    """A label goes when the values that it vouches for change, and returns with them."""
    if get(before, LABEL) != get(editor.draft, LABEL):
        editor.spare.pop(LABEL, None)  # the user's own word stands
        return
    labelled = get(before, LABEL, "illustrative") != "illustrative"
    vouched = before["material"] if labelled else editor.spare.get(LABEL)
    if not vouched or before["material"] == editor.draft["material"]:
        return
    if _same_parameters(vouched, editor.draft["material"]):
        put(editor.draft, LABEL, vouched["label"])
        return
    editor.spare[LABEL] = vouched
    put(editor.draft, LABEL, "illustrative")
    label = label_text(vouched["label"])
    editor.notes.append(
        gettext("These are no longer the values labelled “{label}”, so they are illustrative.", label=label)
    )


def _same_parameters(one: Draft, other: Draft) -> bool:
    try:
        return Material.from_dict(one).has_parameters_of(Material.from_dict(other))
    except InputError:
        return False


def follow_vessel(editor: EditorState, before: Draft) -> None:
    """A vessel of another size is fed and pumped as the old one was, in whatever units that was typed."""
    if before.get("vessel") == editor.draft.get("vessel") or not has_flows(editor.draft):
        return
    old = Context.of(before, editor.units)
    new = editor.context
    areas = [context.scenario.vessel.shape.widest_area for context in (old, new)]
    if "vessel" in old.valid & new.valid and math.isclose(*areas, rel_tol=1e-5):
        return
    if "vessel" in old.valid:
        keep_flows(editor.draft, old)
    if new.display.in_model_terms and "vessel" in new.valid:
        editor.notes.append(
            gettext("The flows in m³/h are kept, so q and Ψ, which are per unit of the widest area, follow it.")
        )
