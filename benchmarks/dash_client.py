"""Uses a dashboard on loopback over HTTP, with the requests that a browser makes."""

import gzip
import http.client
import json
import time
from http.cookies import SimpleCookie
from typing import Any
from urllib.parse import urlencode

FIRST_PARTS = ["answer", "trends"]
LATER_PARTS = ["iso", "moments", "flux"]
_POLL_SECONDS = 0.06


class Refused(Exception):
    pass


class DashClient:
    def __init__(self, port: int) -> None:
        self._port, self._cookies = port, SimpleCookie()
        self._callbacks: list[dict[str, Any]] = []

    def request(self, path: str, body: bytes | None = None, kind: str = "application/json") -> bytes:
        cookies = "; ".join(f"{name}={cookie.value}" for name, cookie in self._cookies.items())
        connection = http.client.HTTPConnection("127.0.0.1", self._port, timeout=60)
        headers = {"Content-Type": kind, "Cookie": cookies, "Accept-Encoding": "gzip"}
        try:
            connection.request("GET" if body is None else "POST", path, body, headers)
            reply = connection.getresponse()
            content = reply.read()
        finally:
            connection.close()
        if reply.headers.get("Content-Encoding") == "gzip":
            content = gzip.decompress(content)
        for cookie in reply.headers.get_all("Set-Cookie", []):
            self._cookies.load(cookie)
        if reply.status >= 400:
            raise Refused(f"{reply.status}: {content[:300].decode(errors='replace')}")
        return content

    def sign_in(self, name: str, password: str) -> "DashClient":
        form = urlencode({"name": name, "password": password}).encode()
        self.request("/sign-in", form, "application/x-www-form-urlencoded")
        return self

    def call(self, output: str, changed: str, values: dict[str, Any]) -> dict[str, Any]:
        """Calls the callback that has this output. Inputs and replies are keyed as "id.property"."""
        self._callbacks = self._callbacks or json.loads(self.request("/_dash-dependencies"))
        callback = next(each for each in self._callbacks if output in each["output"].strip(".").split("..."))
        names = callback["output"].strip(".").split("...")
        outputs = [dict(zip(("id", "property"), name.rsplit(".", 1), strict=True)) for name in names]
        body = {"output": callback["output"], "changedPropIds": [changed]}
        body["outputs"] = outputs if callback["output"].startswith("..") else outputs[0]
        for kind in ("inputs", "state"):
            body[kind] = [each | {"value": values.get(f"{each['id']}.{each['property']}")} for each in callback[kind]]
        reply = json.loads(self.request("/_dash-update-component", json.dumps(body).encode()) or "{}")
        return {
            f"{id}.{name}": value for id, props in reply.get("response", {}).items() for name, value in props.items()
        }

    def submit(self, draft: dict[str, Any]) -> dict[str, Any]:
        return self.call("run-done.data", "run-request.data", {"run-request.data": {"draft": draft}})

    def follow(self, reply: dict[str, Any], seconds: float = 60) -> dict[str, Any]:
        """The finished job. Raises Refused with the message on the screen, or TimeoutError."""
        deadline = time.monotonic() + seconds
        while job := reply["run-job.data"]:
            if time.monotonic() > deadline:
                raise TimeoutError(f"The job is still under way after {seconds} s.")
            time.sleep(_POLL_SECONDS)
            reply = self.call("run-done.data", "run-poll.n_intervals", {"run-job.data": job})
        if "run-done.data" not in reply:
            raise Refused(reply["run-status.children"])
        return dict(reply["run-done.data"])

    def results(self, **question: Any) -> dict[str, Any]:
        """Asks as assets/simulate/live.js does. Raises Refused unless the answer is a run to show."""
        reply = json.loads(self.request("/_results", json.dumps(question).encode()))
        if reply["outcome"] != "shown":
            raise Refused(f"{reply['outcome']}: {reply.get('message', '')}")
        return dict(reply)

    def run(self, draft: dict[str, Any]) -> dict[str, Any]:
        """Presses Run, and fetches the answer and every chart of the results page."""
        shown = self.results(run=self.follow(self.submit(draft)), parts=[*FIRST_PARTS, *LATER_PARTS])["updates"]
        if missing := {"vessel", "profile", "trends", "iso", "flux"} - shown.keys():
            raise Refused(f"The reply lacks {', '.join(sorted(missing))}.")
        return shown

    def library(self, op: str, **request: Any) -> dict[str, Any]:
        request |= {"op": op, "search": "", "shelf": "saved", "unfolded": None, "sequence": 1}
        reply = self.call("library-reply.data", "library-request.data", {"library-request.data": request})
        return dict(reply["library-reply.data"])
