"""The administration page: users, classes that have lost their instructor, and the audit log."""

from typing import Any

import flask
from dash import Dash

from sedcore import InputError
from sedcore.language import gettext
from sedcore.service.auth.accounts import ADMIN, INSTRUCTOR_IDS, ROLES, Accounts, account_name
from sedcore.service.jobs.queue import JobQueue
from sedcore.service.storage import audit
from sedcore.service.storage.database import users
from sedcore.service.training.classes import Classes

from .. import layouts
from ..shell.browser import owner, site

ROLE = ADMIN

_MOST_SHOWN = 200

role_name = layouts.shell.roles.role_name


def _carry_out(accounts: Accounts, classes: Classes, form: dict[str, str]) -> str:
    name = account_name(form.get("name", ""))
    role = form.get("role", "")
    password = form.get("password", "")
    match form.get("do"):
        case "add":
            accounts.add(name, role, None if site().user_header and not password else password)
            return gettext("Added {name} as {role}.", name=name, role=role_name(role))
        case "role":
            accounts.set_role(name, role)
            return gettext("The role of {name} is now {role}.", name=name, role=role_name(role))
        case "password":
            accounts.set_password(name, password)
            return gettext("Set the password of {name}, who is now signed out everywhere.", name=name)
        case "disable":
            accounts.set_disabled(name, True)
            return gettext("Disabled {name}.", name=name)
        case "enable":
            accounts.set_disabled(name, False)
            return gettext("Enabled {name}.", name=name)
        case "hand over":  # untranslated: a button's value
            handed_over = classes.hand_over(owner(), form.get("class"), name)
            return gettext("“{class_name}” now belongs to {name}.", class_name=handed_over.name, name=name)
    flask.abort(400, gettext("The form names no action."))


def register(app: Dash, queue: JobQueue) -> None:
    accounts = Accounts(queue.engine)
    classes = Classes(queue.engine)

    def admin() -> Any:
        request = flask.request
        problem = ""
        if request.method == "POST":
            try:
                flask.flash(_carry_out(accounts, classes, request.form.to_dict()))
                return flask.redirect(flask.url_for("admin"), 303)
            except InputError as error:
                problem = str(error)
        log = audit.as_rows(audit.entries(queue.engine, request.args.get("find", ""), _MOST_SHOWN))
        return flask.render_template(
            "admin.html",
            problem=problem,
            users=accounts.all(),
            roles={role: role_name(role) for role in ROLES},
            unattended=classes.unattended(),
            instructors=accounts.all(users.c.id.in_(INSTRUCTOR_IDS)),
            log=log,
            most=_MOST_SHOWN,
        )

    app.server.add_url_rule(f"{app.config.url_base_pathname}admin", view_func=admin, methods=["GET", "POST"])
