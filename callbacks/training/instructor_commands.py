"""What the buttons of the instructor's station ask for. A command holds the fields as they were at the click."""

import re
from dataclasses import dataclass
from typing import Any

from sedcore import InputError
from sedcore.service.tasks.drill_trials import pass_warning
from sedcore.service.training.attempts import Attempts
from sedcore.service.training.class_records import numbered, records_csv
from sedcore.service.training.classes import Class, Classes
from sedcore.service.training.drills import Drills
from sedcore.training.drill import read_drill
from sedcore.training.faults import FAULTS, Fault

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
                return {"notice": f"Deleted “{group.name}” and its records."}
        return {}

    def _set_drill(self, group: Class, key: str | None) -> str:
        try:
            text = self.drills.text(key)
        except InputError as error:
            raise InputError.at(("next",), error.problems[0].message) from None
        self.classes.set_drill(owner(), group.id, text)
        drill = read_drill(text)
        sentences = [f"“{drill.name}” is set."]
        if any(read_drill(each.drill).gives_away(drill) for each in self.attempts.in_class(group)):
            sentences.append("For those who have met its fault it is a repeat, and a pass does not count.")
        return " ".join([*sentences, pass_warning(text, self.units)]).strip()

    def _inject(self, group: Class, typed: dict[str, str]) -> str:
        row = {key: text for key in ("kind", "size", "lasts") if (text := typed.get(key, "").strip())}
        if (kind := FAULTS.get(row.get("kind", ""))) and not kind.meaning:
            row.pop("size", None)
        fault = Fault.from_dict(row)
        target = None if typed.get("target") == EVERYONE else typed.get("target", "")
        under_way = [each for _, each in numbered(self.attempts.in_class(group)) if not each.score]
        if not (struck := [each for each in under_way if target in (None, each.id)]):
            raise InputError.at(
                ("target",), "Choose a trainee." if under_way else "Nobody is in the middle of a shift."
            )
        for each in struck:
            (drill := read_drill(each.drill)).check_fault(fault)
        self.classes.inject(owner(), group.id, {"attempt": target, "fault": fault.to_dict()})
        return f"Injected for {struck[0].name if target else 'everyone'}. {fault.text(drill.display())}."
