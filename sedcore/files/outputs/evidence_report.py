"""A set-up as one HTML file: the answer, the evidence against the model, and what was assumed."""

from importlib.metadata import version

from ...analysis.calibration.setup.outcome import SetUp
from ...analysis.calibration.setup.question import asked_capacity
from ...figures.calibration.evidence import evidence_charts
from ...model.display import Display
from ...model.public import public
from ...text.calibration.capacity import capacity_text
from ...text.calibration.setup import setup_report
from ...text.site import site_tables
from .printed import printed_page


@public
def set_up_report_html(
    set_up: SetUp, units: str = "metric", *, underflow_concentration: str | None = None, bed_limit: str | None = None
) -> str:
    """Write a set-up and its evidence up as one HTML page, which prints well and needs no network.

    Parameters
    ----------
    set_up : SetUp
        From `set_up`.
    units : {"metric", "us", "model"}
        The units shown. The tables of evidence keep those that they were given in.
    underflow_concentration : str, optional
        The density at which the capacity is given, such as "60 %w/w". By default, the first reading's.
    bed_limit : str, optional
        The highest bed allowed, such as "3.5 m". By default the site's `max_bed_level`, or else its feedwell.

    Returns
    -------
    str
        The capacity with its range, what to check, the charts, the assumptions and the evidence. Save it as UTF-8.

    Examples
    --------
    >>> import sedcore
    >>> tank = {"diameter": "30 m", "wall_height": "4 m", "feedwell_depth": "1.5 m"}
    >>> today = {"influent": "700 m3/h", "feed_concentration": "3 g/L", "underflow": "400 m3/h"}
    >>> site = sedcore.Site.from_dict({"kind": "clarifier", "vessel": {"tank": tank}, "readings": [today]})
    >>> "with the blanket under 2.00 m" in sedcore.set_up_report_html(sedcore.set_up(site), bed_limit="2 m")
    True
    """
    display = Display.of(set_up.plant, units)
    charts = evidence_charts(set_up, units)
    return printed_page(
        "evidence_report.html",
        set_up.plant,
        [chart.figure for chart in charts],
        capacity=capacity_text(asked_capacity(set_up, underflow_concentration, bed_limit), display),
        version=version("sedcore"),
        report=setup_report(set_up, units),
        charts=charts,
        tables=site_tables(set_up.site),
    )
