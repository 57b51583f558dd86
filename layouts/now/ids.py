"""The ids of this feature's components."""

from ..shell.ids import IncidentIds, JobIds, OpenerIds, PageIds

NOW_PAGE = PageIds("now")
PLANT = "now-plant"
UNIT = "now-unit"
MOVE = "now-move"
TICK = "now-tick"
STORED = "now-stored"
INVITATION = "now-invitation"
SHOW_SIMULATED = "now-show-simulated"
SCREEN = "now-screen"
AGE = "now-age"
ANSWER = "now-answer"
ESTIMATE = "now-estimate"
CHART = "now-chart"
VESSEL = "now-vessel"
READINGS = "now-readings"
FLOWS = "now-flows"
ADVISING = "now-advising"
MOVE_ANSWER = "now-move-answer"
ADVISE = "now-advise"
ADVICE = "now-advice"
ADVICE_JOB = JobIds("now-plan")
REMARKS = "now-remarks"
SCORES = "now-scores"
HANDOVER = "now-handover"
HANDOVER_FILE = "now-handover-file"
OPENER = OpenerIds("now-state")
INCIDENT = IncidentIds("now-drill")
INCIDENT_MOMENT = "now-drill-moment"
ROUND = "now-round"
ROUND_FIELDS = "now-round-fields"
ROUND_TIME = "now-round-time"
ROUND_VALUE = "now-round-value"
ROUND_SUBJECT = "now-round-subject"
ROUND_ADD = "now-round-add"
ROUND_MESSAGE = "now-round-message"

FOLLOWED_PAGE = PageIds("followed")
FOLLOW = "followed-add"
CHOSEN = "followed-plant"
OF_CHOSEN = "followed-chosen"
UPDATE = "followed-update"
STOP = "followed-stop"
SOURCES = "followed-sources"
TAKE = "followed-take"
MESSAGE = "followed-message"
