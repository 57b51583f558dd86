"""The material library: an owner's own materials, the site's, and the illustrative ones."""

import json
from dataclasses import dataclass, replace
from typing import Any

from ...language import gettext, paragraph
from ...model.errors import InputError, shorten, suggest
from ...model.materials.material import Material
from ...presets.examples import illustrative_materials
from .owner_storage import MATERIAL, OwnerStorage

# The command line's owner. Every browser sees its materials, and none can change them.
SITE = "site"
MOST_MATERIALS = 200
LONGEST_NAME = 80


@dataclass(frozen=True)
class MaterialLibrary:
    storage: OwnerStorage

    def own(self) -> dict[str, dict[str, Any]]:
        return {name: json.loads(content) for name, content in self.storage.all(MATERIAL).items()}

    def materials(self) -> dict[str, dict[str, Any]]:
        """By name, as each stands in a scenario."""
        own = self.own()
        return own | MaterialLibrary(replace(self.storage, owner=SITE)).own() | illustrative_materials() | own

    def get(self, name: str) -> dict[str, Any]:
        if name not in (materials := self.materials()):
            refusal = gettext('There is no material "{name}".', name=shorten(name))
            raise InputError.at((), paragraph(refusal, suggest(name, materials)))
        return materials[name]

    def check_name(self, name: str) -> str:
        name = " ".join(name.split())
        if not 1 <= len(name) <= LONGEST_NAME or not name.isprintable():
            raise InputError.at((), gettext("A material needs a name of up to {most} characters.", most=LONGEST_NAME))
        if name in self.materials():
            raise InputError.at(
                (), gettext('The library already has "{name}". Choose another name, or remove that one.', name=name)
            )
        if len(self.own()) >= MOST_MATERIALS:
            raise InputError.at(
                (), gettext("The library holds its limit of {most} materials. Remove one.", most=MOST_MATERIALS)
            )
        return name

    def save(self, name: str, material: Material) -> None:
        self.storage.put(MATERIAL, self.check_name(name), json.dumps(material.to_dict()).encode())

    def remove(self, name: str) -> None:
        if name not in self.own():
            raise InputError.at((), gettext('"{name}" is not one of your own materials.', name=shorten(name)))
        self.storage.remove(MATERIAL, name)
