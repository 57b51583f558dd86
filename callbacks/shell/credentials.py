"""Checks a typed password or join code. Wherever it was typed, a wrong one is counted and logged."""

import flask
import sqlalchemy as sa

from sedcore import InputError
from sedcore.language import gettext
from sedcore.service.auth.accounts import Accounts, Person
from sedcore.service.auth.throttle import Throttle
from sedcore.service.storage import audit
from sedcore.service.training.classes import Class, Classes


def address() -> str:
    return flask.request.remote_addr or ""


def _throttle() -> Throttle:
    found: Throttle = flask.current_app.extensions.setdefault("throttle", Throttle())
    return found


def _log(engine: sa.Engine, action: str, subject: str = "") -> None:
    with engine.begin() as connection:
        audit.record(connection, action, subject)


def class_by_code(engine: sa.Engine, code: str) -> Class:
    """Raises InputError or Throttled."""
    _throttle().begin(address())
    if not (found := Classes(engine).find(code)):
        _log(engine, "gave a wrong join code")  # untranslated: the audit log
        raise InputError.at(("code",), gettext("No open class has this join code. Check it with your instructor."))
    _throttle().succeed(address())
    return found


def account_by_password(engine: sa.Engine, name: str, password: str, otherwise: str) -> Person:
    """Raises InputError, with the message `otherwise`, or Throttled."""
    accounts = Accounts(engine)
    _throttle().begin(address(), name)
    if not (found := accounts.verify(name, password)):
        account = accounts.find(name)
        # untranslated: the audit log
        action = "tried the disabled account" if account and account.disabled else "gave a wrong password for"
        # An unknown name may be a password typed in the wrong field.
        _log(engine, action, name if account else "an unknown name")  # untranslated: the audit log
        raise InputError.at((), otherwise)
    _throttle().succeed(address(), name)
    return found
