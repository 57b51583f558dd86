"""Each signal that a plant logs, with all that the reader and the replay know of it. Menus list them in this order."""

from ...language import N_
from .quantities import CONCENTRATION, DOSING, FLOW, LEVEL, PRESSURE, SOLIDS, TORQUE
from .role import Clue, Drives, Measures, Role, StandsFor

# untranslated: subjects of words.toml
_FEED = "feed influent mixed_liquor"
# untranslated: subjects of words.toml
_UNDER = "underflow return pump"
# untranslated: subjects of words.toml
_OTHER_STREAM = "overflow dilution flocculant recirculation waste water internal service"
# untranslated: subjects of words.toml
_NO_DENSITY = "speed torque overflow dilution flocculant water service"

# untranslated: clues name subjects of words.toml
_ROLES = (
    Role(
        "feed_flow",
        N_("Feed flow"),
        N_("feed flow"),
        FLOW,
        clues=(
            Clue((_FEED,), unless="dilution flocculant recirculation internal service", rank=70),
            Clue((_FEED, "speed"), unless=_OTHER_STREAM, raw=True, rank=70),
        ),
        replay=Drives(main=True),
        bulk_flow=True,
    ),
    Role(
        "feed_solids",
        N_("Feed solids"),
        N_("feed solids"),
        SOLIDS,
        clues=(
            Clue((_FEED, "solids"), unless="flocculant wet", rank=60),
            Clue((_FEED,), unless="dilution flocculant recirculation internal wet", rank=90),
        ),
        replay=Drives(main=True),
    ),
    Role(
        "feed_concentration",
        N_("Feed density"),
        N_("feed density"),
        CONCENTRATION,
        clues=(
            Clue((_FEED, "concentration"), unless="flocculant", rank=50),
            Clue((_FEED, "dilution"), unless="flocculant", raw=True, rank=50),
            Clue((_FEED, "solids"), unless="speed dilution flocculant recirculation internal", rank=80),
            Clue((_FEED,), unless="speed dilution flocculant recirculation internal other_part", rank=80),
        ),
        replay=Drives(main=True),
        weighted_by=("feed_flow",),
    ),
    Role(
        "underflow",
        N_("Underflow"),
        N_("underflow"),
        FLOW,
        clues=(
            Clue(("underflow return",), unless=f"concentration {_OTHER_STREAM}", rank=100),
            Clue(("pump",), unless=f"concentration sump {_OTHER_STREAM}", rank=100),
            Clue((_UNDER, "speed"), unless=_OTHER_STREAM, raw=True, rank=100),
        ),
        replay=Drives(main=True),
    ),
    Role(
        "flocculant",
        N_("Flocculant"),
        N_("flocculant"),
        DOSING,
        clues=(
            Clue(("polymer",), unless="water dilution concentration", rank=10),
            Clue(("flocculant",), unless="water dilution concentration other_reagent", rank=10),
            Clue(("polymer", "speed"), raw=True, rank=10),
            Clue(("flocculant", "speed"), unless="other_reagent", raw=True, rank=10),
        ),
        replay=Drives(),
    ),
    Role(
        "underflow_concentration",
        N_("Underflow density"),
        N_("underflow density"),
        CONCENTRATION,
        clues=(
            Clue(("underflow", "dilution"), raw=True, rank=120),
            Clue((_UNDER, "concentration solids"), unless=_NO_DENSITY, rank=120),
            Clue((_UNDER,), unless=f"{_NO_DENSITY} other_part", rank=120),
            Clue(("waste recirculation", "concentration solids"), unless="water internal", rank=120),
        ),
        replay=Measures("underflow_concentration", tolerance=0.05),
        weighted_by=("underflow", "return_flow"),
        has_target=True,
    ),
    Role(
        "bed_level",
        N_("Bed level"),
        N_("bed level"),
        LEVEL,
        clues=(
            Clue(("bed",), unless="pressure solids rake_height", rank=170),
            Clue(("bed",), unless="pressure concentration solids rake_height", raw=True, rank=170),
        ),
        replay=Measures("bed_level_m", tolerance=0.05),
        has_target=True,
    ),
    Role(
        "interface_level",
        N_("Interface level"),
        N_("interface level"),
        LEVEL,
        clues=(
            Clue(("interface",), unless="pressure depth", rank=160),
            Clue(("interface",), unless="pressure concentration solids", raw=True, rank=160),
        ),
        replay=Measures("interface_level_m", tolerance=0.05),
        has_target=True,
    ),
    Role(
        "bed_pressure",
        N_("Bed pressure"),
        N_("bed pressure"),
        PRESSURE,
        clues=(Clue(("bed",), rank=130), Clue(("bottom", "pressure"), unless="pump", rank=130)),
        replay=Measures("bed_pressure_pa", tolerance=0.1),
        optional=True,
        extra=True,
    ),
    Role(
        "rake_torque",
        N_("Rake torque"),
        N_("rake torque"),
        TORQUE,
        clues=(Clue(("torque",), unless="pump", rank=140),),
        replay=Measures(remark=N_("The rake torque is drawn, but not modelled: the model has no rake.")),
        optional=True,
        extra=True,
    ),
    Role(
        "overflow_concentration",
        N_("Overflow solids"),
        N_("overflow solids"),
        CONCENTRATION,
        clues=(Clue(("overflow", "concentration solids"), rank=110),),
        replay=Measures(
            "overflow_concentration",
            remark=N_(
                "The overflow solids count in the balance and are drawn, but not fitted: "
                "the model shows an overload, and does not predict how clear the overflow is."
            ),
        ),
        optional=True,
        extra=True,
    ),
    Role(
        "recirculation",
        N_("Recirculation"),
        N_("recirculation"),
        FLOW,
        clues=(
            Clue(("recirculation",), unless="concentration water internal mixed_liquor", rank=30),
            Clue(("recirculation", "speed"), unless="water internal mixed_liquor", raw=True, rank=30),
        ),
        replay=Drives(),
        optional=True,
    ),
    Role(
        "dilution_water",
        N_("Dilution water"),
        N_("dilution water"),
        FLOW,
        clues=(Clue(("dilution",), unless="flocculant", rank=20),),
        replay=Drives(),
        optional=True,
    ),
    # These two have no clues: a feed or an underflow becomes one by the columns beside it, in the reader's guessing.py.
    Role("influent", N_("Influent"), N_("influent"), FLOW, replay=Drives(main=True), optional=True, bulk_flow=True),
    Role(
        "return_flow", N_("Return sludge flow"), N_("return sludge flow"), FLOW, replay=Drives(main=True), optional=True
    ),
    Role(
        "waste",
        N_("Waste sludge flow"),
        N_("waste sludge flow"),
        FLOW,
        clues=(
            Clue(("waste",), unless="concentration water", rank=40),
            Clue(("waste", "speed"), unless="water", raw=True, rank=40),
        ),
        replay=Drives(),
        optional=True,
    ),
    Role(
        "blanket_depth",
        N_("Blanket depth"),
        N_("blanket depth"),
        LEVEL,
        clues=(Clue(("interface", "depth from_surface from_floor"), rank=150), Clue(("sludge", "depth"), rank=180)),
        replay=StandsFor("interface_level"),
        is_depth=True,
        optional=True,
        extra=True,
        has_target=True,
    ),
)
PLANT_ROLES = {role.key: role for role in _ROLES}

_DRIVING = {role.key: role.replay for role in _ROLES if isinstance(role.replay, Drives)}
MAIN_INPUTS = tuple(key for key, drives in _DRIVING.items() if drives.main)
INPUTS = (*MAIN_INPUTS, *(key for key in _DRIVING if key not in MAIN_INPUTS))

_MEASURING = {role.key: role.replay for role in _ROLES if isinstance(role.replay, Measures)}
# In the order of a replay's charts: those that are scored, then the others that have a trend, then the rest.
READINGS = dict(sorted(_MEASURING.items(), key=lambda entry: (not entry[1].scored, not entry[1].trend)))
MEASUREMENTS = {key: measures for key, measures in READINGS.items() if measures.scored}
SHOWN = {key: measures for key, measures in READINGS.items() if not measures.scored}
