"""The vessel as its author describes it: a profile table, or the few dimensions of the usual tank."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import Annotated, Self

import numpy as np
from pydantic import Field, PlainValidator, model_validator

from ..language import gettext
from .errors import InputError
from .quantities.numbers import parse_number, split_number
from .quantities.values import Area, Height, Width
from .section import Section
from .shape import Shape

MOST_PROFILE_ROWS = 2000
LEAST_SIZE = 1e-4


@dataclass(frozen=True)
class Slope:
    """A floor slope, typed as "9 deg", "1:6" (rise to run) or "16 %"."""

    rise_per_run: float
    typed: str

    @classmethod
    def parse(cls, value: object) -> Self:
        text = str(value)
        number, rest = split_number(text)
        if rest in ("deg", "°", "º", "degree", "degrees", "grados", "graus") and 0 <= number < 90:
            return cls(math.tan(math.radians(number)), text)
        if rest == "%" and number >= 0:
            return cls(number / 100, text)
        if rest.startswith(":") and number >= 0 and (run := parse_number(rest[1:])) > 0:
            return cls(number / run, text)
        raise ValueError(
            gettext('"{value}" is not a slope from 0 up to 90 degrees. Write "9 deg", "1:6" or "16 %".', value=text)
        )


class ProfileRow(Section):
    height: Height
    diameter: Width | None = None
    area: Area | None = None

    @model_validator(mode="after")
    def _check(self) -> Self:
        if (self.diameter is None) == (self.area is None):
            raise InputError.at(("diameter",), gettext("Give either a diameter or an area."))
        return self

    @property
    def width(self) -> float:
        return math.sqrt(4 * self.area / math.pi) if self.area is not None else float(self.diameter or 0)


class Tank(Section):
    """A cylinder on a conical floor."""

    diameter: Width
    wall_height: Height
    floor_slope: Annotated[Slope, PlainValidator(Slope.parse)] = Slope.parse("0 deg")
    outlet_diameter: Width | None = None
    feedwell_depth: Height | None = None

    @property
    def floor_height(self) -> float:
        return self.floor_slope.rise_per_run * (self.diameter - (self.outlet_diameter or 0)) / 2

    @property
    def shape(self) -> Shape:
        floor = self.floor_height
        top = self.floor_height + self.wall_height
        rows = [(0.0, float(self.outlet_diameter or 0))] if floor > 0 else []
        rows += [(floor, self.diameter)] + ([(top, self.diameter)] if top > floor else [])
        heights, diameters = np.array(rows).T
        return Shape(heights, diameters, None if self.feedwell_depth is None else top - self.feedwell_depth)

    @model_validator(mode="after")
    def _check(self) -> Self:
        depth = self.floor_height + self.wall_height
        if self.diameter < LEAST_SIZE:
            cause = gettext("The diameter must be at least {least}.", least=self.diameter.like(LEAST_SIZE))
            raise InputError.at(("diameter",), cause)
        if (self.outlet_diameter or 0) > self.diameter:
            raise InputError.at(("outlet_diameter",), gettext("The outlet cannot be wider than the tank."))
        if not LEAST_SIZE <= depth <= 1e3:
            cause = gettext(
                "The tank would be {depth} deep. Check the wall and the floor slope.",
                depth=self.wall_height.like(depth),
            )
            raise InputError.at(("wall_height",), cause)
        if self.feedwell_depth is not None and self.feedwell_depth >= depth:
            cause = gettext(
                "The feedwell must end above the outlet, {depth} below the weir.", depth=self.feedwell_depth.like(depth)
            )
            raise InputError.at(("feedwell_depth",), cause)
        return self


class Vessel(Section):
    feed_height: Height | None = None
    profile: tuple[ProfileRow, ...] = Field((), max_length=MOST_PROFILE_ROWS)
    tank: Tank | None = None

    @cached_property
    def shape(self) -> Shape:
        if self.tank:
            return self.tank.shape
        heights, diameters = np.array([(row.height, row.width) for row in self.profile]).T
        # The same height typed in two units differs by round-off.
        for index in np.flatnonzero(np.isclose(heights[1:], heights[:-1], rtol=1e-12, atol=0)):
            heights[index + 1] = heights[index]
        return Shape(heights, diameters, None if self.feed_height is None else min(self.feed_height, heights[-1]))

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self.tank:
            if self.profile or self.feed_height is not None:
                raise InputError.at(
                    ("tank",), gettext("Give either a tank or a profile with its feed_height, not both.")
                )
            return self
        if len(self.profile) < 2:
            raise InputError.at(("profile",), gettext("A profile needs at least two rows: the outlet and the top."))
        self._check_rows()
        if self.feed_height is not None and not 0 < self.feed_height <= self.shape.height * (1 + 1e-12):
            weir = self.profile[-1].height.typed
            cause = gettext(
                "The feedwell must be above the outlet and no higher than the weir ({height}).", height=weir
            )
            raise InputError.at(("feed_height",), cause)
        return self

    def _check_rows(self) -> None:
        heights = self.shape.heights
        if heights[0] != 0:
            raise InputError.at(
                ("profile", 0, "height"), gettext("Heights start at the outlet, so the first must be 0.")
            )
        for index, row in enumerate(self.profile[1:], start=1):
            if heights[index] < heights[index - 1]:
                raise InputError.at(
                    ("profile", index, "height"), gettext("This is lower than the row before. Rows go upward.")
                )
            if row.width < LEAST_SIZE:
                key = "diameter" if row.area is None else "area"
                raise InputError.at(
                    ("profile", index, key), gettext("Only the outlet, at height 0, may have no width.")
                )
        if heights[-1] < LEAST_SIZE:
            raise InputError.at(("profile", len(heights) - 1, "height"), gettext("The top must be above the outlet."))
