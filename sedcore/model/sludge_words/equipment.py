"""A sludge's wording of the messages about equipment."""

from ...language import N_

# untranslated: each key is a message that is marked where it is used
WORDING = {
    "Bed gauge": N_("Compacted level gauge"),
    "Interface gauge": N_("Blanket gauge"),
    "Bed gauge reads": N_("Compacted level reads"),
    "Bed gauge span": N_("Compacted level span"),
    "Interface gauge reads": N_("Blanket gauge reads"),
    "Interface gauge span": N_("Blanket gauge span"),
    "Underflow then": N_("Return solids then"),
    "Bed height then": N_("Compacted level then"),
    "underflow concentration": N_("return solids"),
    "Within the equipment, bed under {level}": N_("Within the equipment, compacted blanket under {level}"),
}
