"""A sludge's wording of the messages about equipment."""

from ...language import N_

# untranslated: each key is a message that is marked where it is used
WORDING = {
    "Bed gauge": N_("Compacted level gauge"),
    "Interface gauge": N_("Blanket gauge"),
    "Bed gauge reads": N_("Compacted level gauge reads"),
    "Bed gauge, 0 to 100 %": N_("Compacted level gauge, 0 to 100 %"),
    "Interface gauge reads": N_("Blanket gauge reads"),
    "Interface gauge, 0 to 100 %": N_("Blanket gauge, 0 to 100 %"),
    "Underflow then": N_("Return solids then"),
    "Bed height then": N_("Compacted level then"),
    "underflow concentration": N_("return solids"),
}
