"""A sludge's wording of the messages about fits and replays."""

from ...language import N_

# untranslated: each key is a message that is marked where it is used
WORDING = {
    "Give a dose for every test, or for none. Write 0 g/t for a test without flocculant.": N_(
        "Give a dose for every test, or for none. Write 0 g/t for a test without polymer."
    ),
    'An underflow of "{text}" would be all solid.': N_('Return sludge of "{text}" would be all solid.'),
    "The underflow meter would need a factor of {factor}. Check the columns' units.": N_(
        "The return meter would need a factor of {factor}. Check the columns' units."
    ),
    "A meter correction needs the underflow and its measured density in the first part.": N_(
        "A meter correction needs the return flow and its measured solids in the first part."
    ),
    (
        "This material has no compression law, so it forms no bed and sets no limit to the underflow's density. "
        "For those, add a cylinder test that runs until the interface stops."
    ): N_(
        "This material has no compression law, so its blanket does not compact and sets no limit to the return solids. "
        "For those, add a cylinder test that runs until the interface stops."
    ),
    "Bed stress": N_("Blanket stress"),
    "Bed stress (Pa)": N_("Blanket stress (Pa)"),
    "The construction needs a test in a cylinder that starts thinner than the underflow.": N_(
        "The construction needs a test in a cylinder that starts thinner than the return sludge."
    ),
    "For an underflow of {concentration}, with no safety factor or room for compression.": N_(
        "For return solids of {concentration}, with no safety factor or room for compression."
    ),
    "The tests cover {thinnest} to {thickest}. Thinner and thicker slurry is extrapolated.": N_(
        "The tests cover {thinnest} to {thickest}. Thinner and thicker sludge is extrapolated."
    ),
    "A plant's bed is metres deep, and usually bears several times that.": N_(
        "A plant's compacted blanket is metres deep, and usually bears several times that."
    ),
    "The plant's bed of {level} bears {stress}, about {multiple} times that.": N_(
        "The plant's compacted blanket of {level} bears {stress}, about {multiple} times that."
    ),
    "In {fed}; out with the underflow {discharged}.": N_("In {fed}; out with the return {discharged}."),
    "In {fed}; out with the underflow {discharged}; over the weir {overflowed}.": N_(
        "In {fed}; out with the return {discharged}; over the weir {overflowed}."
    ),
    "The bed gained about {mass}.": N_("The compacted blanket gained about {mass}."),
    "The bed lost about {mass}.": N_("The compacted blanket lost about {mass}."),
    "Tonnes in cannot be set against tonnes out without an underflow and its measured density.": N_(
        "Tonnes in cannot be set against tonnes out without a return flow and its measured solids."
    ),
    "Unless solids overflowed, a meter is biased, and a replay drifts without a correction.": N_(
        "Unless solids escaped, a meter is biased, and a replay drifts without a correction."
    ),
    "The replay starts again from the bed level measured after it.": N_(
        "The replay starts again from the compacted blanket measured after it."
    ),
    "The replay starts again from the bed pressure measured after it.": N_(
        "The replay starts again from the blanket pressure measured after it."
    ),
    "The measurements after it give no bed, so the replay goes on with the bed that it had before.": N_(
        "The measurements after it give no blanket, so the replay goes on with the one that it had before."
    ),
    "underflow meter × {factor}": N_("return meter × {factor}"),
    "bed strength × {factor}": N_("blanket strength × {factor}"),
    "bed sensor offset {offset}": N_("blanket sensor offset {offset}"),
    "Unless solids overflowed then, a meter is biased and the replay drifts. Choose a meter correction.": N_(
        "Unless solids escaped then, a meter is biased and the replay drifts. Choose a meter correction."
    ),
    "The underflow density follows from the flows. It takes a bed reading to check a material.": N_(
        "The return sludge concentration follows from the flows. It takes a blanket reading to check a material."
    ),
    (
        "Shorter gaps that are not replayed: {number}. After {measured} of them the replay starts again from the "
        "measured bed; after any other it goes on with the bed that it had."
    ): N_(
        "Shorter gaps that are not replayed: {number}. After {measured} of them the replay starts again from the "
        "measured compacted blanket; after any other it goes on with the compacted blanket that it had."
    ),
    "The first measurements give no bed to start from, so the start is steady.": N_(
        "The first measurements give no compacted blanket to start from, so the start is steady."
    ),
}
