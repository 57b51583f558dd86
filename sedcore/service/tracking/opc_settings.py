"""The file in which an admin turns OPC UA on."""

from pathlib import Path
from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from ...files.disk import read_file
from ...files.scenario_file import read_document
from ...files.tables import Use
from ...language import gettext, paragraph
from ...model.columns.plant_roles import PLANT_ROLES
from ...model.errors import InputError, naming, shorten, suggest
from ...model.section import Section

_MOST_BYTES = 2**20


class Link(Section):
    """One server's tags for one plant. Files are named from the folder of the settings."""

    plant: str
    url: Annotated[str, Field(pattern=r"^opc\.tcp://[^@]+$")]
    tags: Annotated[dict[str, Use], Field(min_length=1, max_length=200)]
    security: Literal["encrypted", "none"] = "encrypted"
    certificate: str = ""
    private_key: str = ""
    server_certificate: str = ""
    user: str = ""
    password_file: str = ""
    every_seconds: Annotated[float, Field(ge=0.1, le=3600)] = 60.0

    @model_validator(mode="after")
    def _check(self) -> Self:
        for key in ("certificate", "private_key", "server_certificate") if self.security == "encrypted" else ():
            if not getattr(self, key):
                raise InputError.at((key,), gettext("An encrypted link needs this file."))
        if self.user and self.security == "none":
            raise InputError.at(("user",), gettext("A password is sent only over an encrypted link."))
        for node, use in self.tags.items():
            if use.role not in PLANT_ROLES:
                cause = gettext('"{key}" is not a role.', key=shorten(use.role or ""))
                raise InputError.at(("tags", node, "role"), paragraph(cause, suggest(use.role or "", PLANT_ROLES)))
            if not use.unit:
                raise InputError.at(("tags", node, "unit"), gettext("Give the unit that the tag is in."))
        return self


class _Settings(Section):
    links: Annotated[list[Link], Field(min_length=1, max_length=40)]


def read_links(file: Path) -> list[Link]:
    """With the paths of their files made whole."""
    with naming(file):
        links = _Settings.from_dict(read_document(read_file(file, _MOST_BYTES))).links
        keys = ("certificate", "private_key", "server_certificate", "password_file")
        whole = []
        for index, link in enumerate(links):
            paths = {key: file.parent / name for key in keys if (name := getattr(link, key))}
            for key, path in paths.items():
                if not path.is_file():
                    raise InputError.at(("links", index, key), gettext("There is no file {path}.", path=path))
            whole.append(link.model_copy(update={key: str(path) for key, path in paths.items()}))
        return whole
