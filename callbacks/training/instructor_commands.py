"""What the buttons of the instructor's station ask for. A command holds the fields as they were at the click."""

import re
from dataclasses import dataclass
from typing import Any

from sedcore import InputError
from sedcore.language import gettext, paragraph
from sedcore.service.tasks.drill_trials import pass_warning
from sedcore.service.training.attempts import Attempts
from sedcore.service.training.class_export import records_csv
from sedcore.service.training.class_records import numbered
from sedcore.service.training.classes import Class, Classes
from sedcore.service.training.drills import Drills
from sedcore.training.drill import read_drill
from sedcore.training.faults import FAULTS, Fault
from sedcore.training.text.events import fault_text

from ..shell.browser import owner
from ..shell.once_only import Outcome

EVERYONE = "all"


@dataclass(frozen=True)
class Station:
    classes: Classes
    attempts: Attempts
    drills: Drills
    units: str

    def obey(self, request: dict[str, Any]) -> Outcome:
        """Gives any of: a `notice`, the class that was `started`, a `file`, and `problems` by field."""
        try:
            return self._do(str(request["command"]), request.get("class"), request.get("typed") or {})
        except InputError as error:
            return {"problems": {str((*problem.place, "")[0]): problem.message for problem in error.problems}}

    def _do(self, name: str, class_id: str | None, typed: dict[str, str]) -> Outcome:
        if name == "start":
            drill = self.drills.text(typed.get("drill"))
            started = self.classes.start(owner(), typed.get("name"), drill)
            return {"started": started.id, "notice": pass_warning(drill, self.units)}
        group = self.classes.get(owner(), class_id)
        match name:
            case "freeze" | "unfreeze":
                self.classes.freeze(owner(), group.id, name == "freeze")
            case "close" | "reopen":
                self.classes.set_open(owner(), group.id, name == "reopen")
            case "set":
                return {"notice": self._set_drill(group, typed.get("next"))}
            case "inject":
                return {"notice": self._inject(group, typed)}
            case "export":
                content = records_csv(group, self.attempts.in_class(group))
                stem = "-".join(["records", *re.findall(r"[^\W_]+", group.name.lower())])
                return {"file": {"content": content, "filename": f"{stem}.csv", "type": "text/csv"}}
            case "delete":
                self.classes.delete(owner(), group.id)
                return {"notice": gettext("Deleted “{name}” and its records.", name=group.name)}
        return {}

    def _set_drill(self, group: Class, key: str | None) -> str:
        try:
            text = self.drills.text(key)
        except InputError as error:
            raise InputError.at(("next",), error.problems[0].message) from None
        self.classes.set_drill(owner(), group.id, text)
        drill = read_drill(text)
        sentences = [gettext("“{name}” is set.", name=gettext(drill.name))]
        if any(read_drill(each.drill).gives_away(drill) for each in self.attempts.in_class(group)):
            sentences.append(gettext("For those who have met its fault it is a repeat, and a pass does not count."))
        return paragraph(*sentences, pass_warning(text, self.units))

    def _inject(self, group: Class, typed: dict[str, str]) -> str:
        row = {key: text for key in ("kind", "size", "lasts") if (text := typed.get(key, "").strip())}
        if (kind := FAULTS.get(row.get("kind", ""))) and not kind.size_unit:
            row.pop("size", None)
        fault = Fault.from_dict(row)
        target = None if typed.get("target") == EVERYONE else typed.get("target", "")
        under_way = [each for _, each in numbered(self.attempts.in_class(group)) if not each.score]
        if not (struck := [each for each in under_way if target in (None, each.id)]):
            raise InputError.at(
                ("target",),
                gettext("Choose a trainee.") if under_way else gettext("Nobody is in the middle of a shift."),
            )
        for each in struck:
            drill = read_drill(each.drill)
            drill.check_fault(fault)
        self.classes.inject(owner(), group.id, {"attempt": target, "fault": fault.to_dict()})
        done = gettext("Injected for {name}.", name=struck[0].name) if target else gettext("Injected for everyone.")
        return paragraph(done, f"{fault_text(fault, drill.display())}.")
