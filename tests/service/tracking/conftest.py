import pytest
from tracked import believed

from sedcore.service.storage.database import open_database
from sedcore.service.tracking.service import TrackingService


@pytest.fixture
def open_service(tmp_path):
    """Opens a data folder in which T1 is followed, as "tailings-2"."""

    def open_one(name="data", **keywords):
        service = TrackingService(open_database(tmp_path / name), **keywords)
        if not service.plants.names():
            service.plants.follow(believed())
        return service

    return open_one


@pytest.fixture
def service(open_service):
    return open_service()
