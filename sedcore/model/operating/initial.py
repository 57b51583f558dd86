"""What is in the vessel at the start."""

from typing import Any, Literal, Self

import numpy as np
from pydantic import TypeAdapter, model_validator

from ...language import gettext
from ..errors import InputError
from ..quantities.concentration import Floats
from ..quantities.values import Concentration, Height
from ..section import Section
from .schedule import Column

MOST_INITIAL_ROWS = 20_001


class InitialRow(Section):
    height: Height
    concentration: Concentration


class Snapshot(Section):
    """A moment of another run: the cells around nodes at `height`, in m, with their volume fractions."""

    height: Column
    concentration: Column
    settling_factor: Column | None = None

    @property
    def factors(self) -> Floats | None:
        return self.settling_factor.values if self.settling_factor else None

    @model_validator(mode="after")
    def _check(self) -> Self:
        heights = self.height.values
        if self.height.unit != "m" or not 2 <= heights.size <= MOST_INITIAL_ROWS or not (np.diff(heights) > 0).all():
            cause = gettext('Expected from 2 to {most} rising heights, in "m".', most=f"{MOST_INITIAL_ROWS:,}")
            raise InputError.at(("height",), cause)
        for key, least, most in (("concentration", 0, 1), ("settling_factor", 1e-6, 1e4)):
            column: Column | None = getattr(self, key)
            if column and (column.unit or column.values.size != heights.size):
                raise InputError.at((key,), gettext("Expected one bare number for each height."))
            if column and not ((column.values >= least) & (column.values <= most)).all():
                cause = gettext("Each value must be from {least} to {most}.", least=f"{least:g}", most=f"{most:g}")
                raise InputError.at((key,), cause)
        return self


Initial = Concentration | Literal["steady"] | tuple[InitialRow, ...] | Snapshot
_ROWS: TypeAdapter[tuple[InitialRow, ...]] = TypeAdapter(tuple[InitialRow, ...])


def read_initial(data: Any) -> Initial:
    if isinstance(data, str) and data.strip()[:1].isalpha():
        if data.strip().lower() == "steady":
            return "steady"
        raise ValueError(gettext('Expected a concentration, "steady", or rows of height and concentration.'))
    if isinstance(data, dict):
        return Snapshot.model_validate(data)
    if not isinstance(data, list | tuple):
        return Concentration.parse(data)
    if not 1 <= len(data) <= MOST_INITIAL_ROWS:
        raise ValueError(gettext("An initial profile needs from 1 to {most} rows.", most=f"{MOST_INITIAL_ROWS:,}"))
    rows = _ROWS.validate_python(data)
    for index in range(1, len(rows)):
        if rows[index].height < rows[index - 1].height:
            raise InputError.at((index, "height"), gettext("This is lower than the row before. Rows go upward."))
    return rows
