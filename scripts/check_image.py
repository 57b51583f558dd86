"""Uses a built image as a plant would. scripts/test-image gives it a container and buildah's options.

It does not cover a Docker engine, the default base image, port publishing, a read-only root or compose.yaml.
"""

import json
import os
import secrets
import signal
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from dash_client import DashClient, Refused
from support import free_port, wait_for

import sedcore

USER = 10001


def snapshot(root: Path) -> dict[Path, int]:
    """When each file was last written."""
    files = (Path(folder, name) for folder, _, names in os.walk(root) for name in names)
    return {path: path.lstat().st_mtime_ns for path in files}


def descendants(pid: int) -> list[int]:
    lists = Path(f"/proc/{pid}/task").glob("*/children")
    children = [int(child) for path in lists for child in path.read_text().split()]
    return children + [each for child in children for each in descendants(child)]


def addresses(pids: list[int]) -> set[str]:
    """The far ends of these processes' network sockets, as the kernel writes them."""
    links = {str(path.readlink()) for pid in pids for path in Path(f"/proc/{pid}/fd").iterdir() if path.exists()}
    tables = (Path("/proc/net", name) for name in ("tcp", "tcp6", "udp", "udp6"))
    rows = (line.split() for table in tables if table.exists() for line in table.read_text().splitlines()[1:])
    return {row[2].partition(":")[0] for row in rows if f"socket:[{row[9]}]" in links}


def check(buildah: list[str], container: str, data: Path, scratch: Path) -> None:
    config = json.loads(subprocess.check_output([*buildah, "inspect", container]))["Docker"]["config"]
    assert (list(config["ExposedPorts"]), list(config["Volumes"])) == (["8050/tcp"], ["/data"])
    port, password = free_port(), secrets.token_hex(12)
    # This shares the machine's network, so the server stays on loopback, with sign-in as it would be elsewhere.
    settings = ["SEDCORE_HOST=127.0.0.1", f"SEDCORE_PORT={port}", "SEDCORE_SIGN_IN=1", "SEDCORE_WORKERS=1"]
    run = [*buildah, "run", "--isolation", "chroot", "-v", f"{data}:/data", "-v", f"{scratch}:/tmp"]
    run += [*(f"--env={setting}" for setting in settings), container, "--"]
    health = [*run, *config["Healthcheck"]["Test"][1:]]
    assert subprocess.run(health, capture_output=True, check=False).returncode != 0
    root = Path(subprocess.check_output([*buildah, "mount", container], text=True).strip())
    before = snapshot(root)

    subprocess.run([*run, "sedcore", "users", "add", "ana", "--role", "admin"], input=password, text=True, check=True)
    started, server = time.monotonic(), subprocess.Popen([*run, *config["Cmd"]], stdin=subprocess.DEVNULL)
    try:

        def healthy() -> bool:
            time.sleep(3)
            assert server.poll() is None, "the server ended"
            return subprocess.run(health, capture_output=True, check=False).returncode == 0

        wait_for(healthy, 900)
        print(f"Healthy {time.monotonic() - started:.0f} s after the first start.")
        client, draft = DashClient(port), sedcore.preset("tailings-pump-trip").to_dict()
        try:
            client.run(draft)
            sys.exit("A run was accepted without signing in.")
        except Refused as refusal:
            assert str(refusal).startswith("401")
        print(client.sign_in("ana", password).run(draft)["run-facts"]["children"])
        assert b"Audit log" in client.request("/admin")
        assert b"Sedcore manual" in client.request("/manual/")
        subprocess.run([*run, "sedcore", "backup", "/data"], check=True)

        inside = [pid for pid in descendants(server.pid) if b"/opt/sedcore" in command_of(pid).partition(b"\0")[0]]
        assert len(inside) == 2 and {Path(f"/proc/{pid}").stat().st_uid for pid in inside} == {USER}
        assert addresses(inside) <= {"00000000", "0100007F"}
        os.kill(inside[0], signal.SIGTERM)
        assert server.wait(10) == 0
        assert not any(command_of(pid) for pid in inside), "a worker outlived the server"
    finally:
        if server.poll() is None:
            for pid in reversed([server.pid, *descendants(server.pid)]):
                os.kill(pid, signal.SIGKILL)
    assert snapshot(root) == before, "something was written outside /data and /tmp"
    print("The image ran without root, wrote only to /data and /tmp, and ended cleanly on SIGTERM.")


def command_of(pid: int) -> bytes:
    path = Path(f"/proc/{pid}/cmdline")
    return path.read_bytes() if path.exists() else b""


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as data, tempfile.TemporaryDirectory() as scratch:
        for folder in (data, scratch):
            os.chown(folder, USER, USER)
        check(["buildah", *sys.argv[2:]], sys.argv[1], Path(data), Path(scratch))
