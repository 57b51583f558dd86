"""A sludge's wording of the messages about steady states, capacity and sizing."""

from ...language import N_

# untranslated: each key is a message that is marked where it is used
WORDING = {
    "Underflow pump slider": N_("Return pump slider"),
    "At steady state, with the bed under {level}.": N_("At steady state, with the compacted blanket under {level}."),
    "Target density": N_("Target return solids"),
    "Bed limit": N_("Compacted blanket limit"),
    "Measured bed level": N_("Compacted level today"),
    "What pump rate gives the target density?": N_("What return rate gives the target return solids?"),
    "What is the most we can feed at that density?": N_("What is the most we can feed at those return solids?"),
    "What is the highest density at this throughput?": N_("What is the thickest return sludge at this throughput?"),
    "What state has the measured bed level?": N_("What state has today's compacted level?"),
    "A blank field takes the grey value, from the scenario. The bed limit applies to all but the last question.": N_(
        "A blank field takes the grey value, from the scenario. The compacted blanket limit applies to all but the"
        " last question."
    ),
    "Throughput against density": N_("Throughput against return solids"),
    "Every duty under a line can be held for good. A denser underflow needs a deeper bed, or less feed.": N_(
        "Every duty under a line can be held for good. Thicker return sludge needs a deeper blanket, or less feed."
    ),
    "Depth above the bed": N_("Depth above the compacted blanket"),
    "Bed at the design load": N_("Compacted blanket at the design load"),
    "Each point is a steady state at today's feed density. Click one to see its profile; the ring marks it.": N_(
        "Each point is a steady state at today's MLSS. Click one to see its profile; the ring marks it."
    ),
    "This question needs a row with a feed density.": N_("This question needs a row with an MLSS."),
    "This material does not compress, so it forms no bed to match.": N_(
        "This material does not compress, so it forms no compacted blanket to match."
    ),
    "This is too small, or with the bed limit too large. Check the units.": N_(
        "This is too small, or with the compacted blanket limit too large. Check the units."
    ),
    "No vessel of any likely width reaches this within the bed limit. Ask for less, or allow a deeper bed.": N_(
        "No vessel of any likely width reaches this within the compacted blanket limit. Ask for less, or allow a "
        "deeper blanket."
    ),
    "Bed under {level}": N_("Compacted blanket under {level}"),
    "Any bed that fits": N_("Any blanket that fits"),
    "Underflow concentration": N_("Return solids"),
    "Underflow line: passes": N_("Return line: passes"),
    "Underflow line: fails": N_("Return line: fails"),
    "The feed line must pass under the dip of the thickening curve, and the bed must fit.": N_(
        "The feed line must pass under the dip of the thickening curve, and the compacted blanket must fit."
    ),
    "{regime}, bed at {level}": N_("{regime}, compacted blanket at {level}"),
    "The underflow would have to be denser than the packing limit, {concentration}.": N_(
        "The return sludge would have to be thicker than the packing limit, {concentration}."
    ),
    "The bed that this underflow needs is taller than the vessel's {height}.": N_(
        "The compacted blanket that this return sludge needs is taller than the vessel's {height}."
    ),
    "The bed reaches the feedwell at {height}, and cannot stand in the upflow.": N_(
        "The compacted blanket reaches the feedwell at {height}, and cannot stand in the upflow."
    ),
    (
        "No steady state gives this, since the underflow would have to be denser than the packing limit, "
        "{concentration}."
    ): N_(
        "No steady state gives this, since the return sludge would have to be thicker than the packing limit, "
        "{concentration}."
    ),
    "No steady state gives this, since the bed that this underflow needs is taller than the vessel's {height}.": N_(
        "No steady state gives this, since the compacted blanket that this return sludge needs is taller than the "
        "vessel's {height}."
    ),
    "No steady state gives this, since the bed reaches the feedwell at {height}, and cannot stand in the upflow.": N_(
        "No steady state gives this, since the compacted blanket reaches the feedwell at {height}, and cannot "
        "stand in the upflow."
    ),
    "No steady state gives this, since the bed passes its limit of {height}.": N_(
        "No steady state gives this, since the compacted blanket passes its limit of {height}."
    ),
    "Beyond that, the underflow would have to be denser than the packing limit, {concentration}.": N_(
        "Beyond that, the return sludge would have to be thicker than the packing limit, {concentration}."
    ),
    "Beyond that, the bed that this underflow needs is taller than the vessel's {height}.": N_(
        "Beyond that, the compacted blanket that this return sludge needs is taller than the vessel's {height}."
    ),
    "Beyond that, the bed reaches the feedwell at {height}, and cannot stand in the upflow.": N_(
        "Beyond that, the compacted blanket reaches the feedwell at {height}, and cannot stand in the upflow."
    ),
    "Beyond that, the bed passes its limit of {height}.": N_(
        "Beyond that, the compacted blanket passes its limit of {height}."
    ),
    "Beyond {density}, the underflow would have to be denser than the packing limit, {concentration}.": N_(
        "Beyond {density}, the return sludge would have to be thicker than the packing limit, {concentration}."
    ),
    "Beyond {density}, the bed that this underflow needs is taller than the vessel's {height}.": N_(
        "Beyond {density}, the compacted blanket that this return sludge needs is taller than the vessel's {height}."
    ),
    "Beyond {density}, the bed reaches the feedwell at {height}, and cannot stand in the upflow.": N_(
        "Beyond {density}, the compacted blanket reaches the feedwell at {height}, and cannot stand in the upflow."
    ),
    "Beyond {density}, the bed passes its limit of {height}.": N_(
        "Beyond {density}, the compacted blanket passes its limit of {height}."
    ),
    "Any narrower, and the underflow would have to be denser than the packing limit, {concentration}.": N_(
        "Any narrower, and the return sludge would have to be thicker than the packing limit, {concentration}."
    ),
    "Any narrower, and the bed that this underflow needs is taller than the vessel's {height}.": N_(
        "Any narrower, and the compacted blanket that this return sludge needs is taller than the vessel's {height}."
    ),
    "Any narrower, and the bed reaches the feedwell at {height}, and cannot stand in the upflow.": N_(
        "Any narrower, and the compacted blanket reaches the feedwell at {height}, and cannot stand in the upflow."
    ),
    "Any narrower, and the bed passes its limit of {height}.": N_(
        "Any narrower, and the compacted blanket passes its limit of {height}."
    ),
    "At most {feed} at {density}, pumping {pump}, with no bed.": N_(
        "At most {feed} at {density}, pumping {pump}, with no compacted blanket."
    ),
    "At most {feed} at {density}, pumping {pump}, with the bed at {level}.": N_(
        "At most {feed} at {density}, pumping {pump}, with the compacted blanket at {level}."
    ),
    "At most {feed} at {density}, pumping {pump}, with the bed at {level}, above the feedwell.": N_(
        "At most {feed} at {density}, pumping {pump}, with the compacted blanket at {level}, above the feedwell."
    ),
    "At most {density} at {feed}, pumping {pump}, with no bed.": N_(
        "At most {density} at {feed}, pumping {pump}, with no compacted blanket."
    ),
    "At most {density} at {feed}, pumping {pump}, with the bed at {level}.": N_(
        "At most {density} at {feed}, pumping {pump}, with the compacted blanket at {level}."
    ),
    "At most {density} at {feed}, pumping {pump}, with the bed at {level}, above the feedwell.": N_(
        "At most {density} at {feed}, pumping {pump}, with the compacted blanket at {level}, above the feedwell."
    ),
    "Pump {pump} for {density} at {feed}, with no bed.": N_(
        "Pump {pump} for {density} at {feed}, with no compacted blanket."
    ),
    "Pump {pump} for {density} at {feed}, with the bed at {level}.": N_(
        "Pump {pump} for {density} at {feed}, with the compacted blanket at {level}."
    ),
    "Pump {pump} for {density} at {feed}, with the bed at {level}, above the feedwell.": N_(
        "Pump {pump} for {density} at {feed}, with the compacted blanket at {level}, above the feedwell."
    ),
    "The nearest is {density}, pumping {pump}, with no bed.": N_(
        "The nearest is {density}, pumping {pump}, with no compacted blanket."
    ),
    "The nearest is {density}, pumping {pump}, with the bed at {level}.": N_(
        "The nearest is {density}, pumping {pump}, with the compacted blanket at {level}."
    ),
    "The nearest is {density}, pumping {pump}, with the bed at {level}, above the feedwell.": N_(
        "The nearest is {density}, pumping {pump}, with the compacted blanket at {level}, above the feedwell."
    ),
    "A steady bed at {level} means {density} at {feed}, pumping {pump}.": N_(
        "A steady compacted blanket at {level} means {density} at {feed}, pumping {pump}."
    ),
    "No steady bed stands at {level} at {feed}.": N_("No steady compacted blanket stands at {level} at {feed}."),
    "That recovers {flow} more water than now.": N_("That sends {flow} more to the effluent than now."),
    "That recovers {flow} less water than now.": N_("That sends {flow} less to the effluent than now."),
    "The flocculant loop is in manual, since it would not hold this state.": N_(
        "The polymer loop is in manual, since it would not hold this state."
    ),
    "The flocculant loop's setpoint is moved to this state.": N_("The polymer loop's setpoint is moved to this state."),
    "The least slope and outlet give no cone that works: it needs a deeper bed or a wider outlet.": N_(
        "The least slope and outlet give no cone that works: it needs a deeper blanket or a wider outlet."
    ),
    "No bed": N_("No compaction"),
    "Bed at the feedwell": N_("Compacted blanket at the feedwell"),
    "Bed at the top": N_("Compacted blanket at the top"),
    "Bed at the feedwell at {feed}, pumping {pump}.": N_(
        "Compacted blanket at the feedwell at {feed}, pumping {pump}."
    ),
    "Bed at the top at {feed}, pumping {pump}.": N_("Compacted blanket at the top at {feed}, pumping {pump}."),
    "All the solids leave in the underflow, at {density}, below the gel point, so no bed forms.": N_(
        "All the solids leave in the return, at {density}, below the gel point, so no compacted blanket forms."
    ),
    "All the solids leave in the underflow, at {density}, and the material does not compress, so no bed forms.": N_(
        "All the solids leave in the return, at {density}, and the material does not compress, so no compacted "
        "blanket forms."
    ),
    "All the solids leave in the underflow, at {density}, with the bed at {level}.": N_(
        "All the solids leave in the return, at {density}, with the compacted blanket at {level}."
    ),
    "All the solids leave in the underflow, at {density}, with the bed at {level}, above the feedwell.": N_(
        "All the solids leave in the return, at {density}, with the compacted blanket at {level}, above the feedwell."
    ),
    (
        "Fines cloud the overflow to {fines}; the other solids leave in the underflow, at {density}, below the gel"
        " point, so no bed forms."
    ): N_(
        "Fines cloud the effluent to {fines}; the other solids leave in the return, at {density}, below the gel "
        "point, so no compacted blanket forms."
    ),
    (
        "Fines cloud the overflow to {fines}; the other solids leave in the underflow, at {density}, and the "
        "material does not compress, so no bed forms."
    ): N_(
        "Fines cloud the effluent to {fines}; the other solids leave in the return, at {density}, and the material"
        " does not compress, so no compacted blanket forms."
    ),
    (
        "Fines cloud the overflow to {fines}; the other solids leave in the underflow, at {density}, with the bed "
        "at {level}."
    ): N_(
        "Fines cloud the effluent to {fines}; the other solids leave in the return, at {density}, with the "
        "compacted blanket at {level}."
    ),
    (
        "Fines cloud the overflow to {fines}; the other solids leave in the underflow, at {density}, with the bed "
        "at {level}, above the feedwell."
    ): N_(
        "Fines cloud the effluent to {fines}; the other solids leave in the return, at {density}, with the "
        "compacted blanket at {level}, above the feedwell."
    ),
    "The flocculant loop holds its setpoint of {setpoint}.": N_("The polymer loop holds its setpoint of {setpoint}."),
    "The flocculant loop cannot hold its setpoint of {setpoint}.": N_(
        "The polymer loop cannot hold its setpoint of {setpoint}."
    ),
    "The overflow ends up carrying {overflow}, with {density} at the outlet.": N_(
        "The effluent ends up carrying {overflow}, with {density} at the outlet."
    ),
    "To hold the solids, raise the underflow to {pump} or cut the feed to {feed}.": N_(
        "To hold the solids, raise the return flow to {pump} or cut the feed to {feed}."
    ),
    "To hold the solids, raise the underflow to {pump}.": N_("To hold the solids, raise the return flow to {pump}."),
    "If the underflow returns to the feed and adds to its flow, no rate will do.": N_(
        "With a fixed influent, more return adds to the feed flow, so no return rate will do."
    ),
    "If the underflow returns to the feed and adds to its flow, it needs {pump}.": N_(
        "That return is for a fixed feed flow. With a fixed influent, more return adds to the feed, "
        "so the return must be {pump}."
    ),
}
