"""Who gets a worker next."""

import pytest

from sedcore.service.jobs.queue import BACKGROUND, INTERACTIVE, PROMPT, Part
from sedcore.service.jobs.sharing import MOST_LIVE, Running, live_worker, next_start

NOW = 100.0


def part(owner, priority=INTERACTIVE, attempts=0):
    return Part(f"{owner}'s job", 0, owner, priority, "run", attempts)


def long(owner, priority=INTERACTIVE, attempts=0, reported_at=NOW):
    return Running(part(owner, priority, attempts), 0.0, reported_at)


def test_a_free_worker_goes_round_the_users_however_many_jobs_each_has_sent():
    waiting = [part("a")] * 4 + [part("b")] * 2 + [part("c")]
    served_at = {}
    order = ""
    while waiting:
        chosen, _ = next_start(waiting, {"worker": []}, served_at, NOW)
        waiting.remove(chosen)
        served_at[chosen.owner] = len(order)
        order += chosen.owner
    assert order == "abcabaa"


def test_the_user_who_holds_fewest_workers_goes_first_and_to_the_least_busy_one():
    workers = {"busy": [long("a")], "free": []}
    assert next_start([part("a"), part("b")], workers, {"a": 0.0, "b": 99.0}, NOW) == (part("b"), "free")


@pytest.mark.parametrize(
    ("running", "newcomer", "joins"),
    [
        ([long("a")], part("b"), True),
        ([long("a")], part("b", BACKGROUND), True),
        ([long("a")], part("a"), False),
        ([long("a")], part("a", PROMPT), True),
        ([long("a", BACKGROUND)], part("a"), True),
        ([Running(part("a"), NOW - 0.2, NOW)], part("b"), False),
        ([long("a", reported_at=NOW - 5)], part("b"), False),
        ([long("a", attempts=1)], part("b"), True),
        ([long("a", attempts=1)], part("b", attempts=1), False),
        ([long(owner) for owner in "ab"], part("z", BACKGROUND), False),
        ([long(owner) for owner in "abc"], part("z"), True),
        ([long(owner) for owner in "abcd"], part("z"), False),
        ([long(owner) for owner in "abcd"], part("z", PROMPT), True),
    ],
)
def test_who_may_take_turns_on_a_busy_worker(running, newcomer, joins):
    assert bool(next_start([newcomer], {"worker": running}, {}, NOW)) == joins


@pytest.mark.parametrize(
    ("workers", "live", "chosen"),
    [
        ({"busy": [long("a")], "free": []}, {"free": 3}, "free"),
        ({"busy": [long("a")], "free": []}, {"free": MOST_LIVE}, "busy"),
        ({"silent": [long("a", reported_at=NOW - 5)], "free": []}, {"free": MOST_LIVE}, None),
        ({"silent": [long("a", reported_at=NOW - 5)]}, {}, "silent"),
        ({}, {}, None),
    ],
)
def test_a_live_task_goes_where_its_turn_comes_soonest(workers, live, chosen):
    assert live_worker(workers, live, NOW) == chosen
