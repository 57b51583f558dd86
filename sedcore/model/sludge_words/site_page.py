"""A sludge's wording of the Set-up page and its report."""

from ...language import N_

# untranslated: each key is a message that is marked where it is used
WORDING = {
    "Bed under": N_("Blanket under"),
    "Bed above outlet": N_("Blanket above outlet"),
    "Bed below surface": N_("Blanket below surface"),
    "Bed height": N_("Blanket height"),
    "Underflow flow": N_("Return flow"),
    "Flocculant dose": N_("Polymer dose"),
    "It can take {feed} at {density} with the bed under {limit}.": N_(
        "It can take {feed} at {density} with the blanket under {limit}."
    ),
    (
        "These columns make no test. One needs a settling rate, or an underflow density beside a loading, "
        "a residence time or a yield stress. Say what each column is."
    ): N_(
        "These columns make no test. One needs a settling rate, or the return solids beside a loading, "
        "a residence time or a yield stress. Say what each column is."
    ),
}
