"""A large upload is kept compressed, and read by a worker."""

import gzip

import numpy as np
import pytest

from sedcore import InputError
from sedcore.files.tables import HISTORIAN, Mapping, interpret, read_table
from sedcore.files.tables.cells import storage as cells
from sedcore.service import large_tables, uploads
from sedcore.service.jobs.queue import DONE, JobQueue
from sedcore.service.large_tables import LargeTable
from sedcore.service.storage.database import open_database
from sedcore.service.storage.owner_storage import UPLOAD, OwnerStorage
from sedcore.service.tasks.catalogue import TASKS

ROWS = (f"{minute},{2000 + minute % 7}.5,{9999 if minute == 5 else 900},0.3,{'x' * 200}\n" for minute in range(5000))
EXPORT = ("Time (min),Feed flow (m3/h),Q,Feed density (%w/w),Remark\n" + "".join(ROWS)).encode()
CHOICES = Mapping.from_dict({"columns": {"Q": {"role": "underflow", "unit": "m3/h"}}, "answers": {"percent": "yes"}})


@pytest.fixture
def table(tmp_path, monkeypatch):
    monkeypatch.setattr(large_tables, "_POLL_SECONDS", 0)
    queue = JobQueue(open_database(tmp_path))
    storage = OwnerStorage(queue.engine, "a")
    return LargeTable(queue, storage, uploads.store(storage, EXPORT), HISTORIAN)


def previewed(table, choices, chosen_at):
    assert table.preview(choices, chosen_at) == 0
    (part,) = table.queue.waiting()
    claim, shares = table.queue.claim(part), []
    table.queue.report(claim, status=DONE, result=TASKS[claim.task](claim.payload, shares.append))
    assert shares == sorted(shares) and shares[-1] > 0.9
    return table.preview(choices, chosen_at)


def test_a_worker_asks_reads_and_remembers(table):
    assert uploads.is_large(table.storage, table.upload)
    assert table.storage.size(UPLOAD, table.upload) < len(EXPORT) / 5
    asked = previewed(table, Mapping(), 1)
    assert (asked.question.key, asked.table.lines.size, asked.table.columns[2].sample(1)) == ("percent", 5000, ["900"])
    found = previewed(table, CHOICES, 1)
    direct = interpret(read_table(EXPORT), HISTORIAN, CHOICES)
    for ours, theirs in zip(table.reading(found.mapping).series, direct.series, strict=True):
        np.testing.assert_equal(vars(ours), vars(theirs))
    assert found.reading.of("underflow").bad == {"9999": 1}
    assert (found.reading.dialogue.notes, list(found.reading.dialogue.settled)) == (direct.dialogue.notes, ["percent"])
    assert previewed(table, Mapping(), 2).remembered


def test_a_new_choice_cancels_the_reading_before_it(table):
    table.preview(Mapping(), 1)
    assert previewed(table, CHOICES, 1).reading


def test_one_large_file_is_read_at_a_time(table):
    storage = OwnerStorage(table.queue.engine, "b")
    other = LargeTable(table.queue, storage, uploads.store(storage, EXPORT), HISTORIAN)
    table.preview(CHOICES, 1)
    assert other.preview(CHOICES, 1) == 0
    assert previewed(table, CHOICES, 1).reading
    assert previewed(other, CHOICES, 1).reading


@pytest.mark.slow
def test_another_owner_cannot_read_it(table):
    previewed(table, CHOICES, 1)
    other = LargeTable(table.queue, OwnerStorage(table.queue.engine, "b"), table.upload, HISTORIAN)
    assert "no longer on the server" in other.preview(CHOICES, 1).problem


def test_an_upload_stored_uncompressed_still_opens(table):
    table.storage.put(UPLOAD, "old", EXPORT)
    assert previewed(LargeTable(table.queue, table.storage, "old", HISTORIAN), CHOICES, 1).reading


def test_the_limit_holds_for_what_a_file_unpacks_to(table, monkeypatch):
    monkeypatch.setattr(cells, "MOST_BYTES", 2**20)
    with pytest.raises(InputError, match="limit of 1 MB"):
        uploads.store(table.storage, EXPORT * 2)
    with pytest.raises(InputError, match="limit of 1 MB"):
        read_table(gzip.compress(EXPORT))
    with pytest.raises(InputError, match="damaged"):
        read_table(gzip.compress(EXPORT)[:500])
