"""The server's tracking, for the request at hand."""

import flask

from sedcore.service.tracking.service import TrackingService


def tracking() -> TrackingService:
    found: TrackingService = flask.current_app.config["TRACKING"]
    return found
