"""The administration page: users, classes that have lost their instructor, and the audit log."""

from typing import Any

import flask
from dash import Dash

from sedcore import InputError
from sedcore.service.auth.accounts import ADMIN, INSTRUCTOR_IDS, ROLES, Accounts, account_name
from sedcore.service.jobs.queue import JobQueue
from sedcore.service.storage import audit
from sedcore.service.storage.database import users
from sedcore.service.training.classes import Classes

from ..shell.browser import owner, site

ROLE = ADMIN

_MOST_SHOWN = 200


def _carry_out(accounts: Accounts, classes: Classes, form: dict[str, str]) -> str:
    name, role, password = account_name(form.get("name", "")), form.get("role", ""), form.get("password", "")
    match form.get("do"):
        case "add":
            accounts.add(name, role, None if site().user_header and not password else password)
            return f"Added {name} as {role}."
        case "role":
            accounts.set_role(name, role)
            return f"The role of {name} is now {role}."
        case "password":
            accounts.set_password(name, password)
            return f"Set the password of {name}, who is now signed out everywhere."
        case "disable" | "enable" as verb:
            accounts.set_disabled(name, verb == "disable")
            return f"{verb.capitalize()}d {name}."
        case "hand over":
            return f"“{classes.hand_over(owner(), form.get('class'), name).name}” now belongs to {name}."
    flask.abort(400, "The form names no action.")


def register(app: Dash, queue: JobQueue) -> None:
    accounts = Accounts(queue.engine)
    classes = Classes(queue.engine)

    def admin() -> Any:
        request, problem = flask.request, ""
        if request.method == "POST":
            try:
                flask.flash(_carry_out(accounts, classes, request.form.to_dict()))
                return flask.redirect(flask.url_for("admin"), 303)
            except InputError as error:
                problem = str(error)
        log = audit.as_rows(audit.entries(queue.engine, request.args.get("find", ""), _MOST_SHOWN))
        shown = {"users": accounts.all(), "roles": ROLES, "log": log, "most": _MOST_SHOWN, "problem": problem}
        shown |= {"unattended": classes.unattended(), "instructors": accounts.all(users.c.id.in_(INSTRUCTOR_IDS))}
        return flask.render_template("admin.html", **shown)

    app.server.add_url_rule(f"{app.config.url_base_pathname}admin", view_func=admin, methods=["GET", "POST"])
