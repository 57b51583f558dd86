"""A sludge's wording of the messages about several units, water and money, and plans."""

from ...language import N_

# untranslated: each key is a message that is marked where it is used
WORDING = {
    "Compare, sweeps and plans then say what a difference is worth. Pumping is for the underflow.": N_(
        "Compare, sweeps and plans then say what a difference is worth. Pumping is for the return and the waste."
    ),
    "Flocculant used": N_("Polymer used"),
    "Its underflow averages {new}, against {old}.": N_("Its return solids average {new}, against {old}."),
    "These are steady states. The beds can store a surplus for some hours, so run the outage.": N_(
        "These are steady states. The blankets can store a surplus for some hours, so run the outage."
    ),
    "Water in the underflow": N_("Water in the return and waste"),
    "With nothing done the limits hold, but the bed ends higher than it began.": N_(
        "With nothing done the limits hold, but the blanket ends higher than it began."
    ),
    "max daily overflow concentration": N_("max daily effluent solids"),
    "max weekly overflow concentration": N_("max weekly effluent solids"),
    "set the underflow to {pump}": N_("set the return to {pump}"),
    "uses {amount} less flocculant": N_("uses {amount} less polymer"),
    "uses {amount} more flocculant": N_("uses {amount} more polymer"),
}
