"""Signing in, roles, and the audit log."""

import gzip
import importlib
import io
import json
import pkgutil
import re
import time

import flask
import pytest
from dash import Dash, Input, Output
from support import case, run_command
from visitors import PASSWORD, Plant, log_of, owner_behind, send_command, sign_in

import callbacks
import layouts
import sedcore
from callbacks.shell.browser import owner
from callbacks.shell.permissions import permissions
from sedcore.service.auth import sessions, throttle
from sedcore.service.auth.accounts import ROLES
from sedcore.service.auth.site import Site
from sedcore.service.storage import audit
from sedcore.service.storage.material_library import MaterialLibrary
from sedcore.service.storage.owner_storage import UPLOAD, OwnerStorage
from sedcore.service.storage.scenario_library import ScenarioLibrary
from sedcore.service.training.classes import Classes


@pytest.fixture
def plant(tmp_path):
    return Plant(tmp_path)


@pytest.fixture(scope="module")
def staffed(tmp_path_factory):
    plant = Plant(tmp_path_factory.mktemp("staffed"))
    return plant, {role: plant.signed_in(role) for role in ROLES}


def least_role(module):
    """Stated here apart from the modules' own declarations, so that one that is too open fails."""
    roles = {
        "bundles": "trainee",
        "language": "trainee",
        "manual": "trainee",
        "trainee": "trainee",
        "screen": "operator",
        "advice": "operator",
        "round": "operator",
        "instructor": "instructor",
        "instructor_drills": "instructor",
        "administration": "admin",
    }
    declared = getattr(importlib.import_module(module), "ROLE", "engineer")
    return roles.get(module.rpartition(".")[2], max("engineer", declared, key=ROLES.index))


def registering_modules():
    names = (found.name for found in pkgutil.walk_packages(callbacks.__path__, "callbacks."))
    return [name for name in names if hasattr(importlib.import_module(name), "register")]


def registered_by(module, queue):
    """Found apart from the server's own record, by giving the module an app to itself."""
    alone = Dash("alone", url_base_pathname="/")
    importlib.import_module(module).register(alone, queue)
    return alone.callback_map


@pytest.mark.slow
def test_every_callback_runs_for_its_roles_and_no_others(staffed, monkeypatch):
    plant, clients = staffed
    dispatched = "/_dash-update-component"
    monkeypatch.setitem(plant.app.server.view_functions, dispatched, lambda: "ran")
    modules = {output: name for name in registering_modules() for output in registered_by(name, plant.queue)}
    served = [output for output, entry in plant.app.callback_map.items() if "callback" in entry]
    assert {least_role(modules[output]) for output in served} == {"trainee", "operator", "engineer", "instructor"}
    for output in served:
        assert plant.client().post(dispatched, json={"output": output}).status_code == 401
        statuses = [clients[role].post(dispatched, json={"output": output}).status_code for role in ROLES]
        refused = ROLES.index(least_role(modules[output]))
        assert statuses == [403] * refused + [200] * (len(ROLES) - refused), (modules[output], output)


def test_every_route_answers_its_roles_and_no_others(staffed, monkeypatch):
    plant, clients = staffed
    server = plant.app.server
    for_anyone = {"/healthz", "/sign-in", "/sign-out", "/assets/<path:filename>"}
    for_nobody = {"/_reload-hash", "/_favicon.ico", "/static/<path:filename>"}
    modules = {endpoint: view.__module__ for endpoint, view in server.view_functions.items()}
    monkeypatch.setattr(server, "view_functions", dict.fromkeys(modules, lambda **_: "ran"))
    for rule in server.url_map.iter_rules():
        if rule.rule == "/_dash-update-component":
            continue
        ours = modules[rule.endpoint].startswith("callbacks.") and not rule.rule.startswith(("/_dash-", "/password"))
        least = least_role(modules[rule.endpoint]) if ours else "trainee"
        allowed = [None, *ROLES] if rule.rule in for_anyone else ROLES[ROLES.index(least) :]
        for method in rule.methods:
            for role, client in ({None: plant.client()} | clients).items():
                status = client.open(re.sub("<.*?>", "1", rule.rule), method=method).status_code
                expected = (200,) if role in allowed and rule.rule not in for_nobody else (403,) if role else (302, 401)
                assert status in expected, (rule.rule, method, role)


