"""The plant's clock: local time with no zone, in s from 1970. It is the server's own, so set TZ in a container."""

from datetime import datetime

EPOCH = datetime(1970, 1, 1)


def seconds_of(moment: datetime) -> float:
    return (moment - EPOCH).total_seconds()


def plant_now() -> float:
    return seconds_of(datetime.now())
