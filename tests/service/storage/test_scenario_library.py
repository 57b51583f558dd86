from concurrent.futures import ThreadPoolExecutor

import pytest
from support import t1

from sedcore import InputError
from sedcore.service.storage import scenario_library as module
from sedcore.service.storage.database import open_database
from sedcore.service.storage.scenario_library import SaveConflict, ScenarioLibrary


@pytest.fixture
def library(tmp_path):
    return ScenarioLibrary(open_database(tmp_path))


def test_every_version_can_be_opened_as_it_was_typed(library):
    first = t1(name="Night")
    second = t1(name="Night", duration="1.5 d")
    key = library.add(first).id
    assert library.save(key, 1, first).version == 1
    assert library.save(key, 1, second).version == 2
    library.rename(key, " Day ")
    assert [(entry.version, entry.name) for entry in library.history(key)] == [(3, "Day"), (2, "Night"), (1, "Night")]
    assert (library.open(key, 1)[1], library.open(key)[1]) == (first, second.replace({"name": "Day"}))
    copy = library.duplicate(key)
    assert (copy.name, copy.version, len(library.search())) == ("Day (copy)", 1, 2)


def test_of_many_who_save_the_same_version_at_once_one_wins_and_the_rest_are_told(library):
    key = library.add(t1()).id

    def save(scenario):
        try:
            library.save(key, 1, scenario)
        except SaveConflict as conflict:
            return conflict.latest.version
        return scenario

    with ThreadPoolExecutor(8) as threads:
        answers = list(threads.map(save, [t1(duration=f"{hours} h") for hours in range(1, 9)]))
    assert [answer for answer in answers if answer != 2] == [library.open(key)[1]]


def test_a_delete_can_be_undone_and_is_not_undone_silently(library):
    key = library.add(t1()).id
    library.delete(key)
    assert (library.search(), [entry.id for entry in library.search(deleted=True)]) == ([], [key])
    with pytest.raises(SaveConflict):
        library.save(key, 1, t1(duration="2 h"))
    assert not library.restore(key).deleted
    library.delete(key)
    assert not library.save(key, 1, t1(duration="2 h"), revive=True).deleted


@pytest.mark.parametrize(
    ("words", "names"), [("épaiss NORD", ["Épaississeur nord"]), ("%", ["20 % more"]), ("_", []), ("' or 1 --", [])]
)
def test_search_takes_words_literally_in_any_case(library, words, names):
    for name in ("Épaississeur nord", "20 % more"):
        library.add(t1(name=name, description=""))
    assert [entry.name for entry in library.search(words)] == names


def test_a_refused_save_changes_nothing(library, monkeypatch):
    key = library.add(t1()).id
    monkeypatch.setattr(module, "MOST_SAVED_BYTES", 100)
    for action, message in (
        (lambda: library.add(t1()), "up to"),
        (lambda: library.rename(key, " "), "name is needed"),
        (lambda: library.rename(key, "x" * 201), "200 characters"),
        (lambda: library.open("missing"), "no such scenario"),
        (lambda: library.open(key, 7), "no version 7"),
    ):
        with pytest.raises(InputError, match=message):
            action()
    assert [(entry.id, entry.version) for entry in library.search()] == [(key, 1)]


def test_a_request_that_is_sent_twice_is_done_once(library):
    first = library.add(t1(), key="0123456789abcdef")
    assert library.add(t1(), key=first.id) == first
    assert library.rename(first.id, "Twice") == library.rename(first.id, "Twice")
    assert library.duplicate(first.id, "f" * 16) == library.duplicate(first.id, "f" * 16)
    assert [entry.version for entry in library.search()] == [1, 2]
