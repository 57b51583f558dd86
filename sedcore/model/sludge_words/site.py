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
}
