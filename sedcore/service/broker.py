"""What the server and Celery workers agree on.

The server's database stays the only record of jobs. Each try at a part is a Celery message with a new ticket, and has
keys in Redis that expire by themselves. An answer to a ticket that the server has given up is never read, so no result
counts twice.
"""

from dataclasses import dataclass
from urllib.parse import urlsplit

import redis
from celery import Celery

from ..model.errors import InputError

TASK_NAME, QUEUE_NAME = "sedcore.carry_out", "sedcore"
WORKER_KEYS = "sedcore:worker:"
# A side that has been silent this long is taken to be dead.
LEASE_SECONDS = 10
BEAT_SECONDS = 1.0
# Beside the channel's kinds of message.
LOST = 255


@dataclass(frozen=True)
class Ticket:
    id: str

    @property
    def wanted(self) -> str:
        """Kept alive by the server."""
        return f"sedcore:wanted:{self.id}"

    @property
    def held(self) -> str:
        """Kept alive by the worker."""
        return f"sedcore:held:{self.id}"

    @property
    def replies(self) -> str:
        """A list of messages: a byte for the kind, then the content."""
        return f"sedcore:replies:{self.id}"


def connect(url: str) -> tuple[Celery, redis.Redis]:
    try:
        if urlsplit(url).scheme not in ("redis", "rediss"):
            raise ValueError
        store = redis.Redis.from_url(url, socket_timeout=30, socket_connect_timeout=3)
    except ValueError:
        # The address is not repeated, since it may hold a password.
        raise InputError.at(("--broker",), "Write an address such as redis://:PASSWORD@host:6379/0.") from None
    app = Celery("sedcore", broker=url, set_as_current=False)
    app.conf.update(
        task_serializer="json",
        accept_content=["json"],
        task_default_queue=QUEUE_NAME,
        task_ignore_result=True,
        task_publish_retry=False,
        worker_prefetch_multiplier=1,
        worker_enable_remote_control=False,
        worker_hijack_root_logger=False,
        broker_connection_retry_on_startup=True,
        broker_connection_max_retries=None,
    )
    return app, store
