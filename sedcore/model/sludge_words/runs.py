"""A sludge's wording of the messages about runs, their trends and studies."""

from ...language import N_

# untranslated: each key is a message that is marked where it is used
WORDING = {
    "Bed level: {problem}": N_("Compacted level: {problem}"),
    "The bed is compacted solids; the interface is the top of the cloud.": N_(
        "The blanket level is the top of the sludge. Its compacted part is thicker than the gel point."
    ),
    "The rake load is an index from the bed's stress, 1 in normal running. It is not a torque.": N_(
        "The rake load is an index from the blanket's stress, 1 in normal running. It is not a torque."
    ),
    (
        "Loading and rise rate are per area of the widest cross-section. "
        "Over 100 % of the water is recovered while a growing bed pushes the vessel's own water out."
    ): N_(
        "Loading and overflow rate are per area of the widest cross-section. "
        "The share to effluent passes 100 % while a growing blanket pushes the vessel's own water out."
    ),
    "Darker is thicker; the bed lies under the gel point. Click to move the cursor.": N_(
        "Darker is thicker; the compacted blanket lies under the gel point. Click to move the cursor."
    ),
    "today's bed level": N_("today's compacted level"),
    "Bed level": N_("Compacted level"),
    "Underflow pump": N_("Return pump"),
    "Final underflow": N_("Final return solids"),
    "Mean underflow": N_("Mean return solids"),
    "Final bed level": N_("Final compacted level"),
    "Mean bed level": N_("Mean compacted level"),
    "Final interface level": N_("Final blanket level"),
    "Mean interface level": N_("Mean blanket level"),
    "Bed reaches the feed at": N_("Compacted blanket reaches the feed at"),
    "Solids overflow at": N_("Solids escape at"),
    "Highest bed level": N_("Highest compacted level"),
    "Highest interface level": N_("Highest blanket level"),
    "Thinnest underflow": N_("Thinnest return sludge"),
    "Highest overflow solids": N_("Highest effluent solids"),
    "Final water recovered": N_("Final share to effluent"),
    "Highest bed pressure": N_("Highest blanket pressure"),
    "Bed level: this is above the top of the vessel, {top}.": N_(
        "Compacted blanket: this is above the top of the vessel, {top}."
    ),
    "Bed level: no steady bed stands at {level} with this feed.": N_(
        "Compacted level: no blanket stands steadily at {level} with this feed."
    ),
    "Darker is thicker; the bed lies under the gel point.": N_(
        "Darker is thicker; the compacted blanket lies under the gel point."
    ),
    "Discharged in the underflow": N_("Drawn off as return and waste"),
    "bed level": N_("compacted level"),
    "Interface level": N_("Blanket level"),
    "interface level": N_("blanket level"),
    "Bed pressure": N_("Blanket pressure"),
    "bed pressure": N_("blanket pressure"),
    "Overflow solids": N_("Effluent solids"),
    "overflow solids": N_("effluent solids"),
    "the underflow": N_("the return sludge"),
    "the overflow": N_("the effluent"),
    "the bed level": N_("the compacted blanket"),
    "the interface level": N_("the blanket"),
    "Rise rate": N_("Overflow rate"),
    "Water recovered": N_("Water to effluent"),
    "the bed pressure": N_("the blanket pressure"),
    "Solids are fed at a feed density of zero, since the row that sets it never started.": N_(
        "Solids are fed at an MLSS of zero, since the row that sets it never started."
    ),
    "Row {row} puts the flocculant loop in manual at {time}.": N_(
        "Row {row} puts the polymer loop in manual at {time}."
    ),
    "It sets the underflow by hand; to keep the loop on, give the row the mode auto.": N_(
        "It sets the return flow by hand; to keep the loop on, give the row the mode auto."
    ),
    "It sets the flocculant by hand; to keep the loop on, give the row the mode auto.": N_(
        "It sets the polymer by hand; to keep the loop on, give the row the mode auto."
    ),
    (
        "The underflow exceeds the feed from {spells}. The vessel is taken to stay full on {volume} m³ ({gallons} "
        "gal) of clear make-up water."
    ): N_(
        "The return exceeds the feed flow from {spells}. The vessel is taken to stay full on {volume} m³ "
        "({gallons} gal) of clear make-up water."
    ),
    "The bed is never more than {cells} cells deep, so it is not resolved. Use more cells.": N_(
        "The compacted blanket is never more than {cells} cells deep, so it is not resolved. Use more cells."
    ),
    "the bed reaches the top": N_("the compacted blanket reaches the top"),
    "the bed reaches the top at {time}": N_("the compacted blanket reaches the top at {time}"),
    "the bed is at the top from the start": N_("the compacted blanket is at the top from the start"),
    "the bed reaches the feedwell": N_("the compacted blanket reaches the feedwell"),
    "the bed reaches the feedwell at {time}": N_("the compacted blanket reaches the feedwell at {time}"),
    "the bed is at the feedwell from the start": N_("the compacted blanket is at the feedwell from the start"),
    "solids overflow": N_("solids escape in the effluent"),
    "solids overflow at {time}": N_("solids escape in the effluent at {time}"),
    "solids overflow from the start": N_("solids escape in the effluent from the start"),
    "the bed is pumped out": N_("the compacted blanket is pumped out"),
    "the bed is pumped out at {time}": N_("the compacted blanket is pumped out at {time}"),
    "the bed is pumped out from the start": N_("the compacted blanket is pumped out from the start"),
    "the underflow is thinner than the feed": N_("the return sludge is thinner than the feed"),
    "the underflow is thinner than the feed at {time}": N_("the return sludge is thinner than the feed at {time}"),
    "the underflow is thinner than the feed from the start": N_(
        "the return sludge is thinner than the feed from the start"
    ),
    "Bed reaches the feedwell at": N_("Compacted blanket reaches the feedwell at"),
    "Bed reaches the top at": N_("Compacted blanket reaches the top at"),
    "No limits are set, so the test is no solids overflow and the bed under the feedwell.": N_(
        "No limits are set, so the test is that no solids escape and the compacted blanket stays under the feedwell."
    ),
    "no solids overflow": N_("no solids escape"),
    "the bed under the feedwell": N_("the compacted blanket under the feedwell"),
    "the bed under the top": N_("the compacted blanket under the top"),
    "After {time} the underflow is {concentration}.": N_("After {time} the return sludge is {concentration}."),
    "After {time} the underflow is {concentration}, with the bed at {level}.": N_(
        "After {time} the return sludge is {concentration}, with the compacted blanket at {level}."
    ),
    "After {time} the pump is in its timer's pause and the outlet is at {concentration}, with the bed at {level}.": N_(
        "After {time} the pump is in its timer's pause and the outlet is at {concentration}, with the compacted "
        "blanket at {level}."
    ),
    "After {time} the pump is off and the outlet is at {concentration}, with the bed at {level}.": N_(
        "After {time} the pump is off and the outlet is at {concentration}, with the compacted blanket at {level}."
    ),
    "no compacted bed forms": N_("no compacted blanket forms"),
    "the bed peaks at {level}": N_("the compacted blanket peaks at {level}"),
    "the bed ends at {level} and is still rising": N_("the compacted blanket ends at {level} and is still rising"),
    "The interface goes from {start} to {end} in {time}.": N_("The blanket goes from {start} to {end} in {time}."),
    "Before the change can act, the bed reaches the feedwell at {time}.": N_(
        "Before the change can act, the compacted blanket reaches the feedwell at {time}."
    ),
    "As it stands, the bed reaches the feedwell at {time}.": N_(
        "As it stands, the compacted blanket reaches the feedwell at {time}."
    ),
    "Before the change can act, solids overflow at {time}.": N_("Before the change can act, solids escape at {time}."),
    "As it stands, solids overflow at {time}.": N_("As it stands, solids escape at {time}."),
    "Before the change can act, the bed reaches the top at {time}.": N_(
        "Before the change can act, the compacted blanket reaches the top at {time}."
    ),
    "As it stands, the bed reaches the top at {time}.": N_(
        "As it stands, the compacted blanket reaches the top at {time}."
    ),
    "In {count} of those that stay inside, the bed is pumped out.": N_(
        "In {count} of those that stay inside, the compacted blanket is pumped out."
    ),
    "In {count} of those that stay inside, the underflow is thinner than the feed.": N_(
        "In {count} of those that stay inside, the return sludge is thinner than the feed."
    ),
    "{plant}: {upset} from a bed of {level}": N_("{plant}: {upset} from a compacted blanket of {level}"),
}
