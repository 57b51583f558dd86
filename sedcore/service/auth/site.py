"""How a server is reached, and what follows from that: whether people sign in, and which host names it answers to."""

import ipaddress
import re
import socket
from collections.abc import Iterable
from dataclasses import dataclass
from urllib.parse import urlsplit

from ...language import gettext
from ...model.errors import InputError, shorten
from .accounts import ENGINEER, OPERATOR, TRAINEE


def _address(text: str) -> ipaddress.IPv4Address | ipaddress.IPv6Address | None:
    try:
        address = ipaddress.ip_address(text.strip("[]"))
    except ValueError:
        return None
    return getattr(address, "ipv4_mapped", None) or address


def _is_loopback(host: str) -> bool:
    return address.is_loopback if (address := _address(host)) else host == "localhost"


def _host_name(text: str) -> str:
    try:
        return (urlsplit(text if "://" in text else f"//{text}").hostname or "").rstrip(".")
    except ValueError:
        return ""


def _items(settings: Iterable[str]) -> list[str]:
    return [item for setting in settings for item in re.split(r"[,\s]+", setting) if item]


@dataclass(frozen=True)
class Site:
    sign_in: bool = False
    on_loopback: bool = True
    allowed_hosts: tuple[str, ...] = ()
    proxies: tuple[ipaddress.IPv4Network | ipaddress.IPv6Network, ...] = ()
    user_header: str = ""
    newcomer_role: str = TRAINEE

    @classmethod
    def of(
        cls,
        host: str,
        sign_in: bool | None = None,
        allowed_hosts: Iterable[str] = (),
        proxies: Iterable[str] = (),
        user_header: str = "",
        newcomer_role: str = TRAINEE,
    ) -> "Site":
        """Unless `sign_in` says otherwise, it is on wherever other machines can get in, through a proxy too."""
        names = tuple(map(_host_name, _items(allowed_hosts)))
        on_loopback = _is_loopback(host.lower())
        try:
            networks = tuple(ipaddress.ip_network(proxy, strict=False) for proxy in _items(proxies))
        except ValueError as error:
            raise InputError.at(
                ("--trusted-proxy",), gettext("{cause}. Write 10.0.0.5 or 10.0.0.0/24.", cause=error)
            ) from None
        if sign_in is None:
            sign_in = not on_loopback or bool(names or networks)
        if user_header and not (networks and sign_in):
            raise InputError.at(("--proxy-user-header",), gettext("It needs --trusted-proxy, and sign-in."))
        if not re.fullmatch("[A-Za-z0-9-]*", user_header):
            raise InputError.at(
                ("--proxy-user-header",), gettext('"{name}" is not a name like Remote-User.', name=shorten(user_header))
            )
        if newcomer_role not in (TRAINEE, OPERATOR, ENGINEER):
            raise InputError.at(
                ("--proxy-role",), gettext("Choose trainee, operator or engineer. An admin gives the higher roles.")
            )
        return cls(sign_in, on_loopback, names, networks, user_header, newcomer_role)

    def trusts(self, peer: str) -> bool:
        address = _address(peer)
        return address is not None and any(address in network for network in self.proxies)

    def answers_to(self, host: str) -> bool:
        """A foreign name that points here would let its owner's pages use the server (DNS rebinding)."""
        name = _host_name(host)
        if _is_loopback(name) or name in self.allowed_hosts:
            return True
        if self.allowed_hosts or (self.on_loopback and not self.proxies):
            return False
        # A session's cookie is never sent to a foreign name, so with sign-in any name is safe.
        return self.sign_in or _address(name) is not None or name == socket.gethostname().lower()
