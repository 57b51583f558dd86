"""The subscription, against a real server on loopback."""

import ast
import asyncio
import contextlib
import socket
import subprocess
import sys
from pathlib import Path

import pytest
import tomli_w
from asyncua import ua
from asyncua.crypto.cert_gen import setup_self_signed_certificate
from asyncua.sync import Server
from cryptography.x509.oid import ExtendedKeyUsageOID
from support import run_command, wait_for

import sedcore
from sedcore.service.tracking import opc_ua
from sedcore.service.tracking.opc_settings import read_links

pytestmark = pytest.mark.slow

PLANT = "tailings-2"
TAGS = {
    "ns=2;s=Pump": {"role": "underflow", "unit": "m3/h"},
    "ns=2;s=Bed": {"role": "bed_level", "unit": "%", "span": "0 to 6 m"},
}
URI = "urn:test:server"


def server_certificate(folder, name="server"):
    files = (folder / f"{name}.pem", folder / f"{name}.der")
    asyncio.run(setup_self_signed_certificate(*files, URI, "localhost", [ExtendedKeyUsageOID.SERVER_AUTH], {}))


@pytest.fixture
def link(tmp_path):
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        url = f"opc.tcp://127.0.0.1:{probe.getsockname()[1]}"
    assert run_command("opc-ua-certificate", tmp_path) == 0
    server_certificate(tmp_path)
    files = {"certificate": "sedcore.der", "private_key": "sedcore.pem", "server_certificate": "server.der"}
    return {"plant": PLANT, "url": url, "tags": TAGS, "every_seconds": 0.2, **files}


def links_of(folder, link):
    (folder / "opc-ua.toml").write_text(tomli_w.dumps({"links": [link]}))
    return read_links(folder / "opc-ua.toml")


@contextlib.contextmanager
def control_system(folder, url, bed):
    """Its tags can be written, so that a write would show."""
    server = Server()
    server.set_endpoint(url)
    server.tloop.post(server.aio_obj.set_application_uri(URI))
    server.set_security_policy([ua.SecurityPolicyType.Basic256Sha256_SignAndEncrypt])
    server.load_certificate(folder / "server.der")
    server.load_private_key(folder / "server.pem")
    space = server.register_namespace("plant")
    tags = {
        name: server.nodes.objects.add_variable(ua.NodeId(name, space), name, value)
        for name, value in {"Pump": 900.0, "Bed": bed}.items()
    }
    for tag in tags.values():
        tag.set_writable()
    server.start()
    try:
        yield tags
    finally:
        server.stop()


@contextlib.contextmanager
def running(service):
    service.start()
    try:
        yield service
    finally:
        service.stop()


def last(service, role):
    signal = service.plants.present(PLANT).data[""].signals.get(role)
    return signal and round(float(signal.values[-1]), 6)


def problem(service):
    return " ".join(service.problems(PLANT))


def test_it_reads_over_an_encrypted_link_and_comes_back_after_the_server_does(tmp_path, link, open_service):
    with running(open_service(links=links_of(tmp_path, link))) as service:
        wait_for(lambda: "No connection" in problem(service))
        with control_system(tmp_path, link["url"], 45.0) as tags:
            wait_for(lambda: last(service, "bed_level") == 2.7 and not problem(service))
            tags["Bed"].write_value(50.0)
            wait_for(lambda: last(service, "bed_level") == 3.0)
            assert (last(service, "underflow"), tags["Pump"].read_value()) == (0.25, 900.0)
        wait_for(lambda: "No connection" in problem(service))
        with control_system(tmp_path, link["url"], 55.0):
            wait_for(lambda: last(service, "bed_level") == 3.3 and not problem(service))


def test_a_bad_or_impossible_value_is_named_and_costs_no_other(tmp_path, link, open_service):
    link["tags"] = TAGS | {"ns=2;s=Missing": {"role": "feed_flow", "unit": "m3/h"}}
    with (
        control_system(tmp_path, link["url"], 45.0) as tags,
        running(open_service(links=links_of(tmp_path, link))) as service,
    ):
        wait_for(lambda: problem(service) == "OPC UA: No good value for ns=2;s=Missing.")
        tags["Bed"].write_value(ua.DataValue(ua.Variant(10.0), ua.StatusCode(ua.StatusCodes.BadSensorFailure)))
        wait_for(lambda: "ns=2;s=Bed" in problem(service))
        tags["Bed"].write_value(9999.0)
        tags["Pump"].write_value(1080.0)
        wait_for(lambda: last(service, "underflow") == 0.3 and 'Column "ns=2;s=Bed"' in problem(service))
        assert last(service, "bed_level") == 2.7


def test_a_server_with_another_certificate_is_not_believed(tmp_path, link, open_service):
    server_certificate(tmp_path, "expected")
    links = links_of(tmp_path, link | {"server_certificate": "expected.der"})
    with control_system(tmp_path, link["url"], 45.0), running(open_service(links=links)) as service:
        wait_for(lambda: "No connection" in problem(service))
        assert last(service, "bed_level") is None


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"server_certificate": ""}, "server_certificate: An encrypted link needs this file"),
        ({"private_key": "lost.pem"}, "private_key: There is no file"),
        ({"security": "none", "user": "reader"}, "only over an encrypted link"),
        ({"url": "http://127.0.0.1"}, "url"),
        ({"tags": {"ns=2;s=A": {"role": "bed_levle", "unit": "m"}}}, 'Did you mean "bed_level"'),
        ({"tags": {"ns=2;s=A": {"role": "bed_level"}}}, "Give the unit"),
        ({"tags": {"LT101": {"role": "bed_level", "unit": "m"}}}, "LT101: This is not a node id"),
    ],
)
def test_bad_settings_are_refused_at_their_place(tmp_path, link, open_service, change, message):
    with pytest.raises(sedcore.InputError, match=message):
        open_service(links=links_of(tmp_path, link | change))


def test_nothing_asks_a_server_to_change():
    names = {
        node.attr for node in ast.walk(ast.parse(Path(opc_ua.__file__).read_text())) if isinstance(node, ast.Attribute)
    }
    assert "read_value" in names
    assert [
        name for name in names if name.startswith(("write", "set_value", "set_attr", "call", "add_", "delete"))
    ] == []
    users = [
        file
        for file in Path(sedcore.__file__).parent.rglob("*.py")
        if "from asyncua" in file.read_text(encoding="utf-8")
    ]
    assert users == [Path(opc_ua.__file__)]


def test_by_default_the_server_does_not_even_load_the_client():
    script = "import sys, app; sys.exit('asyncua' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", script], cwd=Path(__file__).parents[3], check=False).returncode == 0
