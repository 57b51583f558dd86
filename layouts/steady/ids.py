"""The ids of this feature's components. Scripts find them in `sedcore.ids.steady`."""

from ..shell.ids import Family, OpenerIds, PageIds, Part


class DutyIds(Family):
    """The text boxes of the Steady state page's form, by their keys."""

    feed_solids = Part("{}-feed_solids")
    underflow = Part("{}-underflow")
    height = Part("{}-height")


class SliderIds(Family):
    """The sliders under those boxes."""

    feed_solids = Part("{}-feed_solids-slider")
    underflow = Part("{}-underflow-slider")
    height = Part("{}-height-slider")


class QuestionIds(OpenerIds):
    """The card of one inverse question."""

    reply = Part("{}")


class DrawingIds(OpenerIds):
    """The card of one design."""

    chart = Part("{}")
    box = Part("{}-box")


class TaskIds(Family):
    """One task of the Design page. Its store `shown` follows the page's while the task is in view."""

    panel = Part("{}-task")
    shown = Part("{}-shown")
    answer = Part("{}-answer")


STATE_PAGE = PageIds("steady")
DUTY = DutyIds("steady")
SLIDERS = SliderIds("steady")
STATE_ANSWER = "steady-answer"
STATE_TILES = "steady-tiles"
STATE_WHAT_IF = OpenerIds("steady")
# Where the sliders and the operating chart's ring stand.
POSITIONS = "steady-positions"
FLUX = "steady-flux"
FLUX_HINT = "steady-flux-hint"
VESSEL = "steady-vessel"
PROFILES = "steady-profiles"
ASSUMPTION = "steady-notice"
OPERATING_CHART = "operating"
CHART_DATA = "steady-chart"
CHART_CHOICE = "chart-choice"
CHART_PROFILE = "chart-profile"
CHART_WHAT_IF = OpenerIds("chart")

CAPACITY_PAGE = PageIds("capacity")
CAPACITY_ANSWER = "capacity-answer"
CAPACITY_CHART = "capacity-chart"
ASK_PUMP = QuestionIds("ask-pump")
ASK_THROUGHPUT = QuestionIds("ask-throughput")
ASK_DENSITY = QuestionIds("ask-density")
ASK_BED = QuestionIds("ask-bed")

DESIGN_PAGE = PageIds("design")
TASK_SWITCH = "design-task"
SIZING = TaskIds("size")
SIZING_TABLE = "size-table"
CYLINDER = DrawingIds("size-cylinder")
CONE = DrawingIds("size-cone")
LEAST_VOLUME = DrawingIds("size-least_volume")
STATE_POINT = TaskIds("point")
POINT_TILES = "point-tiles"
POINT_CHART = "point-chart"
POINT_RUN = OpenerIds("point")

# The page of one unit out
UNITS_PAGE = PageIds("one-unit-out")
UNITS_ANSWER = "units-answer"
UNITS_OUTCOME = "units-outcome"
UNITS_TABLE = "units-table"
UNITS_REPORT = "units-report"
UNITS_FILE = "units-file"
