"""What a trainee's buttons ask for. After a lost connection the browser asks again, and nothing is done twice."""

import secrets
import threading
from collections import OrderedDict
from typing import Any

import sqlalchemy as sa

from sedcore import InputError
from sedcore.service.attempts import Attempts
from sedcore.service.throttle import Throttled
from sedcore.training.clock import read_clock
from sedcore.training.drill import first_lesson, shipped_drills

from .browser import owner, person
from .guesses import class_by_code

SURPRISE = "any"
_MOST_REMEMBERED = 2000

# The field that it belongs to, and the text; empty if all went well.
Problem = dict[str, Any]


class Commands:
    def __init__(self, engine: sa.Engine, attempts: Attempts) -> None:
        self._engine, self._attempts = engine, attempts
        self._outcomes: OrderedDict[tuple[str, str], Problem] = OrderedDict()
        self._lock = threading.Lock()

    def obey(self, request: dict[str, Any], units: str) -> Problem:
        key = (owner(), str(request.get("key") or secrets.token_hex(8))[:40])
        with self._lock:
            if key in self._outcomes:
                return self._outcomes[key]
            problem = self._outcomes[key] = {}
            if len(self._outcomes) > _MOST_REMEMBERED:
                self._outcomes.popitem(last=False)
        try:
            self._do(str(request["command"]), [str(value) for value in request.get("values") or [""]], units)
        except InputError as error:
            problem |= {"place": (*error.problems[0].place, "")[0], "text": error.problems[0].message}
        except Throttled as error:
            problem |= {"place": "code", "text": str(error)}
        except sa.exc.OperationalError:
            self._outcomes.pop(key, None)  # nothing was stored, so it is still to be done
            raise
        return problem

    def _do(self, name: str, values: list[str], units: str) -> None:
        attempts, value, trainee = self._attempts, values[0], owner()
        if name == "join":
            known = found.name if (found := person()) else ""
            attempts.join(trainee, class_by_code(self._engine, value), values[-1].strip() or known)
        elif name == "next_drill":
            attempts.begin_next_drill(trainee)
        elif name == "lesson":
            attempts.practise(trainee, first_lesson())
        elif name == "practise":
            # Drills go by number, since their names give their faults away.
            drills = {str(index): text for index, text in enumerate(shipped_drills().values())}
            attempts.practise(trainee, drills.get(value) or secrets.choice([*drills.values()]), value not in drills)
        elif name in ("open", "leave"):
            attempts.open(trainee, value)
        elif name == "rewind":
            attempts.rewind(trainee, read_clock(value))
        else:
            with attempts.seat(trainee) as seat:
                if seat:
                    seat.command(name, value, units)
