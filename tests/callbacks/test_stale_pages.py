"""A tab that was left open through an upgrade is told to reload."""

import pytest
from visitors import Plant

import sedcore


@pytest.fixture(scope="module")
def client(tmp_path_factory):
    return Plant(tmp_path_factory.mktemp("data")).signed_in("engineer")


def test_a_page_names_its_release_and_is_refused_by_any_other(client):
    assert f'<meta name="sedcore-release" content="{sedcore.__version__}">' in client.get("/").text
    replies = [
        client.get("/_dash-layout", headers={"Sedcore-Release": each}) for each in (sedcore.__version__, "0.1.5")
    ]
    assert [reply.status_code for reply in replies] == [200, 409]
    assert "Reload it" in replies[1].text


@pytest.mark.parametrize(("release", "is_told"), [({}, True), ({"Sedcore-Release": sedcore.__version__}, False)])
def test_a_page_of_the_first_release_is_told_when_its_request_fails(client, release, is_told):
    headers = {"Origin": "http://localhost", **release}
    reply = client.post("/_dash-update-component", json={"output": "gone.data"}, headers=headers)
    assert (reply.status_code, "Reload it" in reply.text) == (403, is_told)
