import json

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from hil.files.scenario.loading import load_scenario
from hil.run.run import virtual_run
from onboard.view import CabView
from onboard.view_message import KEYS, BadView, decode_view, encode_view
from screens.cab import (
    banner,
    bus_page,
    curve_plot,
    event_log,
    gauges,
    handles,
    lamps,
    page_lines,
    soft_keys,
    speedometer,
    strip_map,
)
from screens.cab.canvas import Canvas
from screens.cab.instrument import Moment
from screens.cab.session import Words

INSTRUMENTS = (
    banner.Banner,
    bus_page.BusPage,
    curve_plot.CurvePlot,
    event_log.EventLog,
    gauges.Gauges,
    handles.Handles,
    lamps.Lamps,
    page_lines.PageLines,
    soft_keys.SoftKeys,
    speedometer.Speedometer,
    strip_map.StripMap,
)


@pytest.fixture(scope="module")
def view():
    run = virtual_run(load_scenario("stop-signal"))
    run.advance(100)
    return run.world.view()


def decoded(payload, view):
    return decode_view(payload, CabView(database=view.database, unsaid=KEYS), {})


def test_a_view_comes_through_its_message_whole(view):
    again = decoded(payload := encode_view(view), view)
    assert json.loads(encode_view(again)) == json.loads(payload) and not again.unsaid
    assert again.ahead.outlook == view.ahead.outlook and again.ahead.curve().stopping_ft > 1000


def test_a_view_does_not_change_when_the_train_goes_on():
    one, other = (virtual_run(load_scenario("stop-signal")) for _ in range(2))
    for run in one, other:
        run.advance(30)
    kept = one.world.view()
    one.advance(100)
    assert encode_view(kept) == encode_view(other.world.view())


def test_what_a_message_leaves_out_is_unsaid_and_unknown_keys_are_passed_over(view):
    partial = decoded(
        b'{"format": 1, "state": "active", "mood": 3, "banner": {"text": "A\\u001b[2J"}}', view
    )
    assert KEYS - partial.unsaid == {"state", "banner"} and partial.banner.text == "A [2J"


@pytest.mark.parametrize(
    ("payload", "why"),
    [(b"[]", "JSON object"), (b"\xff", "JSON object"), (b'{"format": 2}', "format"), (b'{"format": 1, "state": "on"}', "state"), (b" " * 300_000, "limit")],
    ids=range(5),
)  # fmt: skip
def test_a_bad_message_is_refused_with_its_reason(view, payload, why):
    with pytest.raises(BadView, match=why):
        decoded(payload, view)


def places(value, path=()):
    yield path
    for key, each in (
        value.items()
        if isinstance(value, dict)
        else enumerate(value[:2])
        if isinstance(value, list)
        else ()
    ):
        yield from places(each, (*path, key))


JUNK = st.sampled_from(
    [None, True, 0, -1, 1e300, -1e9, 10**30, 1e-300, "", "x" * 2000, "\x1b", [], {}, [[]]]
)


@settings(max_examples=400)
@given(data=st.data())
def test_a_message_spoilt_anywhere_is_refused_or_gives_a_view_that_can_be_drawn(view, data):
    inner = message = json.loads(encode_view(view))
    *path, last = data.draw(st.sampled_from([*places(message)][1:]))
    for key in path:
        inner = inner[key]
    inner[last] = data.draw(JUNK)
    try:
        spoilt = decoded(json.dumps(message).encode(), view)
    except BadView:
        return
    assert b"\\u001b" not in encode_view(spoilt)
    for instrument in INSTRUMENTS:
        instrument().draw(Canvas(100, 14), Moment(spoilt, spoilt.stand, Words("")))
