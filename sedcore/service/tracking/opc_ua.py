"""A subscription to an OPC UA server. It only ever reads: nothing here writes a value or calls a method.

It needs the extra `opcua`, and is imported only if an admin has turned it on.
"""

import asyncio
import logging
import math
import socket
import threading
from collections.abc import Callable
from datetime import datetime
from pathlib import Path
from typing import Any

from asyncua import ua
from asyncua.client.client import Client
from asyncua.crypto.cert_gen import setup_self_signed_certificate
from asyncua.crypto.security_policies import SecurityPolicyBasic256Sha256
from asyncua.ua.uaerrors import UaError
from cryptography.x509.oid import ExtendedKeyUsageOID

from ...language import gettext
from ...model.errors import InputError
from .opc_settings import Link

APPLICATION = "urn:sedcore:client"  # untranslated: a name in the protocol
_LONGEST_RETRY = 60.0
_log = logging.getLogger(__name__)

# Gets a moment, and the good values by their tags.
Store = Callable[[datetime, dict[str, float]], None]


def make_certificate(certificate: Path, private_key: Path) -> None:
    subject = {"organizationName": "Sedcore"}  # untranslated: a name in the certificate
    uses = [ExtendedKeyUsageOID.CLIENT_AUTH]
    asyncio.run(
        setup_self_signed_certificate(private_key, certificate, APPLICATION, socket.gethostname(), uses, subject)
    )


class Subscription:
    """A server reports only changes, so the latest values are stored at a steady interval, while it answers.

    `problem` says why nothing is coming, or which tags are not.
    """

    def __init__(self, link: Link, store: Store) -> None:
        self.link = link
        self.problem = gettext("Not yet connected.")
        self._store = store
        self._tags: dict[ua.NodeId, str] = {}
        self._latest: dict[str, float] = {}
        self._has_ended = False
        self._stopping = threading.Event()
        self._thread = threading.Thread(target=self._keep_up, daemon=True)
        for tag in link.tags:
            try:
                self._tags[ua.NodeId.from_string(tag)] = tag
            except UaError:
                cause = gettext('This is not a node id, such as "ns=2;s=FT101".')
                raise InputError.at(("tags", tag), cause) from None

    def start(self) -> None:
        # It logs each lost connection with a traceback; `problem` is logged once instead.
        logging.getLogger("asyncua").setLevel(logging.CRITICAL)
        self._thread.start()

    def stop(self) -> None:
        self._stopping.set()
        self._thread.join(10)

    def _keep_up(self) -> None:
        retry = min(self.link.every_seconds, 1.0)
        while not self._stopping.is_set():
            try:
                asyncio.run(self._listen())
            except (Exception, asyncio.CancelledError) as error:  # whatever a server does, the link is tried again
                self._report(gettext("No connection: {cause}", cause=str(error) or type(error).__name__))
            self._stopping.wait(retry)
            retry = min(2 * retry, self.link.every_seconds * 4, _LONGEST_RETRY)

    def _report(self, problem: str) -> None:
        if problem != self.problem:
            _log.log(logging.WARNING if problem else logging.INFO, "OPC UA %s: %s", self.link.url, problem or "reading")
        self.problem = problem

    async def _client(self) -> Client:
        link = self.link
        client = Client(link.url)
        client.application_uri = APPLICATION
        if link.security == "encrypted":
            await client.set_security(
                SecurityPolicyBasic256Sha256,
                link.certificate,
                link.private_key,
                server_certificate=link.server_certificate,
            )
        if link.user:
            client.set_user(link.user)
            client.set_password(
                Path(link.password_file).read_text(encoding="utf-8").strip() if link.password_file else ""
            )
        return client

    async def _listen(self) -> None:
        self._latest, self._has_ended = {}, False
        async with await self._client() as client:
            period = min(self.link.every_seconds, 1.0)
            subscription = await client.create_subscription(1000 * period, self)
            await subscription.subscribe_data_change([client.get_node(node) for node in self._tags])
            await asyncio.sleep(2 * period)
            while not self._stopping.is_set() and not self._has_ended:
                # An answer shows that the latest values are still the server's.
                await client.nodes.server_state.read_value()
                self._keep(dict(self._latest))
                await asyncio.to_thread(self._stopping.wait, self.link.every_seconds)

    def _keep(self, values: dict[str, float]) -> None:
        missing = [tag for tag in self.link.tags if tag not in values]
        try:
            if values:
                self._store(datetime.now().replace(microsecond=0), values)
            self._report(gettext("No good value for {tags}.", tags=", ".join(missing)) if missing else "")
        except InputError as error:
            self._report(str(error))

    def datachange_notification(self, node: Any, value: object, data: Any) -> None:
        """asyncua calls this, by its name."""
        tag = self._tags[node.nodeid]
        status = data.monitored_item.Value.StatusCode
        if (status is None or status.is_good()) and isinstance(value, int | float) and math.isfinite(value):
            self._latest[tag] = float(value)
        else:
            self._latest.pop(tag, None)

    def status_change_notification(self, _status: object) -> None:
        """The server has ended the subscription, so nothing in it is current."""
        self._latest.clear()
        self._has_ended = True
