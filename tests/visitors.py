"""The dashboard in this process, with accounts, and clients that use it as a browser does."""

from types import SimpleNamespace

from app import build_app
from callbacks.shell.browser import owner
from sedcore.service.auth.accounts import Accounts
from sedcore.service.auth.site import Site
from sedcore.service.jobs.health import Health
from sedcore.service.jobs.queue import JobQueue
from sedcore.service.storage import audit
from sedcore.service.storage.database import open_database

PASSWORD = "correct horse battery"


class Plant:
    """`host` is what the server believes it listens on. Nothing is bound."""

    def __init__(self, folder, host="0.0.0.0", prefix="/", **settings):
        self.queue = JobQueue(open_database(folder))
        self.engine, self.accounts = self.queue.engine, Accounts(self.queue.engine)
        self.app = build_app(self.queue, SimpleNamespace(health=Health.READY), prefix, Site.of(host, **settings))

    def client(self, address="127.0.0.1"):
        client = self.app.server.test_client()
        client.environ_base["REMOTE_ADDR"] = address
        return client

    def signed_in(self, name, role=None):
        if not self.accounts.find(name):
            self.accounts.add(name, role or name, PASSWORD)
        client = self.client()
        assert sign_in(client, name).status_code == 303
        return client


def sign_in(client, name, password=PASSWORD, path="/sign-in", **options):
    return client.post(path, data={"name": name, "password": password}, **options)


def log_of(plant):
    return [(row.who, row.action, row.subject) for row in reversed(audit.entries(plant.engine))]


def owner_behind(client):
    with client:
        assert client.get("/_dash-dependencies").status_code == 200
        return owner()


def send_command(plant, client, **request):
    """As the Training page does."""
    output = next(name for name in plant.app.callback_map if "trainee-reply.data" in name)
    body = {
        "output": output,
        "outputs": [dict(zip(("id", "property"), part.split("."), strict=True)) for part in output[2:-2].split("...")],
        "inputs": [{"id": "trainee-request", "property": "data", "value": request}],
        "state": [{"id": "trainee-stage", "property": "data"}, {"id": "units", "property": "value", "value": "metric"}],
    }
    return client.post("/_dash-update-component", json=body).json["response"]["trainee-reply"]["data"]
