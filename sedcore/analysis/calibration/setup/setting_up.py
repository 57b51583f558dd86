"""The set-up of a plant from what its site has."""

import math
from collections.abc import Iterator

from ....model.errors import InputError, Problem
from ....model.public import public
from ....model.scenario import Scenario
from ....model.site.site import Site
from ....model.sludge_words import speak_of
from ....simulation.simulation import Progress
from ...ranges.next_tests import next_tests, reference_bed_limit
from ...ranges.steady import FEED
from ...steady.questions import highest_density, most_throughput
from .findings import Finding, Remark
from .fitting import fit_site
from .outcome import SetUp, Throughput
from .plant import renewed, site_of


@public
def set_up(site: Site | Scenario, *, progress: Progress | None = None) -> SetUp:
    """Make a plant from a site's drawing, tests and readings, with the set of materials that agree with them all.

    Evidence that cannot be true together with the rest is left out, and the findings say which. The same site always
    gives the same plant. This takes a few seconds.

    Parameters
    ----------
    site : Site or Scenario
        From `load_site` or `Site.from_dict`. A plant that was set up before gets a new material from its `[site]`,
        and keeps its own vessel, loops, limits and any schedule of more than one row.
    progress : callable, optional
        Gets the share done, and may raise to interrupt.

    Returns
    -------
    SetUp
        The `plant`, with the `evidence` against the model and the `findings`.

    Raises
    ------
    InputError
        If no material of the site's kind can give its first reading.

    References
    ----------
    Del Moral, Doucet and Jasra (2006), Sequential Monte Carlo samplers.

    Examples
    --------
    >>> import sedcore
    >>> tank = {"diameter": "30 m", "wall_height": "4 m", "feedwell_depth": "1.5 m"}
    >>> today = {"influent": "700 m3/h", "feed_concentration": "3 g/L", "underflow": "400 m3/h", "bed_level": "0.6 m"}
    >>> site = sedcore.Site.from_dict({"kind": "clarifier", "vessel": {"tank": tank}, "readings": [today]})
    >>> round(sedcore.steady_state(sedcore.set_up(site).plant).bed_level, 1)
    0.6
    """
    if isinstance(site, Scenario):
        return _again(site, progress)
    speak_of(site.solids)
    report = progress or (lambda share: None)
    fit = fit_site(site, lambda share: report(0.7 * share))
    capacity = _capacity(fit.plant, site)
    report(0.9)
    findings = sorted((*fit.findings, *_against_rating(fit.plant, site, capacity)), key=lambda each: not each.abnormal)
    return SetUp(fit.plant, fit.evidence, tuple(findings), capacity, next_tests(fit.plant))


def _again(earlier: Scenario, progress: Progress | None) -> SetUp:
    site = site_of(earlier)
    try:
        fresh = set_up(site, progress=progress)
    except InputError as error:
        raise InputError(Problem(("site", *each.place), each.message) for each in error.problems) from None
    findings = fresh.findings
    if earlier.vessel.to_dict() != site.vessel.to_dict():
        findings = (Finding("other_vessel", ("vessel",)), *findings)
    return SetUp(renewed(earlier, fresh.plant), fresh.evidence, findings, fresh.capacity, fresh.next_tests)


def _capacity(plant: Scenario, site: Site) -> Throughput:
    density = site.running[0].underflow_concentration
    bed_limit = reference_bed_limit(plant)
    answer = most_throughput(plant, density, bed_limit=f"{bed_limit!r} m")
    spread = answer.range
    assert spread is not None
    central = spread.central[FEED]
    central, low, high = (rate / site.densities.solids for rate in (central, *spread[FEED]))
    return Throughput(central, low, high, density, bed_limit, answer.limit)


def _against_rating(plant: Scenario, site: Site, capacity: Throughput) -> Iterator[Finding]:
    """`expected` is the density at which the central material takes just the rated flux, if there is one."""
    if site.tests.rated_flux is None:
        return
    rated = site.tests.rated_flux * plant.vessel.shape.widest_area
    state = highest_density(plant, f"{rated!r} kg/s", bed_limit=f"{capacity.bed_limit!r} m").state
    density = state.underflow_concentration if state else math.nan
    expected = density if density > site.running[0].feed_concentration else None
    solids = rated / site.densities.solids
    kind: Remark = (
        "rated_above" if solids > capacity.high else "rated_below" if solids < capacity.low else "rated_within"
    )
    yield Finding(
        kind, ("tests", "rated_flux"), (), solids, expected, (capacity.underflow_concentration, capacity.bed_limit)
    )
