"""Whether a trainee already knew a drill's fault, in which case a pass does not count."""

import sqlalchemy as sa

from ...training.drill import read_drill
from ..auth.accounts import INSTRUCTOR_IDS, account_name
from ..storage.database import attempts, users
from .attempt import AS_INSTRUCTOR, FROM_A_CLASS, FROM_PRACTICE, Attempt
from .attempt_table import AttemptTable
from .classes import Class, Classes


def how_known(engine: sa.Engine, attempt: Attempt) -> str:
    """How the trainee knows this attempt's fault from elsewhere; empty if they do not."""
    if attempt.rewound_to is not None:
        return ""  # it is marked as rewound
    if (group := Classes(engine).by_id(attempt.class_id or "")) and _instructs(engine, attempt.owner, group):
        return AS_INSTRUCTOR
    theirs = attempts.c.owner.in_(_identities(engine, attempt))
    for other in AttemptTable(engine).select(theirs, attempts.c.id != attempt.id):
        if read_drill(other.drill).gives_away(read_drill(attempt.drill)) and other.met_the_fault:
            return FROM_A_CLASS if other.class_id else FROM_PRACTICE
    return ""


def _instructs(engine: sa.Engine, owner: str, group: Class) -> bool:
    with engine.connect() as connection:
        return owner == group.owner or owner in connection.scalars(INSTRUCTOR_IDS).all()


def _identities(engine: sa.Engine, attempt: Attempt) -> set[str]:
    """A guest has another id in each class, and may have an account too. One name in one browser is one person."""
    if not attempt.class_id or not attempt.browser:
        return {attempt.owner}
    named = sa.select(attempts.c.owner, sa.func.coalesce(users.c.name, attempts.c.name))
    named = named.outerjoin(users, users.c.id == attempts.c.owner).where(attempts.c.browser == attempt.browser)
    with engine.connect() as connection:
        others = connection.execute(named.distinct()).all()
    return {attempt.owner, *(owner for owner, name in others if account_name(name) == account_name(attempt.name))}
