"""What a trainee's buttons ask for. Each one does something, or says why not."""

import secrets
from typing import Any

import sqlalchemy as sa

from sedcore import InputError
from sedcore.language import gettext
from sedcore.service.auth.throttle import Throttled
from sedcore.service.training.attempts import Attempts
from sedcore.service.training.classes import Class, clean_name
from sedcore.training.clock import read_clock
from sedcore.training.drill import first_lesson, shipped_drills

from ..shell.browser import owner, person
from ..shell.credentials import class_by_code
from ..shell.once_only import OnceOnly, Outcome

SURPRISE = "any"


class Commands:
    def __init__(self, engine: sa.Engine, attempts: Attempts) -> None:
        self._engine = engine
        self._attempts = attempts
        self._once = OnceOnly()

    def obey(self, request: dict[str, Any], units: str) -> Outcome:
        """Gives a `notice`, or a `problem` with its text and the field that it belongs to."""

        def carry_out() -> Outcome:
            try:
                return {"notice": self._do(request, units)}
            except InputError as error:
                return {"problem": {"place": (*error.problems[0].place, "")[0], "text": error.problems[0].message}}
            except Throttled as error:
                return {"problem": {"place": "code", "text": str(error)}}

        return self._once.outcome(request, carry_out)

    def _do(self, request: dict[str, Any], units: str) -> str:
        name = str(request["command"])
        values = [str(value) for value in request.get("values") or [""]]
        attempts = self._attempts
        value = values[0]
        trainee = owner()
        if name == "join":
            group = class_by_code(self._engine, value)
            attempts.join(trainee, group, self._name_in(group, values[-1]))
        elif name == "next_drill":
            attempts.begin_next_drill(trainee, signed_in.name if (signed_in := person()) else "")
        elif name == "lesson":
            attempts.practise(trainee, first_lesson())
        elif name == "practise":
            # Drills go by number, since their names give their faults away.
            drills = {str(index): text for index, text in enumerate(shipped_drills().values())}
            attempts.practise(trainee, drills.get(value) or secrets.choice([*drills.values()]), value not in drills)
        elif name in ("open", "leave"):
            attempts.open(trainee, value)
        else:
            return self._in_the_shift(name, value, request.get("seen") or {}, units)
        return ""

    def _in_the_shift(self, name: str, value: str, seen: dict[str, Any], units: str) -> str:
        """`seen` is the attempt, the lesson's step and the units that were on the screen at the click."""
        with self._attempts.seat(owner()) as seat:
            if not seat or seen.get("attempt", seat.attempt.id) != seat.attempt.id:
                raise InputError.at((), gettext("That shift is no longer open here, so nothing was done."))
            if name == "rewind":
                self._attempts.rewind(owner(), read_clock(value))
            elif name == "repeat":
                self._attempts.repeat(owner())
            elif name != "next" or seen.get("step", seat.shift.lesson_step) == seat.shift.lesson_step:
                return seat.command(name, value, seen.get("units", units))
        return ""

    def _name_in(self, group: Class, typed: str) -> str:
        """Whoever is signed in goes by that name. Without sign-in, a browser is one trainee."""
        if signed_in := person():
            return signed_in.name
        earlier = self._attempts.name_in(owner(), group)
        if earlier and typed.strip() and clean_name(typed).casefold() != earlier.casefold():
            cause = gettext(
                "This browser is in the class as “{name}”. Another trainee needs a browser of their own.", name=earlier
            )
            raise InputError.at(("name",), cause)
        return earlier or typed
