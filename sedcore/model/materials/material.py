"""The slurry: its densities, how it settles and how it compresses."""

import math
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from functools import cached_property
from typing import Annotated, Literal, Self

import numpy as np
from pydantic import Field, PlainValidator, model_validator

from ...language import N_, gettext
from ..errors import InputError, Problem
from ..quantities import units
from ..quantities.concentration import Densities, Floats
from ..quantities.values import Concentration, Density, Measure
from ..section import Section
from .compression import CompressionLaw
from .dosing import MOST_DOSE_POINTS, DoseCurve, DosePoint
from .ensemble import Ensemble
from .settling import SettlingLaw

# untranslated: stored keys, which `label_text` in text/materials.py shows
Label = Literal["illustrative", "from a paper", "lab-fitted", "plant-checked"]
LIGHTER_THAN_LIQUID = N_("This slurry would be lighter than the liquid.")


@contextmanager
def _inside(*keys: str | int) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        raise InputError(Problem((*keys, *found.place), found.message) for found in error.problems) from None


def _parameters(value: object, densities: Densities) -> object:
    """A section's values in SI, without the round-off of converting them."""
    if isinstance(value, Section):
        return {key: _parameters(each, densities) for key, each in value if key not in ("label", "ensemble")}
    if isinstance(value, tuple):
        return [_parameters(row, densities) for row in value]
    if isinstance(value, Concentration):
        value = value.fraction(densities)
    return f"{value:.12g}" if isinstance(value, int | float) else value


