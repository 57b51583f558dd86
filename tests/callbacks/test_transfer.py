"""Replies are compressed and libraries are kept, and neither shows anyone what their role may not see."""

import gzip

import pytest
from support import ROOT
from visitors import Plant

GZIP = {"Accept-Encoding": "gzip"}
PLOTLY = "/_dash-component-suites/plotly/package_data/plotly.min.js"


@pytest.fixture(scope="module")
def plant(tmp_path_factory):
    return Plant(tmp_path_factory.mktemp("data"))


@pytest.fixture(scope="module")
def engineer(plant):
    client = plant.signed_in("engineer")
    client.get("/")
    return client


def test_a_library_is_sent_compressed_and_only_once(engineer):
    plain = engineer.get(PLOTLY)
    packed = engineer.get(PLOTLY, headers=GZIP)
    assert gzip.decompress(packed.data) == plain.data
    assert len(packed.data) < len(plain.data) / 3
    for reply, accepted in ((plain, {}), (packed, GZIP)):
        assert reply.headers["Cache-Control"] == "private, no-cache"
        again = engineer.get(PLOTLY, headers=accepted | {"If-None-Match": reply.headers["ETag"]})
        assert (again.status_code, again.data, again.headers["Cache-Control"]) == (304, b"", "private, no-cache")


def test_a_script_of_ours_is_sent_compressed_and_only_once(engineer):
    packed = engineer.get("/assets/queue.js", headers=GZIP)
    assert gzip.decompress(packed.data) == (ROOT / "assets" / "queue.js").read_bytes()
    assert engineer.get("/assets/queue.js", headers=GZIP | {"If-None-Match": packed.headers["ETag"]}).status_code == 304


def test_nothing_that_is_kept_reaches_another_role(plant, engineer):
    engineer.get(PLOTLY, headers=GZIP)
    assert plant.client().get(PLOTLY, headers=GZIP).status_code == 401
    for client in (engineer, plant.signed_in("trainee")):
        layout = client.get("/_dash-layout", headers=GZIP)
        assert gzip.decompress(layout.data) == client.get("/_dash-layout").data
        assert layout.headers["Cache-Control"] == "no-store"


def test_a_page_is_not_compressed(engineer):
    assert "Content-Encoding" not in engineer.get("/", headers=GZIP).headers
