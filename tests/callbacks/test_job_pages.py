"""What the pages get from the job queue."""

import pytest
from support import case
from visitors import Plant

import sedcore
from sedcore.files.outputs.run import profiles_csv
from sedcore.service.jobs import queue as jobs


@pytest.fixture(scope="module")
def plant(tmp_path_factory):
    return Plant(tmp_path_factory.mktemp("data"))


@pytest.fixture(scope="module")
def engineer(plant):
    return plant.signed_in("engineer")


@pytest.mark.slow
def test_profiles_are_streamed_to_their_owner_alone(plant, engineer):
    result = sedcore.simulate(case("tailings-pump-trip").replace({"name": 'A "B"\r', "solver.cells": 20}))
    owner = plant.accounts.all()[0].id
    job = plant.queue.submit(owner, "run", b"")
    plant.queue.report(plant.queue.claim(*plant.queue.waiting()), status=jobs.DONE, result=result.to_bytes())
    reply = engineer.get(f"/run-profiles/{job}")
    assert reply.content_length is None
    assert reply.text == profiles_csv(result)
    assert reply.headers["Content-Disposition"] == "attachment; filename=a-b-profiles.csv"
    assert plant.signed_in("admin").get(f"/run-profiles/{job}").status_code == 404


def test_a_page_says_when_its_last_sweep_has_gone(engineer):
    [callback] = [each for each in engineer.get("/_dash-dependencies").json if "sweep-job.data" in each["output"]]
    names = callback["output"].strip(".").split("...")
    request = {
        "output": callback["output"],
        "outputs": [dict(zip(("id", "property"), name.split("."), strict=True)) for name in names],
        "inputs": callback["inputs"],
        "state": [
            each | {"value": {"id": "old"} if each["id"] == "sweep-done" else None} for each in callback["state"]
        ],
        "changedPropIds": [],
    }
    reply = engineer.post("/_dash-update-component", json=request).json["response"]
    assert reply["sweep-status"]["children"] == "The last sweep is no longer on the server."
