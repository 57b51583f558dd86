"""A sludge's wording of the messages about a scenario's inputs, its errors and the editor."""

from ...language import N_

# untranslated: each key is a message that is marked where it is used
WORDING = {
    "Underflow": N_("Return sludge"),
    "Feed density": N_("MLSS"),
    "Underflow density": N_("Return solids"),
    "Flocculant mode": N_("Polymer mode"),
    "Flocculant loop holds": N_("Polymer loop holds"),
    "After the first row, a row that sets the flocculant puts this loop in manual.": N_(
        "After the first row, a row that sets the polymer puts this loop in manual."
    ),
    "Interface at": N_("Blanket at"),
    "Uniform slurry": N_("Uniform sludge"),
    "Slurry at start": N_("Sludge at start"),
    "The slope can also be 1:6 or 16 %. The feedwell's depth is below the weir; without one, no solids overflow.": N_(
        "The slope can also be 1:6 or 16 %. The feedwell's depth is below the weir; without one, the effluent is clear."
    ),
    (
        "The solids flux that settling alone carries at each concentration, and the load that the bed bears above "
        "its gel point of {gel_point}."
    ): N_(
        "The solids flux that settling alone carries at each concentration, and the load that the compacted "
        "blanket bears above its gel point of {gel_point}."
    ),
    "feed density": N_("MLSS"),
    "A row that sets the underflow puts the pump's loop in manual. Move the setpoint to keep it in auto.": N_(
        "A row that sets the return flow puts the pump's loop in manual. Move the setpoint to keep it in auto."
    ),
    "A row that sets the dose puts the flocculant loop in manual. Move the setpoint to keep it in auto.": N_(
        "A row that sets the dose puts the polymer loop in manual. Move the setpoint to keep it in auto."
    ),
    "Flocculant": N_("Polymer"),
    "underflow": N_("return sludge"),
    "interface threshold": N_("blanket threshold"),
    "max bed level": N_("max compacted level"),
    "max interface level": N_("max blanket level"),
    "max bed pressure": N_("max blanket pressure"),
    "min underflow concentration": N_("min return solids"),
    "max underflow concentration": N_("max return solids"),
    "max overflow concentration": N_("max effluent solids"),
    "flocculant loop": N_("polymer loop"),
    "There is no flocculant loop to set.": N_("There is no polymer loop to set."),
    "The loop needs an underflow above zero in the schedule, as its normal rate.": N_(
        "The loop needs a return flow above zero in the schedule, as its normal rate."
    ),
    "Feed flow": N_("Influent + return"),
    "flocculant": N_("polymer"),
    "This slurry would be lighter than the liquid.": N_("This sludge would be lighter than the liquid."),
    "Just above the gel point, this bed would be harder than rock. Check the exponent and the stress scale.": N_(
        "Just above the gel point, this compacted blanket would be harder than rock. Check the exponent and the "
        "stress scale."
    ),
    "delta must be greater than beta, or thicker slurry settles no slower.": N_(
        "delta must be greater than beta, or thicker sludge settles no slower."
    ),
    "Underflow can only be returned to a feedwell.": N_("Sludge can only be recycled to a feedwell."),
    "Solids are fed, so the feed density must be above zero. To stop the feed, set the solids to 0.": N_(
        "Solids are fed, so the MLSS must be above zero. To stop the feed, set the solids to 0."
    ),
    "underflow pump": N_("return pump"),
    "Ore factor": N_("Settling factor"),
    "flocculant mode": N_("polymer mode"),
    "Flocculant setpoint": N_("Polymer setpoint"),
    "flocculant setpoint": N_("polymer setpoint"),
}
