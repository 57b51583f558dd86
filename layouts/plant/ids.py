"""The ids of this feature's components. Scripts find them in `sedcore.ids.plant`."""

from ..shell.ids import FieldIds, IncidentIds, JobIds, LineIds, PageIds, Part


class CalibrationIds(JobIds):
    """Of a job that is started from a plan, and gives a material."""

    plan = Part("{}-plan")
    start = Part("{}-start")
    outcome = Part("{}-outcome")
    stale = Part("{}-stale")
    answer = Part("{}-answer")
    results = Part("{}-results")
    form = Part("{}-form")
    material = Part("{}-material")
    material_tools = Part("{}-keep")
    material_name = Part("{}-name")
    use = Part("{}-use")
    save = Part("{}-save")
    saved = Part("{}-saved")


# Set-up. assets/plant/site.js fills the parts of the form.
SITE_PAGE = PageIds("set-up")
SITE_EDITS = LineIds("site-edit")
SITE_JOB = JobIds("site")
SITE_INPUTS = "site-inputs"
SITE_OFFER = "site-offer"
SITE_OFFER_TEXT = "site-offer-text"
SITE_SOLIDS = "site-solids"
SITE_TANK = "site-tank"
SITE_PICTURE = "site-picture"
SITE_READINGS = "site-readings"
SITE_TESTS = "site-tests"
SITE_TESTS_COUNT = "site-tests-count"
SITE_CYLINDERS = "site-cylinders"
SITE_CYLINDERS_COUNT = "site-cylinders-count"
SITE_EXPORT = "site-export"
SITE_EQUIPMENT = "site-equipment"
SITE_MESSAGE = "site-message"
SITE_NOTE = "site-note"
SITE_UNDO = "site-undo"
SITE_OUTCOME = "site-outcome"
SITE_STALE = "site-stale"
SITE_WELCOME = "site-welcome"
SITE_RESULTS = "site-results"
SITE_ANSWER = "site-answer"
SITE_TOOLS = "site-tools"
SITE_EVIDENCE = "site-evidence"
SITE_UNITS = "site-units"
# The job and the units that the question is about, and then the plant that answers it.
SITE_ASKED = "site-asked"
SITE_PLANT = "site-plant"

# Lab tests
LAB_PAGE = PageIds("lab")
LAB = CalibrationIds("lab")
SOLIDS_DENSITY = FieldIds("lab-solids_density")
LIQUID_DENSITY = FieldIds("lab-liquid_density")
LAW = "lab-law"
STRESS_LAW = "lab-stress-law"
STRESS_LAW_BOX = "lab-stress-law-box"
TEST_DETAILS = "lab-details"
TESTS_PROBLEM = "lab-problem"
FIT_CHART = "lab-fit"
LAWS_CHART = "lab-laws"
DOSES_CHART = "lab-doses"
DOSES_BOX = "lab-doses-box"
PARAMETERS = "lab-parameters"
TARGET = "lab-target"
TARGET_PROBLEM = "lab-target-problem"
UNIT_AREAS = "lab-areas"
UNIT_AREAS_NOTE = "lab-areas-note"

# The material library
MATERIALS_PAGE = PageIds("materials")
MATERIAL_LIBRARY = "material-library"
MATERIAL_REMOVAL = "material-removal"

# Plant data
PLANT_DATA_PAGE = PageIds("plant-data")
REPLAY = CalibrationIds("replay")
QUALITY = "replay-quality"
QUALITY_BOX = "replay-quality-box"
# The export and the draft, once they are known to go together.
BASIS = "replay-basis"
METER = "replay-meter"
FACTORS = "replay-factors"
FIT_SHARE = FieldIds("replay-share")
STORY = "replay-story"
REPLAY_CHART = "replay-chart"
SCORES = "replay-scores"
SCORES_BOX = "replay-scores-box"
SAVER_BOX = "replay-saver"
DOWNLOAD = "replay-download"
COMPARISON_FILE = "replay-file"
WHAT_IF = JobIds("replay-branch")
WHAT_IF_MOMENT = FieldIds("replay-branch-moment")
WHAT_IF_PUMP = FieldIds("replay-branch-pump")
WHAT_IF_PUMP_TYPED_IN = "replay-branch-pump-typed-in"
WHAT_IF_FLOWS = "replay-branch-flows"
WHAT_IF_START = "replay-branch-start"
WHAT_IF_DRAFT = "replay-branch-draft"
INCIDENT = IncidentIds("replay-drill")


def detail_of_test(test: object, detail: object) -> dict[str, object]:
    """The text box of one detail of one cylinder test. Either may be a wildcard."""
    return {"lab-test": test, "detail": detail}