def test_what_was_never_granted_is_refused_even_to_an_admin(plant):
    plant.app.server.add_url_rule("/late", "late", lambda: "ran")
    plant.app.callback(Output("page", "modified_timestamp"), Input("url", "hash"))(lambda _: 1)
    admin = plant.signed_in("admin")
    assert admin.get("/late").status_code == 403
    assert admin.post("/_dash-update-component", json={"output": "page.modified_timestamp"}).status_code == 403
    packed = {"data": gzip.compress(b"{}"), "headers": {"Content-Encoding": "gzip"}, "content_type": "application/json"}
    assert admin.post("/_dash-update-component", **packed).status_code == 415
    assert admin.post("/_dash-update-component", json=[]).status_code == 400


def ids_in(node):
    if isinstance(node, list):
        return {found for item in node for found in ids_in(item)}
    if not isinstance(node, dict):
        return set()
    own = node["props"].get("id") if "namespace" in node and "props" in node else None
    return ids_in(list(node.values())) | ({own} if isinstance(own, str) else set())


def ids_of_every_page(client):
    slugs = [page.slug for page in layouts.discovery.pages()]
    replies = [client.get("/_dash-layout"), *(client.get(f"/_dash-layout/{slug}") for slug in slugs)]
    assert {reply.status_code for reply in replies} <= {200, 403}
    return ids_in([reply.json for reply in replies if reply.status_code == 200])


def test_each_role_gets_its_own_pages_and_every_component_that_its_callbacks_use(staffed):
    plant, clients = staffed
    ids = {role: ids_of_every_page(client) for role, client in clients.items()}
    assert {name for name in ids["trainee"] if name.startswith("link-")} == {"link-training"}
    assert "edit-request" in ids["engineer"] - ids["trainee"]
    assert {"page-instructor", "class-name"} <= ids["instructor"] - ids["engineer"]
    assert "material-library" in ids["engineer"] - ids["trainee"]
    for role, client in clients.items():
        for callback in client.get("/_dash-dependencies").json:
            used = {each["id"] for each in callback["inputs"] + callback["state"]}
            used |= {output.rpartition(".")[0] for output in callback["output"].strip(".").split("...")}
            assert not used & ids["admin"] - ids[role], (role, callback["output"])
    assert set(permissions(plant.app).callbacks) == set(plant.app.callback_map)


@pytest.mark.parametrize(
    ("host", "settings", "needed"),
    [
        ("127.0.0.1", {}, False),
        ("localhost", {}, False),
        ("::1", {}, False),
        ("127.0.0.1", {"sign_in": True}, True),
        ("127.0.0.1", {"proxies": ["127.0.0.1"]}, True),
        ("127.0.0.1", {"allowed_hosts": ["plant.example"]}, True),
        ("0.0.0.0", {}, True),
        ("::", {}, True),
        ("plant.example", {}, True),
        ("0.0.0.0", {"sign_in": False}, False),
    ],
)
def test_sign_in_is_on_wherever_other_machines_can_get_in(host, settings, needed):
    assert Site.of(host, **settings).sign_in == needed


def test_loopback_is_open_but_not_to_foreign_hosts_and_origins(tmp_path):
    client = Plant(tmp_path, "127.0.0.1").client()
    for host in ("localhost:8050", "127.0.0.1:8050", "[::1]:8050"):
        assert client.get("/_dash-layout", headers={"Host": host, "Origin": f"http://{host}"}).status_code == 200
    for host in ("evil.example", "localhost.evil.example", "127.0.0.1.evil.example:8050"):
        assert client.get("/", headers={"Host": host}).status_code == 400
    for headers in ({"Origin": "http://evil.example"}, {"Origin": "null"}, {"Origin": "http://localhost:9"}):
        assert client.post("/_dash-update-component", json={}, headers=headers).status_code == 403
    assert client.post("/sign-out", headers={"Sec-Fetch-Site": "cross-site"}).status_code == 403
    assert client.get("/admin").status_code == 403
    assert client.get("/healthz", headers={"Host": "monitor.example"}).status_code == 200
    scripts = re.search("script-src[^;]*", client.get("/").headers["Content-Security-Policy"])[0]
    assert "sha256-" in scripts and "unsafe" not in scripts


def test_an_open_server_on_a_network_answers_only_to_its_own_names():
    assert Site.of("0.0.0.0", False).answers_to("192.0.2.7:8050")
    assert not Site.of("0.0.0.0", False).answers_to("evil.example")
    listed = Site.of("0.0.0.0", allowed_hosts=["Plant.example,https://other.example:8443"])
    assert [listed.answers_to(name) for name in ("plant.example:80", "other.example", "evil.example")] == [1, 1, 0]


