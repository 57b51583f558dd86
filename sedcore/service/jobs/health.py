"""What /healthz answers. Anyone may ask, so the details go only to the log."""

import logging
import threading
from enum import StrEnum

import cachetools
import sqlalchemy as sa

_log = logging.getLogger(__name__)


class Health(StrEnum):
    READY = "ready"
    STARTING = "starting"
    NO_WORKER = "no worker"  # untranslated: for monitors
    NO_REDIS = "no Redis"
    CANNOT_STORE = "cannot store"  # untranslated: for monitors


# However often it is asked, the disk is tried only every other second.
@cachetools.cached(cachetools.TTLCache(1, ttl=2), condition=threading.Condition())
def can_store(engine: sa.Engine) -> bool:
    try:
        with engine.begin() as connection:
            connection.exec_driver_sql("PRAGMA user_version = 0")  # unused, and written even when it is unchanged
    except sa.exc.DBAPIError as error:
        _log.error("The database cannot be written: %s", error.orig)
        return False
    return True
