"""What is acknowledged stays, a backup needs little room, and Windows' habits do no harm."""

import io
import mimetypes
import os
import resource
import sqlite3
import sys
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing, contextmanager
from itertools import count
from pathlib import Path
from types import SimpleNamespace

import pytest
from support import ROOT, case, run_command, wait_for
from visitors import Plant

import sedcore
from sedcore.files.disk import write_file
from sedcore.service.jobs import queue as jobs
from sedcore.service.storage import database
from sedcore.service.storage.backup import back_up, restore
from sedcore.service.storage.data_folder import hold_data_folder
from sedcore.service.storage.owner_storage import MATERIAL, UPLOAD, OwnerStorage
from sedcore.service.storage.scenario_library import ScenarioLibrary


@pytest.fixture
def folder(tmp_path):
    return tmp_path / "data"


@pytest.fixture
def engine(folder):
    engine = database.open_database(folder)
    ScenarioLibrary(engine).add(case("tailings-pump-trip"))
    return engine


@contextmanager
def files_limited_to(size):
    limits = resource.getrlimit(resource.RLIMIT_FSIZE)
    resource.setrlimit(resource.RLIMIT_FSIZE, (size, limits[1]))
    try:
        yield
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, limits)


def dump(path):
    with closing(sqlite3.connect(path)) as connection:
        return sorted(connection.iterdump())


def test_every_commit_is_flushed_to_the_disk_even_on_a_connection_that_has_been_used(engine):
    with engine.connect() as connection:
        assert connection.exec_driver_sql("PRAGMA synchronous").scalar() == 2  # FULL


def test_a_backup_holds_everything_saved_and_needs_no_room_for_what_it_leaves_out(folder, engine, tmp_path):
    saved = dump(folder / database.FILE_NAME)
    jobs.JobQueue(engine).submit("a", "run", bytes(2**24))
    with files_limited_to(2**22):
        back_up(folder, tmp_path / "backup")
    assert dump(tmp_path / "backup") == saved
    assert (tmp_path / "backup").stat().st_mode & 0o777 == 0o600


def test_a_want_of_room_is_put_down_to_the_right_place(folder, engine, tmp_path):
    OwnerStorage(engine, "a").put(UPLOAD, "large", bytes(2**23))
    back_up(folder, tmp_path / "backup")
    with files_limited_to(2**22):
        with pytest.raises(sedcore.InputError, match=f"{tmp_path / 'second'} cannot be written"):
            back_up(folder, tmp_path / "second")
        with pytest.raises(sedcore.InputError, match=f"The data folder {folder} cannot be written"):
            restore(tmp_path / "backup", folder)
    assert sorted(path.name for path in tmp_path.iterdir()) == ["backup", "data"]


def test_a_database_that_cannot_be_opened_is_not_put_down_to_the_backups_disk(folder, engine, tmp_path):
    engine.dispose()
    (folder / f"{database.FILE_NAME}-wal").mkdir()
    with pytest.raises(sedcore.InputError, match=f"{folder / database.FILE_NAME} cannot be read"):
        back_up(folder, tmp_path / "backup")


@pytest.mark.slow
def test_a_save_acknowledged_during_a_restore_is_in_the_restored_data_or_in_what_was_kept(folder, engine, tmp_path):
    storage = OwnerStorage(engine, "a")
    storage.put(UPLOAD, "large", bytes(2**23))
    back_up(folder, tmp_path / "backup")
    acknowledged = set()
    with ThreadPoolExecutor(1) as thread:
        restoring = thread.submit(lambda: wait_for(lambda: acknowledged) and restore(tmp_path / "backup", folder))
        for name in map(str, count()):
            storage.put(MATERIAL, name, b"")
            acknowledged.add(name)
            if restoring.done():
                break
    restore(restoring.result(), tmp_path / "kept")
    kept = OwnerStorage(database.open_database(tmp_path / "kept"), "a").all(MATERIAL)
    assert kept.keys() | storage.all(MATERIAL).keys() == acknowledged
    assert "0" not in storage.all(MATERIAL)


def test_a_damaged_database_is_not_moved_from_under_a_server(folder, engine, tmp_path):
    back_up(folder, tmp_path / "backup")
    engine.dispose()
    (folder / database.FILE_NAME).write_bytes(b"ruined" * 999)
    with hold_data_folder(folder), pytest.raises(sedcore.InputError, match="Stop the server"):
        restore(tmp_path / "backup", folder)


def test_a_backup_can_be_piped_in_so_that_its_owner_does_not_matter(folder, engine, tmp_path, monkeypatch):
    back_up(folder, tmp_path / "backup")
    monkeypatch.setattr(sys, "stdin", SimpleNamespace(buffer=io.BytesIO((tmp_path / "backup").read_bytes())))
    assert run_command("restore", "-", "--data-dir", tmp_path / "new") == 0
    assert len(ScenarioLibrary(database.open_database(tmp_path / "new")).search()) == 1


@pytest.mark.parametrize(("platform", "private"), [("linux", True), ("win32", False)])
def test_no_folder_is_made_with_the_mode_that_shuts_other_accounts_out_on_windows(
    platform, private, folder, engine, tmp_path, monkeypatch
):
    modes = []
    make = os.mkdir
    monkeypatch.setattr(os, "mkdir", lambda path, mode=0o777: make(path, mode) or modes.append(mode))
    monkeypatch.setattr(sys, "platform", platform)
    database.open_database(tmp_path / "new")
    back_up(folder, tmp_path / "backup")
    restore(tmp_path / "backup", tmp_path / "restored")
    write_file(tmp_path / "report.html", "")
    assert {mode == 0o700 for mode in modes} == {private}


def test_assets_have_their_types_whatever_the_system_says(tmp_path, monkeypatch):
    expected = {".js": "text/javascript", ".css": "text/css", ".svg": "image/svg+xml"}
    mimetypes.init()
    for ending in expected:
        monkeypatch.setitem(mimetypes.types_map, ending, "text/plain")
    client = Plant(tmp_path, "127.0.0.1").client()
    assets = [path.relative_to(ROOT).as_posix() for path in (ROOT / "assets").rglob("*.*")]
    assert {(Path(asset).suffix, client.get(f"/{asset}").mimetype) for asset in assets} == set(expected.items())