def test_there_is_no_account_until_one_is_made_and_passwords_are_hashed(plant, tmp_path, monkeypatch, capsys):
    assert plant.accounts.all() == []
    assert "no admin yet" in plant.client().get("/", follow_redirects=True).text
    monkeypatch.setattr("sys.stdin", io.StringIO(f"short\n{PASSWORD}\r\n"))
    add = ("users", "add", "Ana", "--role", "admin", "--data-dir", tmp_path)
    assert (run_command(*add), run_command(*add), run_command(*add)) == (2, 0, 2)
    assert sign_in(plant.client(), " ANA ").status_code == 303
    stored = b"".join(path.read_bytes() for path in tmp_path.iterdir())
    assert b"$argon2id$" in stored and PASSWORD.encode() not in stored
    assert run_command("users", "disable", "ana", "--data-dir", tmp_path) == 2
    assert "only admin" in capsys.readouterr().err
    assert run_command("audit", "added", "--json", "--data-dir", tmp_path) == 0
    [entry] = json.loads(capsys.readouterr().out)["entries"]
    assert (entry["action"], entry["subject"]) == ("added admin", "ana")


@pytest.mark.slow
def test_a_session_is_the_account_and_ends_on_the_server(plant, monkeypatch):
    first = plant.signed_in("engineer")
    second = plant.signed_in("engineer")
    other = plant.signed_in("bo", "engineer")
    assert owner_behind(first) == owner_behind(second) != owner_behind(other)
    copy = first.get_cookie("sedcore_session")
    assert (copy.http_only, copy.same_site, copy.secure) == (True, "Lax", False)
    first.post("/sign-out")
    first.set_cookie("sedcore_session", copy.value)
    assert first.get("/_dash-layout").status_code == 401

    plant.accounts.set_role("engineer", "trainee")
    assert "edit-request" not in second.get("/_dash-layout").text
    plant.accounts.set_disabled("engineer", True)
    assert second.get("/_dash-layout").status_code == 401
    assert "is wrong" in sign_in(second, "engineer").text

    later = time.time() + sessions.IDLE_HOURS * 3600 + 1
    monkeypatch.setattr(time, "time", lambda: later)
    assert other.get("/_dash-layout").status_code == 401


@pytest.mark.slow
def test_changing_a_password_needs_the_old_one_and_signs_out_other_browsers(plant):
    here = plant.signed_in("trainee")
    there = plant.signed_in("trainee")
    new = "a different phrase"
    assert "is wrong" in here.post("/password", data={"password": "no", "new": new, "again": new}).text
    assert "differ" in here.post("/password", data={"password": PASSWORD, "new": new, "again": "x"}).text
    here.post("/password", data={"password": PASSWORD, "new": new, "again": new})
    assert (here.get("/_dash-layout").status_code, there.get("/_dash-layout").status_code) == (200, 401)
    assert (sign_in(there, "trainee").status_code, sign_in(there, "trainee", new).status_code) == (200, 303)


@pytest.mark.slow
def test_guessing_is_throttled_without_locking_out_the_owner(plant, monkeypatch):
    plant.accounts.add("ana", "admin", PASSWORD)
    guesser = plant.client("127.0.0.2")
    for _ in range(throttle.MOST_PER_NAME_AND_ADDRESS):
        assert "is wrong" in sign_in(guesser, "ana", "guess").text
    refused = sign_in(guesser, "Ana", headers={"X-Forwarded-For": "127.0.0.3"})
    assert (refused.status_code, int(refused.headers["Retry-After"]) > 0) == (429, True)
    assert sign_in(plant.client(), "ana").status_code == 303
    monkeypatch.setattr(throttle, "WINDOW_SECONDS", 0)
    assert sign_in(guesser, "ana").status_code == 303


@pytest.mark.slow
def test_signing_in_leads_back_to_the_page_and_never_to_another_site(tmp_path):
    plant = Plant(tmp_path, prefix="/tools/sedcore")
    plant.accounts.add("ana", "admin", PASSWORD)
    client = plant.client()
    door = client.get("/tools/sedcore/steady?scenario=ab").location
    assert sign_in(client, "ana", path=door).location == "/tools/sedcore/steady?scenario=ab"
    assert client.get_cookie("sedcore_session", path="/tools/sedcore/")
    client = Plant(tmp_path).client()
    for wanted in ("//evil.example", "%5Cevil.example", "%09/evil.example", "https://evil.example"):
        assert re.match(r"/[\w%]", sign_in(client, "ana", path=f"/sign-in?next={wanted}").location)


