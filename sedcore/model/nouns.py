"""What a scenario's keys are called in lists and messages. Row keys have their nouns where they are declared."""

from ..language import N_, gettext
from .operating.row import ROW_KEYS

_NOT_THEIR_KEYS = {"duration": N_("run for"), "initial": N_("start from"), "label": N_("material label")}
# Listed only so that they are extracted for translators; a law's symbols are not.
_OWN_WORDS = (
    *(N_("material"), N_("vessel"), N_("operation"), N_("control"), N_("name"), N_("description"), N_("source")),
    *(N_("label"), N_("velocity"), N_("stress"), N_("duration"), N_("initial"), N_("schedule"), N_("underflow")),
    N_("pump"),
    *(N_("settling"), N_("compression"), N_("law"), N_("solids density"), N_("liquid density"), N_("gel point")),
    *(N_("dose response"), N_("dose"), N_("factor"), N_("points"), N_("concentration"), N_("unit")),
    *(N_("tank"), N_("profile"), N_("height"), N_("diameter"), N_("area"), N_("feed height"), N_("wall height")),
    *(N_("floor slope"), N_("outlet diameter"), N_("feedwell depth")),
    *(N_("report every"), N_("interface threshold"), N_("rake reference")),
    *(N_("tick"), N_("measure"), N_("setpoint"), N_("mode"), N_("gain"), N_("integral time"), N_("normal")),
    *(N_("minimum"), N_("maximum"), N_("rate limit"), N_("feed forward")),
    *(N_("limits"), N_("max bed level"), N_("max interface level"), N_("max inventory"), N_("max bed pressure")),
    *(N_("min underflow concentration"), N_("max underflow concentration"), N_("max overflow concentration")),
    *(
        N_("equipment"),
        N_("non settling share"),
        N_("dilution"),
        N_("flow"),
        N_("yield stress"),
        N_("max yield stress"),
    ),
    *(N_("rake"), N_("reading"), N_("torque"), N_("idle torque"), N_("max torque"), N_("underflow concentration")),
    *(N_("gauges"), N_("datum"), N_("span"), N_("water"), N_("measured")),
    *(N_("units"), N_("basin"), N_("volume"), N_("min basin concentration"), N_("max basin concentration")),
    *(N_("max daily overflow concentration"), N_("max weekly overflow concentration")),
    *(N_("prices"), N_("currency"), N_("pumping"), N_("solids lost"), N_("not treated"), N_("running time")),
    *(N_("max rake load"), N_("solver"), N_("scheme"), N_("cells"), N_("tolerance"), N_("time step")),
)
LOOP_NOUNS = {"pump": N_("pump loop"), "flocculant": N_("flocculant loop")}


def noun_of(key: str) -> str:
    if key in ROW_KEYS:
        return gettext(ROW_KEYS[key].noun)
    return gettext(_NOT_THEIR_KEYS[key]) if key in _NOT_THEIR_KEYS else words_of(key)


def words_of(key: str) -> str:
    return gettext(key.replace("_", " "))
