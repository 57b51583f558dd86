"""What the server and Celery workers agree on.

The server's database stays the only record of jobs. Each try at a part has a new ticket, and keys in Redis that expire
by themselves. An answer to a ticket that the server has given up is never read, so no result counts twice.

A Celery message only names the ticket, and goes to the queue of the worker that the server has chosen. Payloads and
results travel in pieces, so that no timeout depends on their size.
"""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any
from urllib.parse import quote, unquote, urlsplit

import redis
from celery import Celery
from kombu.exceptions import KombuError
from redis.backoff import NoBackoff
from redis.retry import Retry

from ... import __version__
from ...language import gettext
from ...model.errors import InputError

TASK_NAME = "sedcore.carry_out"
# Each worker has a key that starts so. A worker of another version is not seen, and so gets no work.
WORKER_KEYS = f"sedcore:{__version__}:worker:"
# A worker that has been silent this long is taken to be dead.
LEASE_SECONDS = 10
# A ticket's keys outlast a dead server by this long.
TICKET_SECONDS = 30
BEAT_SECONDS = 1.0
# Beside the channel's kinds of message. MORE is a piece of a content that the next message continues.
MORE = 254
LOST = 255
UNREACHABLE = (redis.RedisError, KombuError, OSError)

_PIECE_BYTES = 2**18
# Short of the lease, so that a silent Redis is not mistaken for a dead worker.
_TIMEOUTS = {"socket_timeout": LEASE_SECONDS - 2, "socket_connect_timeout": 3}
# The last @ ends the password, which may hold any sign.
_ADDRESS = re.compile(r"(?P<scheme>rediss?)://(?:(?P<user>[^:]*)(?::(?P<password>.*))?@)?(?P<rest>[^@]+)", re.I)


@dataclass(frozen=True)
class Ticket:
    id: str

    @property
    def server_lease(self) -> str:
        return f"sedcore:wanted:{self.id}"

    @property
    def worker_lease(self) -> str:
        return f"sedcore:held:{self.id}"

    @property
    def payload(self) -> str:
        """A list of pieces."""
        return f"sedcore:payload:{self.id}"

    @property
    def replies(self) -> str:
        """A list of messages: a byte for the kind, then the content."""
        return f"sedcore:replies:{self.id}"


def queue_of(worker: str) -> str:
    return f"sedcore.{worker}"


def pieces(content: bytes) -> Iterator[bytes]:
    return (content[start : start + _PIECE_BYTES] for start in range(0, len(content), _PIECE_BYTES))


def connect(url: str) -> tuple[Celery, redis.Redis]:
    try:
        url = _with_quoted_password(url)
        # A command that is sent again could append a piece twice.
        store = redis.Redis.from_url(url, retry=Retry(NoBackoff(), 0), **_TIMEOUTS)
        store.connection_pool.connection_class(**store.connection_pool.connection_kwargs)  # checks the options
    except (ValueError, TypeError, redis.RedisError):
        # The address is not repeated, since it may hold a password.
        raise InputError.at(("--broker",), gettext("Write an address such as redis://:PASSWORD@host:6379/0.")) from None
    # Celery gets what redis-py has understood, since it reads a path and a query by other rules.
    settings = store.connection_pool.connection_kwargs
    address = urlsplit(url)
    celery_url = f"{address.scheme}://{address.netloc}/{settings.get('db', 0)}"
    app = Celery("sedcore", broker=celery_url, set_as_current=False)
    app.conf.update(
        task_serializer="json",
        accept_content=["json"],
        task_ignore_result=True,
        task_publish_retry=False,
        # A message whose acknowledgement fails in an outage would fill a limited prefetch for good. Nothing needs
        # acknowledging, since the server decides what each worker gets, and what is sent again.
        worker_prefetch_multiplier=0,
        worker_enable_prefetch_count_reduction=False,
        broker_transport_options={"ack_emulation": False, "health_check_interval": LEASE_SECONDS, **_TIMEOUTS},
        worker_enable_remote_control=False,
        worker_hijack_root_logger=False,
        broker_connection_retry_on_startup=True,
        broker_connection_max_retries=None,
        broker_channel_error_retry=True,
        broker_use_ssl=_tls(settings) if address.scheme == "rediss" else False,
    )
    return app, store


def _with_quoted_password(url: str) -> str:
    """Celery would split an address at a semicolon, and any parser ends the host at /, ? or #."""
    found = _ADDRESS.fullmatch(url.strip())
    if not found:
        raise ValueError
    user, password = (quote(unquote(found[name] or ""), safe="") for name in ("user", "password"))
    return f"{found['scheme'].lower()}://{user}:{password}@{found['rest']}"


def _tls(settings: dict[str, Any]) -> dict[str, Any]:
    """Unlike redis-py, Celery checks no certificate unless it is told to."""
    given = {name: value for name, value in settings.items() if name.startswith("ssl_")}
    return {"ssl_cert_reqs": "required", "ssl_check_hostname": True} | given
