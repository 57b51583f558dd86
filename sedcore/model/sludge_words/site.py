"""A sludge's wording of the messages about a site and its set-up."""

from ...language import N_

# untranslated: each key is a message that is marked where it is used
WORDING = {
    "Give the underflow's density or its flow.": N_("Give the return's solids or its flow."),
    "The underflow would be no denser than the feed. Check both, and their units.": N_(
        "The return would be no denser than the MLSS. Check both, and their units."
    ),
    "The bed would reach the weir, {height} above the outlet. Check where this level is measured from.": N_(
        "The blanket would reach the weir, {height} above the outlet. Check where this level is measured from."
    ),
    "A bed at this level presses from {least} to {most}, without the water. Check the level, the pressure "
    "and their units.": N_(
        "A blanket at this level presses from {least} to {most}, without the water. Check the level, the "
        "pressure and their units."
    ),
    "A tank full of underflow would press only {most}. Check the unit.": N_(
        "A tank full of return sludge would press only {most}. Check the unit."
    ),
    "A reading needs columns for the feed, and the underflow's density or flow.": N_(
        "A reading needs columns for the feed, and the return's solids or flow."
    ),
    "Before the evidence, we assume of {kind} a settling rate from {slow} to {fast} at {concentration}, and"
    " a bed that starts to bear weight between {thin} and {thick}, four times in five.": N_(
        "Before the evidence, we assume of {kind} a settling rate from {slow} to {fast} at {concentration}, and"
        " a blanket that starts to bear weight between {thin} and {thick}, four times in five."
    ),
    "The ranges say nothing of what the model leaves out, such as the rake, currents and a change of ore.": N_(
        "The ranges say nothing of what the model leaves out, such as the rake, currents and a change of sludge."
    ),
    "Excess bed pressure": N_("Excess blanket pressure"),
    "Check that the unit had been steady for hours, and that the ore and the dose were the same.": N_(
        "Check that the unit had been steady for hours, and that the sludge and the dose were the same."
    ),
    "Check the loading's unit, the rig's bed height, and that the sample was the plant's.": N_(
        "Check the loading's unit, the rig's blanket height, and that the sample was the plant's."
    ),
    "With no bed level or pressure, all that is known is that the unit copes, with its bed under the feedwell.": N_(
        "With no blanket level or pressure, all that is known is that the unit copes, with its blanket under "
        "the feedwell."
    ),
    "The vane's yield stress sets what the pump and the rake can take. It is not used as the stress that "
    "compresses the bed, which is many times greater.": N_(
        "The vane's yield stress sets what the pump and the rake can take. It is not used as the stress that "
        "compresses the blanket, which is many times greater."
    ),
    "A rating counts the whole area, and no limit of the bed or the pump; ours counts them all.": N_(
        "A rating counts the whole area, and no limit of the blanket or the pump; ours counts them all."
    ),
    "A rating usually has a margin, and rests on a shallow bed in a rig; ours has no margin.": N_(
        "A rating usually has a margin, and rests on a shallow blanket in a rig; ours has no margin."
    ),
    "We left out the pressure of {reading}: it has {given} where its level suggests {expected}. Check the "
    "gauge's zero, whether it includes the water, and that the level is the bed's and not the cloudy "
    "layer's.": N_(
        "We left out the pressure of {reading}: it has {given} where its level suggests {expected}. Check the "
        "gauge's zero, whether it includes the water, and that the level is the blanket's and not the cloudy "
        "layer's."
    ),
    "In {reading}, the feed and the underflow's density call for a flow of {expected}, not {given}. We went"
    " by the density. Check the meters, and that the unit was steady.": N_(
        "In {reading}, the feed and the return's solids call for a flow of {expected}, not {given}. We went by "
        "the density. Check the meters, and that the unit was steady."
    ),
    "a reading of the bed level": N_("a reading of the blanket level"),
    "a reading of the bed pressure, beside its level": N_("a reading of the blanket pressure, beside its level"),
    "a steady reading of the bed level with more feed, {rate} at {density}": N_(
        "a steady reading of the blanket level with more feed, {rate} at {density}"
    ),
    "a steady reading of the bed level with less feed, {rate} at {density}": N_(
        "a steady reading of the blanket level with less feed, {rate} at {density}"
    ),
    "a steady reading of the bed level with a denser underflow, {density} at {rate}": N_(
        "a steady reading of the blanket level with a denser return, {density} at {rate}"
    ),
    "a steady reading of the bed level with a thinner underflow, {density} at {rate}": N_(
        "a steady reading of the blanket level with a thinner return, {density} at {rate}"
    ),
    "a continuous rig's underflow density at {flux}": N_("a continuous rig's return solids at {flux}"),
    "The material is lab-fitted. It has not been checked by bed readings at two duties.": N_(
        "The material is lab-fitted. It has not been checked by blanket readings at two duties."
    ),
    "The material is plant-checked: it gives the bed readings at more than one duty.": N_(
        "The material is plant-checked: it gives the blanket readings at more than one duty."
    ),
    "At {density}, with the bed under {level}, the unit can take {rate}.": N_(
        "At {density}, with the blanket under {level}, the unit can take {rate}."
    ),
}
