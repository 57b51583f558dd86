from sedcore.training.debrief import Debrief
from sedcore.training.drill import read_drill
from sedcore.training.scoring import try_out
from sedcore.training.shift import Shift

drill = read_drill("""
name = "Feed rises 30 %"
title = "Day shift"
briefing = "Keep the bed under 3.5 m."
plant = "tailings-steady"
duration = "8 h"
start = { pump_setpoint = "57 %w/w" }
faults = [{ kind = "feed-change", size = 1.3, earliest = "30 min", latest = "2 h" }]
marks = [{ kind = "hold", what = "bed_level < 3.5 m" }]
reference = [{ when = "feed_solids > 900 t/h", wait = "15 min", action = "pump", value = "1170 m3/h" }]
alarms = [{ when = "bed_level > 3.1 m", text = "Bed level high" }]
""")
assert [score.passed for score in try_out(drill, seed=1).values()] == [False, False, True]

shift = Shift(drill, seed=1).advance(150)  # ticks
shift.do("pump", "1200 m3/h")
for line in Debrief(shift.advance()).score().lines:
    print(line.asked, line.found, line.met)
