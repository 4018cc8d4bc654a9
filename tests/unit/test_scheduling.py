"""When the worker refreshes, on a clock that the test moves."""

import pytest

from hopcut.lifecycle.scheduling import Schedule
from hopcut.store.storage.health import problem
from hopcut.store.storage.images import Image


def share_of_time(schedule, takes, writes=True, can_wait=True, near_limit=False):
    """Of ten hours in which the index is stale again as soon as it is refreshed."""
    now = busy = 0
    while now < 36_000:
        schedule.observe({"g": now if writes else 0}, now)
        if schedule.is_due("g", now, can_wait, near_limit):
            schedule.finished("g", now, now + takes)
            now, busy = now + takes, busy + takes
        now += 1
    return busy / now


@pytest.mark.parametrize("writes", [True, False])
def test_by_default_an_index_takes_a_tenth_of_the_time(writes):
    assert 0.09 < share_of_time(Schedule(5, None), 70, writes) < 0.105


def test_a_quick_refresh_still_comes_every_minute():
    assert share_of_time(Schedule(5, None), 1) == pytest.approx(1 / 62, rel=0.01)


@pytest.mark.parametrize(
    ("longest_wait", "state", "least"),
    [(60, {}, 0.5), (None, {"can_wait": False}, 0.5), (None, {"near_limit": True}, 0.95)],
)
def test_it_does_not_rest_if_told_so_or_if_answers_would_suffer(longest_wait, state, least):
    assert share_of_time(Schedule(5, longest_wait), 70, **state) > least


@pytest.mark.parametrize(
    ("image", "error", "worker", "words"),
    [
        (Image("loaded", 1, None, stale_seconds=9000), None, True, None),
        (Image("loading", 0, None), None, False, None),
        (Image("loaded", 1, None, stale_seconds=9000), None, False, "no worker"),
        (Image("loaded", 1, None, records_used=0.8), None, True, "near its limit"),
        (Image("loaded", 1, None), "Too many shortcuts.", True, "Too many shortcuts."),
        (None, None, False, "search the whole graph"),
    ],
)
def test_a_stale_index_is_unhealthy_only_if_someone_must_act(image, error, worker, words):
    found = problem("g", "stale", "1 change is pending", image, error, worker)
    assert found is None if words is None else words in found
