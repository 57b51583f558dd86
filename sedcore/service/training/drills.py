"""The drills that an instructor can choose from: the shipped ones, and their own."""

from dataclasses import dataclass
from itertools import count

from ...files.scenario_file import read_document, write_document
from ...language import gettext
from ...model.errors import InputError, shorten
from ...training.drill import LONGEST_NAME, read_drill, shipped_drills
from ..storage.owner_storage import OwnerStorage

DRILL = "drill"
OWN = "own:"
MOST_DRILLS = 100


@dataclass(frozen=True)
class Drills:
    storage: OwnerStorage

    def names(self) -> dict[str, str]:
        """By key; the instructor's own come first."""
        own = {OWN + name: gettext("{name} (yours)", name=name) for name in self.storage.all(DRILL)}
        return own | {key: gettext(read_drill(text).name) for key, text in shipped_drills().items()}

    def text(self, key: str | None) -> str:
        own = self.storage.get(DRILL, key.removeprefix(OWN)) if key and key.startswith(OWN) else None
        if not (text := own.decode() if own else shipped_drills().get(key or "")):
            raise InputError.at(
                ("drill",),
                gettext("This drill has been deleted. Choose another.") if key else gettext("Choose a drill."),
            )
        return text

    def save(self, text: str, replacing: str | None = None) -> str:
        """Gives its key. Only the drill with the key `replacing` may be overwritten."""
        name = read_drill(text).name
        own = self.storage.all(DRILL)
        if name in own and OWN + name != replacing:
            raise InputError.at(
                ("name",),
                gettext('You already have "{name}". Open that one, or choose another name.', name=shorten(name)),
            )
        if name not in own and len(own) >= MOST_DRILLS:
            raise InputError.at(
                ("name",), gettext("You have the limit of {most} drills. Delete one.", most=MOST_DRILLS)
            )
        self.storage.put(DRILL, name, text.encode())
        return OWN + name

    def keep(self, text: str) -> str:
        """Saves a drill that was made for the instructor, under a name that is free. Gives it as saved."""
        document = read_document(text)
        own = self.storage.all(DRILL)
        for number in count(1):
            name = document["name"] if number == 1 else f"{document['name'][: LONGEST_NAME - 6]} ({number})"
            named = write_document(document | {"name": name})
            if own.get(name, named.encode()) == named.encode():
                break
        self.save(named, replacing=OWN + name)
        return named

    def remove(self, key: str | None) -> None:
        if not key or not key.startswith(OWN):
            raise InputError.at((), gettext("Only your own drills can be deleted."))
        self.text(key)
        self.storage.remove(DRILL, key.removeprefix(OWN))