def test_a_join_code_admits_a_trainee_while_the_class_is_open_and_is_throttled(plant):
    classes = Classes(plant.engine)
    lesson = classes.start("teacher", "Night shift", "")
    form = {"guest": "Kim Lee", "code": lesson.shown_code.lower()}
    kim = plant.client()
    namesake = plant.client()
    assert [client.post("/sign-in", data=form).status_code for client in (kim, namesake)] == [303, 303]
    assert kim.post("/_dash-update-component", json={"output": "edit-reply.data"}).status_code == 403
    identity = owner_behind(kim)
    kim.post("/sign-out")
    kim.post("/sign-in", data=form)
    assert owner_behind(kim) == identity != owner_behind(namesake)
    assert ("Kim Lee (guest)", "entered by the code of", "Night shift") in log_of(plant)

    classes.set_open("teacher", lesson.id, False)
    late = plant.client()
    for _ in range(throttle.MOST_PER_ADDRESS):
        assert "No open class" in late.post("/sign-in", data=form).text
    classes.set_open("teacher", lesson.id, True)
    assert late.post("/sign-in", data=form).status_code == 429


def test_the_training_page_shares_the_count_of_wrong_join_codes(plant):
    code = Classes(plant.engine).start("teacher", "Night shift", "").code
    client = plant.signed_in("trainee")
    for _ in range(throttle.MOST_PER_ADDRESS):
        assert "No open class" in send_command(plant, client, command="join", values=["A", "Kim"])["problem"]["text"]
    assert "Too many" in send_command(plant, client, command="join", values=[code, "Kim"])["problem"]["text"]
    assert plant.client().post("/sign-in", data={"guest": "Kim", "code": code}).status_code == 429
    assert ("trainee", "gave a wrong join code", "") in log_of(plant)


def test_a_command_sent_again_is_done_once(plant):
    client = plant.signed_in("trainee")
    started = [send_command(plant, client, command="practise", values=["0"], key=key)["attempt"] for key in "aab"]
    assert started[0] == started[1] != started[2]


def test_only_a_trusted_proxy_is_believed(tmp_path):
    plant = Plant(tmp_path, proxies=["127.0.0.9"], user_header="Remote-User", newcomer_role="engineer")
    told = {"Remote-User": "Ana", "X-Forwarded-For": "192.0.2.7", "X-Forwarded-Proto": "https"}
    assert plant.client().get("/_dash-layout", headers=told | {"X-Forwarded-For": "127.0.0.9"}).status_code == 401
    proxy = plant.client("127.0.0.9")
    assert proxy.get("/_dash-layout").status_code == 401
    reply = proxy.get("/_dash-layout", headers=told)
    assert "ana, engineer" in reply.text and "Secure" in reply.headers["Set-Cookie"]
    assert audit.entries(plant.engine, "signed in")[0].address == "192.0.2.7"
    assert "is wrong" in sign_in(plant.client(), "ana", "").text
    plant.accounts.set_disabled("ana", True)
    assert proxy.get("/_dash-layout", headers=told).status_code == 403
    with pytest.raises(sedcore.InputError, match="needs --trusted-proxy"):
        Site.of("0.0.0.0", user_header="Remote-User")


@pytest.mark.slow
def test_the_audit_log_says_who_changed_what(plant):
    scenario = case("sludge-storm").replace({"name": "<b>Storm"})
    library = ScenarioLibrary(plant.engine)
    shelf = OwnerStorage(plant.engine, "bo")

    def work():
        key = library.add(scenario).id
        library.delete(key)
        library.restore(key)
        shelf.put(UPLOAD, "table", b"1")
        MaterialLibrary(shelf).save("Clay", scenario.material)
        MaterialLibrary(shelf).remove("Clay")
        shelf.put("drill", "Trip", b"")
        lesson = Classes(plant.engine).start(owner(), "Days", "")
        Classes(plant.engine).set_open(owner(), lesson.id, False)
        return flask.Response()

    with permissions(plant.app).granting(["instructor"]):
        plant.app.server.add_url_rule("/work", view_func=work)
    admin = plant.signed_in("admin")
    admin.post("/admin", data={"do": "add", "name": "bo", "role": "instructor", "password": PASSWORD})
    sign_in(plant.client(), "my secret typed as a name")
    assert plant.signed_in("bo").get("/work").status_code == 200
    assert log_of(plant)[1:] == [
        ("admin", "signed in", ""),
        ("admin", "added instructor", "bo"),
        ("not signed in", "gave a wrong password for", "an unknown name"),
        ("bo", "signed in", ""),
        ("bo", "saved version 1 of scenario", "<b>Storm"),
        ("bo", "deleted scenario", "<b>Storm"),
        ("bo", "restored scenario", "<b>Storm"),
        ("bo", "saved material", "Clay"),
        ("bo", "deleted material", "Clay"),
        ("bo", "saved drill", "Trip"),
        ("bo", "started class", "Days"),
        ("bo", "closed class", "Days"),
    ]
    page = admin.get("/admin?find=deleted+bo").text
    assert page.count("&lt;b&gt;Storm") == 1 and "Days" not in page
