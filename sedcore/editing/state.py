"""The draft being edited, with what the browser keeps beside it."""

from dataclasses import dataclass, field, replace
from typing import Any

from .draft import Context, Draft
from .own_unit import as_seen_by, chosen_index


@dataclass
class EditorState:
    draft: Draft
    units: str
    free_profile: bool = False
    # What an edit took out of the draft, by path and choice, so that going back brings it back.
    spare: dict[str, Any] = field(default_factory=dict)
    # Set when a whole scenario is opened.
    opened: bool = False
    # Set when the draft is to be run at once.
    runs: bool = False
    # What an edit did beyond what was asked for.
    notes: list[str] = field(default_factory=list)
    # What a cell is to show, if that is not what was typed in it.
    rewritten: str = ""

    @property
    def context(self) -> Context:
        return Context.of(self.draft, self.units)

    @property
    def unit(self) -> int | None:
        """The index of the unit that is chosen, if one is."""
        return chosen_index(self.draft, self.spare)

    def as_shown(self) -> "EditorState":
        """As the Vessel and Control tabs have it: with the chosen unit's own tables, in a copy of the draft."""
        return self if self.unit is None else replace(self, draft=as_seen_by(self.draft, self.unit))

    def open(self, draft: Draft) -> None:
        self.draft = draft
        self.free_profile = False
        self.spare = {}
        self.opened = self.runs = True
