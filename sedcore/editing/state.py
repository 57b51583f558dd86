"""The draft being edited, with what the browser keeps beside it."""

from dataclasses import dataclass, field
from typing import Any

from .draft import Context, Draft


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

    def open(self, draft: Draft) -> None:
        self.draft = draft
        self.free_profile = False
        self.spare = {}
        self.opened = self.runs = True
