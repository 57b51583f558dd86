"""The ids of this feature's components. Scripts find them in `sedcore.ids.simulate`."""

from ..shell.ids import Family, JobIds, OpenerIds, PageIds, Part


class AxisIds(Family):
    """One input of a sweep, and its range."""

    input = Part("{}-input")
    range = Part("{}-range")
    start = Part("{}-from")
    stop = Part("{}-to")
    count = Part("{}-count")
    typed = Part("{}-typed")


# The Simulate page
STALE_NOTE = "run-stale"
VERDICT = "verdict"
RESULTS = "results"
TILES = "tiles"
PLAY = "play"
CURSOR = "cursor"
CURSOR_TIME = "cursor-time"
CURSOR_PLACE = "cursor-place"
ISO = "iso"
ISO_VIEW = "iso-view"
ISO_HINT = "iso-hint"
ISO_TOOLS = "iso-tools"
LEVELS = "levels"
LEVELS_PROBLEM = "levels-problem"
VESSEL = "vessel"
VESSEL_UNIT = "vessel-unit"
PROFILE = "profile"
TRENDS = "trends"
TREND_VIEW = "trend-view"
TRENDS_HINT = "trends-hint"
FLUX = "flux"
FLUX_VERDICT = "flux-verdict"
FLUX_HINT = "flux-hint"
RUN_FACTS = "run-facts"
TRENDS_CARD = "trends-card"
PIN = "pin-baseline"
BASELINE = "baseline"
BASELINE_NAME = "baseline-name"
CHANGES = "baseline-changes"

# What if
WHAT_IF = "what-if"
WHAT_IF_JOB = JobIds("what-if")
WHAT_IF_FROM = "what-if-from"
WHAT_IF_BED = "what-if-bed"
WHAT_IF_BED_UNIT = "what-if-bed-unit"
WHAT_IF_BED_TYPED_IN = "what-if-bed-typed-in"
WHAT_IF_DRAFT = "what-if-draft"

# This run
DOWNLOAD_REPORT = "download-report"
DOWNLOAD_WORKBOOK = "download-workbook"
DOWNLOAD_TRENDS = "download-trends"
DOWNLOAD_PROFILES = "download-profiles"
RUN_FILE = "run-file"
RUN_FILE_REQUEST = "run-file-request"
CHECK_ACCURACY = "check-accuracy"
ACCURACY = "accuracy"
CHECKED_ACCURACY = "checked-accuracy"
ACCURACY_JOB = JobIds("accuracy")

# The Compare page
COMPARE_PAGE = PageIds("compare")
COMPARE_ANSWER = "compare-answer"
COMPARE_RUNS = "compare-runs"
COMPARE_BODY = "compare-body"
COMPARE_TRENDS = "compare-trends"
COMPARE_VIEW = "compare-view"
COMPARE_FIGURES = "compare-figures"
COMPARE_PROFILES = "compare-profiles"
COMPARE_TIME = "compare-time"
COMPARE_INPUTS = "compare-inputs"
COMPARE_WORTH = "compare-worth"
COMPARE_REPORT = "compare-report"
COMPARE_FILE = "compare-file"
COMPARE_TICKED = "compare-ticked"
COMPARE_SUBJECT = "compare-subject"

# The Study page
STUDY_PAGE = PageIds("study")
STUDY_LIMITS = "study-limits"
FIND_JOB = JobIds("find")
FIND_OPENER = OpenerIds("find")
FIND_OPENER_BOX = "find-opener"
FIND_LEVER = "find-lever"
FIND_QUESTION = "find-asked"
FIND_ANSWER = "find-answer"
SWEEP_JOB = JobIds("sweep")
SWEEP_OPENER = OpenerIds("sweep")
FIRST_AXIS = AxisIds("sweep-x")
SECOND_AXIS = AxisIds("sweep-y")
SWEEP_QUESTION = "sweep-asked"
SWEEP_ANSWER = "sweep-answer"
SWEEP_OUTCOME = "sweep-outcome"
SWEEP_FIGURE = "sweep-figure"
SWEEP_VIEW = "sweep-view"
SWEEP_VIEW_BOX = "sweep-views"
SWEEP_CHART = "sweep-chart"
SWEEP_CHOSEN = "sweep-chosen"
SWEEP_DOWNLOAD = "sweep-download"
SWEEP_FILE = "sweep-file"

# The Plan page
PLAN_PAGE = PageIds("plan")
PLAN_JOB = JobIds("plan")
PLAN_OPENER = OpenerIds("plan")
PLAN_GOAL = "plan-goal"
PLAN_LIMITS = "plan-limits"
PLAN_QUESTION = "plan-asked"
PLAN_ANSWER = "plan-answer"
PLAN_OUTCOME = "plan-outcome"
PLAN_STEPS = "plan-steps"
PLAN_NOTES = "plan-notes"
PLAN_CHART = "plan-chart"
PLAN_PRINT = "plan-print"
PLAN_FILE = "plan-file"
