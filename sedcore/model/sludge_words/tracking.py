"""A sludge's wording of the messages about a tracked plant."""

from ...language import N_

# untranslated: each key is a message that is marked where it is used
WORDING = {
    "Pump +10 %": N_("Return +10 %"),
    "Pump −10 %": N_("Return −10 %"),
    "Feed +10 %": N_("Influent +10 %"),
    "Feed −10 %": N_("Influent −10 %"),
    "Feed stops": N_("Influent stops"),
    "Pump stops": N_("Return stops"),
    "Simulated thickener": N_("Simulated clarifier"),
    "The ore changed at about {time}: it settles {share} % faster.": N_(
        "The sludge changed at about {time}: it settles {share} % faster."
    ),
    "The ore changed at about {time}: it settles {share} % more slowly.": N_(
        "The sludge changed at about {time}: it settles {share} % more slowly."
    ),
    "The ore changed at about {time}: its bed is {share} % stronger, and harder to thicken.": N_(
        "The sludge changed at about {time}: it is {share} % stronger, and compacts less."
    ),
    "The ore changed at about {time}: its bed is {share} % weaker, and easier to thicken.": N_(
        "The sludge changed at about {time}: it is {share} % weaker, and compacts more."
    ),
    "Tracking needs a reading of the underflow density, the bed, the interface or the bed pressure.": N_(
        "Tracking needs a reading of the return solids, the blanket or the floor pressure."
    ),
    "Tracking starts at the first density, level or bed pressure that it is given.": N_(
        "Tracking starts at the first return solids, blanket level or MLSS that it is given."
    ),
    "That is if the feed and the pump stay as they are.": N_(
        "That is if the influent and the return stay as they are."
    ),
}
