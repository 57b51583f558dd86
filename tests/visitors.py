"""The dashboard in this process, with accounts, and clients that use it as a browser does."""

from types import SimpleNamespace

from app import build_app
from sedcore.service.auth.accounts import Accounts
from sedcore.service.auth.site import Site
from sedcore.service.jobs.health import Health
from sedcore.service.jobs.queue import JobQueue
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
