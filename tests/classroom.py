"""The shipped drills, and a class to take them."""

from types import SimpleNamespace

from sedcore.files.scenario_file import read_document, write_document
from sedcore.service.storage.database import open_database
from sedcore.service.training.attempts import Attempts
from sedcore.service.training.classes import Classes
from sedcore.training.drill import read_drill, shipped_drills
from sedcore.training.shift import Shift

TEXTS = shipped_drills()
SURGE, TRIP, DOSING, CLAY, _, FROZEN, START_UP, STORM, *_ = TEXTS.values()


def changed(text, **keys):
    return write_document(read_document(text) | keys)


def shift_with(fault, seed=1):
    """The usual shift, with this fault alone from tick 10."""
    return Shift(read_drill(changed(SURGE, faults=[fault | {"earliest": "10 min"}])), seed)


def metric(shift, kind, values):
    return shift.drill.display().show(kind, values)


def start_school(folder):
    """A class on the surge drill, with Kim in it, and a wall clock that the test moves."""
    school = SimpleNamespace(engine=open_database(folder), now=1000.0)
    school.classes = Classes(school.engine)
    school.restart = lambda: Attempts(school.engine, lambda: school.now)
    school.attempts = school.restart()
    school.group = school.classes.start("teacher", "Nights", SURGE)
    school.attempts.join("kim", school.group, "Kim")

    def poll(*command, after=0.0, who="kim"):
        school.now += after
        with school.attempts.seat(who) as seat:
            if command:
                seat.command(*command, *[""] * (2 - len(command)))
        return seat

    school.poll = poll
    return school
