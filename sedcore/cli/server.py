"""Commands for whoever runs the server. They work while it is serving.

The database takes a while to import, and other commands do without it, so each of these imports what it needs.
"""

import sys
import time
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Literal

import platformdirs
import typer

from ..language import gettext, paragraph
from ..model.errors import InputError
from .common import print_json, print_table
from .lab import DataDir

if TYPE_CHECKING:
    from ..service.auth.accounts import Accounts

commands = typer.Typer()
users = typer.Typer(help="Manage the dashboard's accounts.", no_args_is_help=True)
commands.add_typer(users, name="users")

Role = Literal["trainee", "operator", "engineer", "instructor", "admin"]


def _folder(data_dir: Path | None) -> Path:
    return data_dir or platformdirs.user_data_path("sedcore")


def _accounts(data_dir: Path | None) -> "Accounts":
    from ..service.auth.accounts import Accounts
    from ..service.storage.database import open_database

    return Accounts(open_database(_folder(data_dir)))


def _read_password() -> str:
    """Never an argument, which other users of the machine could see."""
    if sys.stdin.isatty():
        return str(typer.prompt(gettext("Password"), hide_input=True, confirmation_prompt=True))
    if not (line := sys.stdin.readline()):
        raise InputError.at((), gettext("No password was given. Run this at a terminal, or pipe the password in."))
    return line.rstrip("\r\n").removeprefix("\ufeff")


@users.command("list")
def list_users(data_dir: DataDir = None) -> None:
    """List the accounts."""
    rows = [
        [user.name, user.role, gettext("disabled") if user.disabled else gettext("enabled")]
        for user in _accounts(data_dir).all()
    ]
    print_table([[gettext("Name"), gettext("Role"), gettext("Account")], *rows])


@users.command("add")
def add_user(
    name: str,
    role: Annotated[Role, typer.Option()] = "engineer",
    password: Annotated[bool, typer.Option(help="Without one, only a trusted proxy signs the user in.")] = True,
    data_dir: DataDir = None,
) -> None:
    """Add an account. The password is asked for, or read from standard input."""
    user = _accounts(data_dir).add(name, role, _read_password() if password else None)
    typer.echo(gettext("Added {name} as {role} in {folder}.", name=user.name, role=role, folder=_folder(data_dir)))


@users.command("password")
def set_password(name: str, data_dir: DataDir = None) -> None:
    """Set a new password, and sign the user out everywhere."""
    _accounts(data_dir).set_password(name, _read_password())
    typer.echo(gettext("Set the password of {name}.", name=name))


@users.command("role")
def set_role(name: str, role: Role, data_dir: DataDir = None) -> None:
    """Change a role, with effect at once."""
    _accounts(data_dir).set_role(name, role)
    typer.echo(gettext("The role of {name} is now {role}.", name=name, role=role))


@users.command()
def disable(name: str, data_dir: DataDir = None) -> None:
    """Sign a user out and keep them out. Their work is kept."""
    _accounts(data_dir).set_disabled(name, True)
    typer.echo(gettext("Disabled {name}.", name=name))


@users.command()
def enable(name: str, data_dir: DataDir = None) -> None:
    """Let a disabled user in again."""
    _accounts(data_dir).set_disabled(name, False)
    typer.echo(gettext("Enabled {name}.", name=name))


@commands.command("audit")
def show_audit(
    find: Annotated[str, typer.Argument(help="Words that each entry must hold.")] = "",
    as_json: Annotated[bool, typer.Option("--json", help="Print JSON.")] = False,
    data_dir: DataDir = None,
) -> None:
    """List who changed what on the dashboard, newest first."""
    from ..service.storage import audit
    from ..service.storage.database import open_database

    found = audit.entries(open_database(_folder(data_dir)), find)
    if as_json:
        print_json({"entries": [row._asdict() for row in found]})
    else:
        print_table(audit.as_rows(found))


@commands.command()
def backup(
    file: Annotated[Path, typer.Argument(help="A new file, or a folder to put a dated one in.")],
    data_dir: DataDir = None,
) -> None:
    """Copy everything saved on the dashboard to one file. The server can keep running."""
    from ..service.storage.backup import back_up

    target = file / time.strftime("sedcore-%Y%m%d-%H%M%S.sqlite3") if file.is_dir() else file
    back_up(_folder(data_dir), target)
    typer.echo(gettext("Wrote {path}.", path=target))


@commands.command("restore")
def restore_backup(
    file: Annotated[Path, typer.Argument(help="A backup, or - to read it from standard input.")],
    data_dir: DataDir = None,
) -> None:
    """Replace everything saved on the dashboard with a backup. The server can keep running."""
    from ..service.storage.backup import restore, restore_from

    if str(file) == "-":
        name = "standard input"  # untranslated: the audit log stores it
        kept = restore_from(sys.stdin.buffer, name, _folder(data_dir))
    else:
        name = str(file)
        kept = restore(file, _folder(data_dir))
    replaced = gettext("What it replaced is in {path}.", path=kept) if kept else None
    typer.echo(paragraph(gettext("Restored {name}.", name=name), replaced))


@commands.command()
def worker(broker: Annotated[str, typer.Option(help="The address of Redis.", envvar="SEDCORE_BROKER")]) -> None:
    """Do jobs for a dashboard that has the same --broker. Start one for each core."""
    from ..service.jobs.remote_worker import work
    from ..service.logs import start_logging

    start_logging()
    work(broker)
