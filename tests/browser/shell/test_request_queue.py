"""assets/queue.js alone, on a blank page with a stand-in for Dash and a clock that the test turns."""

import pytest
from support import ROOT

STAND_IN = """() => {
  Object.assign(window, { sent: [], givenUp: [], offline: false, onItsWay: false });
  const executing = () => (onItsWay ? [{ callback: { output: "reply.data" } }] : []);
  const callbacks = () => new Proxy({}, { get: (_, stage) => (stage === "executing" ? executing() : []) });
  window.dash_stores = [{ getState: () => ({ callbacks: callbacks() }) }];
  window.sedcore = { isOffline: () => offline, set: (_, { data }) => (sent.push(data), (onItsWay = true)) };
  window.start = (options) => {
    const onGiveUp = (item) => givenUp.push(item);
    const common = { compose: (item = "refresh") => ({ item }), patienceMs: 1000, onGiveUp };
    window.queue = sedcore.requestQueue({ request: "request", reply: "reply" }, { ...common, ...options });
  };
  window.answer = (index = -1) => ((onItsWay = false), queue.answered(sent.at(index))?.item);
  window.fail = () => (onItsWay = false);
}"""


@pytest.fixture(scope="module")
def page(browser):
    with browser.new_context() as context:
        page = context.new_page()
        page.clock.install(time=0)
        page.clock.pause_at(60)
        yield page


@pytest.fixture
def run(page):
    """Runs a script, lets some seconds pass, and gives the items that were sent meanwhile."""
    page.reload()
    page.evaluate(STAND_IN)
    page.add_script_tag(path=ROOT / "assets" / "queue.js")

    def run_script(script, seconds=0):
        before = page.evaluate("sent.length")
        page.evaluate(script)
        page.clock.run_for(round(1000 * seconds))
        return [request["item"] for request in page.evaluate("sent")[before:]]

    return run_script


def test_requests_go_one_at_a_time_and_again_only_after_a_failure(run, page):
    assert run("start(); queue.add('a'); queue.add('b'); queue.refresh()", seconds=60) == ["a"]
    assert run("fail()", seconds=1) == ["a"]
    assert page.evaluate("queue.answered(sent[0])") is None
    assert run("answer()") == ["b"]
    assert run("answer()", seconds=60) == []
    assert run("queue.refresh(); queue.add('c'); fail()", seconds=1) == ["refresh", "c"]


def test_a_lost_connection_uses_up_no_tries(run, page):
    assert run("start({ mostTries: 2 }); offline = true; queue.add('a'); queue.add('b')", seconds=60) == []
    assert run("offline = false; dispatchEvent(new Event('server-back'))") == ["a"]
    assert run("fail()", seconds=1) == ["a"]
    assert run("fail()", seconds=1) == ["b"]
    assert page.evaluate("givenUp") == ["a"]


def test_a_request_that_may_be_repeated_goes_again_with_growing_patience(run):
    assert run("start({ resendsSlow: true }); queue.add('a')", seconds=1 + 2 + 4 + 8 + 8) == ["a"] * 6
    assert run("answer(); queue.add('b')", seconds=1) == ["b", "b"]
