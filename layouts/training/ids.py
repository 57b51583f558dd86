"""The ids of this feature's components. Scripts find them in `sedcore.ids.training`."""

from ..shell.ids import Family, FieldIds, JobIds, LineIds, PageIds, Part


class DebriefIds(Family):
    """Named by whose page it is on."""

    box = Part("{}-debrief")
    answer = Part("{}-answer")
    score = Part("{}-score")
    truth = Part("{}-truth")
    responses = Part("{}-responses")
    iso = Part("{}-iso")
    events = Part("{}-events")
    reference = Part("{}-reference")
    planner = Part("{}-planner")
    # The name of the job that finds the planner's response.
    planning = Part("{}-planning")


class TableIds(Family):
    """Named by the drill's key for the table."""

    grid = Part("drill-{}")
    problems = Part("drill-{}-problems")
    add = Part("drill-{}-add")


# The trainee's page.
TRAINEE_PAGE = PageIds("training")
TRAINEE_LINE = LineIds("trainee")
TRAINEE_DEBRIEF = DebriefIds("trainee")
TRAINEE_NAME = FieldIds("trainee-name")
CHOOSE = "trainee-choose"
CONSOLE = "trainee-console"
STAGE = "trainee-stage"
TRAINEE_MESSAGE = "trainee-message"
NEXT_DRILL = "trainee-next"
OFFER = "trainee-offer"
JOIN_CODE = "trainee-code"
JOINING_AS = "trainee-joining-as"
DRILL_CARDS = "trainee-drills"
HISTORY = "trainee-history"
MIMIC = "trainee-mimic"
TRENDS = "trainee-trends"
ALARMS = "trainee-alarms"
SAMPLES = "trainee-samples"
LOG = "trainee-log"
DIAGNOSIS = "trainee-diagnose"
REWIND = "trainee-rewind"

# The instructor's station.
INSTRUCTOR_PAGE = PageIds("instructor")
CLASS_LINE = LineIds("class")
INSTRUCTOR_DEBRIEF = DebriefIds("instructor")
INSTRUCTOR_TAB = "instructor-tab"
STATION = "instructor-station"
CLASS_NAME = "class-name"
FIRST_DRILL = "class-drill"
START_CLASS = "class-start"
CHOSEN_CLASS = "class-chosen"
KEPT_CLASS = "class-kept"
CLASS_MESSAGE = "class-message"
NO_CLASS = "class-none"
RUNNING_CLASS = "class-running"
CLASS_ANSWER = "class-answer"
CLASS_CODE = "class-code"
FREEZE = "class-freeze"
CLOSE_CLASS = "class-close"
EXPORT = "class-export"
RECORDS_FILE = "class-download"
DELETE_CLASS = "class-delete"
CLASS_TABLE = "class-table"
CLASS_PROGRESS = "class-progress"
FOLLOWING_DRILL = "class-next"
SET_DRILL = "class-set"
SET_DONE = "class-set-done"
INJECT_KIND = "inject-kind"
INJECT_SIZE = "inject-size"
INJECT_SIZE_TITLE = "inject-meaning"
INJECT_LASTS = "inject-lasts"
INJECT_TARGET = "inject-target"
INJECT = "class-inject"
INJECT_DONE = "inject-done"
DEBRIEFED = "class-debriefed"
GUIDE = "class-guide"
GUIDE_BOX = "class-guide-box"

# The standard drills on a site's plant.
OWN_PLANT = "instructor-plant"
SITE_PLANT = "site-drills-plant"
SITE_UNIT = "site-drills-unit"
SITE_UNIT_BOX = "site-drills-unit-box"
MAKE_DRILLS = "site-drills-make"
SITE_DRILLS = JobIds("site-drills")
SITE_OUTCOME = "site-drills-outcome"

# The drill editor.
DRILL_LINE = LineIds("drill")
TRIAL = JobIds("drill-trial")
FAULTS_TABLE = TableIds("faults")
MARKS_TABLE = TableIds("marks")
REFERENCE_TABLE = TableIds("reference")
ALARMS_TABLE = TableIds("alarms")
DRILL_EDITOR = "instructor-editor"
DRILL_SOURCE = "drill-source"
OPEN_DRILL = "drill-open"
DELETE_DRILL = "drill-delete"
DOWNLOAD_DRILL = "drill-download"
DRILL_FILE = "drill-file"
TRY_DRILL = "drill-try"
SAVE_DRILL = "drill-save"
DRILL_SAVED = "drill-saved"
DRILL_VERDICT = "drill-verdict"
DRILL_STATUS = "drill-status"
DRILL_UNSAVED = "drill-unsaved"
TRIAL_RESULT = "drill-trial"
DRILL_FORM = "drill-form"
DRILL_PLANT = "drill-plant"


def trainee_field(key: str) -> str:
    """The box for an action's value, which is also where a problem with that key shows."""
    return f"{TRAINEE_LINE.name}-{key}"


def drill_field(key: str) -> str:
    """The box for one of a draft's fields."""
    return f"{DRILL_LINE.name}-{key}"