class Material(Section):
    """Two densities and their laws. `label` says how far they can be trusted; a scenario takes it as its material."""

    label: Label = "illustrative"
    solids_density: Density
    liquid_density: Density = Measure.parse("1000 kg/m3", units.DENSITY)
    settling: Annotated[SettlingLaw, PlainValidator(SettlingLaw.choose)]
    compression: Annotated[CompressionLaw, PlainValidator(CompressionLaw.choose)] | None = None
    dose_response: tuple[DosePoint, ...] = Field((), max_length=MOST_DOSE_POINTS)
    ensemble: Ensemble | None = None

    @property
    def dose_curve(self) -> DoseCurve:
        return DoseCurve.through(self.dose_response)

    @property
    def densities(self) -> Densities:
        return Densities(float(self.solids_density), float(self.liquid_density))

    @property
    def u_max(self) -> float:
        return self.settling.packing_limit(self.densities)

    @property
    def gel_point(self) -> float:
        """The gel point as a volume fraction; infinite for an ideal suspension, which forms no bed."""
        return self.compression.gel_point.fraction(self.densities) if self.compression else math.inf

    def flux(self, u: Floats) -> Floats:
        """The batch flux b(u) in m/s; zero from the packing limit on."""
        return np.where(u < self.u_max, self.settling.flux(np.minimum(u, self.u_max), self.densities), 0.0)

    def stress(self, u: Floats) -> Floats:
        """The effective solids stress in Pa."""
        if self.compression is None:
            return np.zeros_like(u)
        with np.errstate(over="ignore", invalid="ignore"):
            stress = self.compression.stress(np.maximum(u, self.gel_point), self.densities)
        return np.where(u >= self.gel_point, stress, 0.0)

    def with_ensemble(self, members: Sequence["Material"]) -> "Material":
        """This material, with others that agree with the same evidence. Answers then have ranges.

        Parameters
        ----------
        members : sequence of Material
            From 2 to 200 equally likely materials, with this one's laws and densities. They are kept to five
            digits. With none, the material has no range.

        Examples
        --------
        >>> import sedcore
        >>> plant = sedcore.preset("tailings-steady")
        >>> others = [plant.replace({"material.settling.n": n}).material for n in (10, 11, 13, 14)]
        >>> [member.settling.n for member in plant.material.with_ensemble(others).members]
        [10.0, 11.0, 13.0, 14.0]
        """
        if not all(isinstance(member, Material) for member in members):
            raise InputError.at(("members",), gettext("Give a list of materials, such as those of scenarios."))
        document = {key: value for key, value in self.to_dict().items() if key != "ensemble"}
        if len(members):
            document["ensemble"] = Ensemble.around(self, members, self.densities).to_dict()
        return Material.from_dict(document)

    @cached_property
    def members(self) -> tuple["Material", ...]:
        """The materials that give answers their ranges; none if this one has been edited since they were found."""
        if self.ensemble is None or self.has_outgrown_its_members:
            return ()
        with _inside("material", "ensemble"):
            documents = list(self.ensemble.member_documents(self.to_dict()))
        found = []
        for index, document in enumerate(documents):
            with _inside("material", "ensemble", "members", index):
                found.append(Material.from_dict(document))
        return tuple(found)

    @cached_property
    def has_outgrown_its_members(self) -> bool:
        """Whether its densities, its laws or anything in which the members differ were edited after they were found."""
        if self.ensemble is None:
            return False
        try:
            return not Material.from_dict(self.ensemble.as_found(self.to_dict())).has_parameters_of(self)
        except InputError:  # this one is valid, so it is not that one
            return True

    @property
    def has_range(self) -> bool:
        """Whether there are `members`, without building them."""
        return self.ensemble is not None and not self.has_outgrown_its_members

    def has_parameters_of(self, other: "Material") -> bool:
        """Whether the two differ in nothing but their labels, their members and the units that they were typed in."""
        return _parameters(self, self.densities) == _parameters(other, other.densities)

    def label_after(self, original: "Material") -> Label:
        """The label of a material made by changing `original`. A paper or a fit vouches only for its own values."""
        inherited = self.label == original.label
        return "illustrative" if inherited and not self.has_parameters_of(original) else self.label

    def concentration_problem(self, fraction: float) -> str | None:
        """Why no slurry of this material can have this volume fraction; None if it can."""
        if fraction > self.u_max:
            return self.above_packing_limit
        return gettext(LIGHTER_THAN_LIQUID) if fraction < 0 else None

    @property
    def above_packing_limit(self) -> str:
        return gettext("This is above the material's packing limit ({limit}).", limit=self.settling.packing_text)

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self.solids_density <= self.liquid_density:
            if "liquid_density" in self.model_fields_set:
                cause = gettext(
                    "The solids must be denser than the liquid ({density}), or they float.",
                    density=self.liquid_density.typed,
                )
            else:
                water = self.solids_density.like(self.liquid_density)
                cause = gettext(
                    "The solids must be denser than the liquid (water, {density}), or they float.", density=water
                )
            raise InputError.at(("solids_density",), cause)
        for key, law in (("settling", self.settling), ("compression", self.compression)):
            if law is None:
                continue
            with _inside(key):
                for place, concentration in law.concentrations():
                    if not 0 <= concentration.fraction(self.densities) <= 1:
                        cause = gettext('"{value}" is not between clear liquid and solid.', value=concentration.typed)
                        raise InputError.at(place, cause)
                law.check(self.densities)
        if self.dose_response:
            DoseCurve.through(self.dose_response)
        if self.compression:
            self._check_gel_point(self.compression.gel_point.typed)
        return self

    def _check_gel_point(self, typed: object) -> None:
        place = ("compression", "gel_point")
        if self.gel_point < 1e-6:
            raise InputError.at(place, gettext("The gel point must be above zero."))
        if self.gel_point >= self.u_max:
            cause = gettext(
                "The gel point ({gel_point}) must be below the packing limit ({limit}).",
                gel_point=typed,
                limit=self.settling.packing_text,
            )
            raise InputError.at(place, cause)
        if not self.stress(np.array([self.gel_point * 1.01]))[0] < 1e12:
            cause = gettext(
                "Just above the gel point, this bed would be harder than rock. Check the exponent and the stress scale."
            )
            raise InputError.at(("compression",), cause)
