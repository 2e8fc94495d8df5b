from urllib.parse import parse_qsl

import pytest

import mecdash
from mecdash.explore.fit.answers import fit_answer
from mecdash.explore.fit_reply import add_fit_line, fit_tracker, reply_to_fit
from mecdash.explore.reply import ViewRequest
from mecdash.explore.view.state import parse_view
from tests.jobs.samples import wait_until

# Four identical devices whose outputs take 15 MHz each, or half of that on two layers.
FOUR = "devices=4&tasks=6&input=200kbit&alpha=3&cache=0&energy=0&multicast=0&carrier=25MHz"
UNEQUAL = (
    "mode=unequal&channels=cell&devices=7&tasks=12&input=250kbit&alpha=2&cache=1Mbit&cpu=2.4GHz&mu=1e-28"
    "&energy=0.5mJ&deadline=10ms&repeat=0.3&carrier=5G-20&slot=10ms&lifetime=0.5s&fading=1"
)


def query_of(address):
    return dict(parse_qsl(address))


def rough(address):
    return fit_answer(parse_view(query_of(address))[0], None, True, True, report=id, cancelled=bool)


def parts_until_the_end(address):
    """Poll as the browser does, until it is told to stop."""
    tracker, parts = fit_tracker(address), []

    def poll():
        request = ViewRequest(query_of(address), seq="1", have=frozenset(part["key"] for part in parts))
        reply = reply_to_fit(request, tracker, None)[1]
        parts.extend(reply["parts"])
        return reply["poll_ms"] is None

    while not poll():
        for job in list(tracker.jobs.values()):
            job.wait(0.05)
    return parts[1:]


def test_a_rough_answer_comes_first_and_sharpens_to_that_of_the_command():
    parts = parts_until_the_end(UNEQUAL)
    first, last, command = parts[0]["content"], parts[-1]["content"], mecdash.capacity(UNEQUAL)
    assert first["is_rough"]
    assert (last["is_rough"], last["is_whole"], last["fits"]) == (False, True, False)
    assert {
        each["name"]: (each["capacity"], each["satisfied"][each["crowds"].index(7)])
        for each in last["policies"]
    } == {name: (each["capacity"], each["satisfied"]) for name, each in command["policies"].items()}
    assert (last["verdict"], last["recommended"]) == (command["verdict"], command["recommended"])
    assert [each["text"] for each in last["changes"]] == [
        each["text"] for each in command["remedies"].values()
    ]
    # The browser compares texts, so a part names the cell as the browser spelt it.
    assert {key: parts[-1]["options"][key] for key in ("carrier", "lifetime")} == {
        "carrier": "5G-20",
        "lifetime": "0.5s",
    }


def test_slots_fill_the_carrier_and_the_download_that_does_not_fit_is_late():
    slots = rough(FOUR)["slots"]["edge-only"]["slots"]
    for slot in slots:
        assert (slot["asked"], slot["late"]) == (4, 1)
        assert sorted((each["hz"], each["late_hz"]) for each in slot["streams"]) == [
            (0, 7.5e6),
            *[(7.5e6, 0)] * 3,
        ]
        on_time = [device for device, _, _, is_late in slot["requests"] if not is_late]
        assert [device for each in slot["streams"] for device in each["receivers"]] == on_time


def test_devices_that_ask_for_the_same_share_one_stream():
    slots = rough(f"{FOUR}&multicast=1&tasks=1")["slots"]["edge-only"]["slots"]
    assert slots[0]["streams"] == [
        {"task": 0, "route": 4, "receivers": [0, 1, 2, 3], "hz": 15e6, "late_hz": 0}
    ]


def test_each_change_makes_the_crowd_fit_when_it_is_tried():
    """With no cache or energy all policies tie, and the simplest would gain nothing from either."""
    address = f"{FOUR}&cpu=2.4GHz&mu=1e-28"
    tries = [each["query"] for each in rough(address)["changes"]]
    assert [name for change in tries for name in change] == ["cache", "energy", "coverage", "carrier"]
    for change in tries:
        assert rough("&".join([address, *map("=".join, change.items())]))["fits"], change


def test_a_crowd_past_the_limit_is_told_why():
    failure = parts_until_the_end("devices=2000&tasks=5000")[-1]
    assert failure["kind"] == "fit-failure"
    assert "limit" in failure["content"]


@pytest.mark.parametrize("wants_fit", [False, True])
def test_explores_line_is_searched_only_when_the_browser_asks_for_it(wants_fit):
    request, tracker = ViewRequest(query_of(FOUR), seq="1", wants_fit=wants_fit), fit_tracker("line")

    def poll():
        add_fit_line(reply := {"parts": []}, request, parse_view(request.query)[0], tracker, None)
        return not reply.get("is_fitting") and reply

    answers = [part["content"] for part in wait_until(poll)["parts"]]
    assert [each["policies"][0]["capacity"] for each in answers] == [3] * wants_fit
    assert list(tracker.jobs) == ["rough"] * wants_fit
