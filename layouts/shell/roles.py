"""What each role is called on the page."""

from sedcore.language import N_, gettext
from sedcore.service.auth.accounts import ADMIN, ENGINEER, INSTRUCTOR, OPERATOR, TRAINEE

_NAMES = {
    TRAINEE: N_("trainee"),
    OPERATOR: N_("operator"),
    ENGINEER: N_("engineer"),
    INSTRUCTOR: N_("instructor"),
    ADMIN: N_("admin"),
}


def role_name(role: str) -> str:
    return gettext(_NAMES[role])
