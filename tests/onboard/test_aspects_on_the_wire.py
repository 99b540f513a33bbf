"""A reader that knows only four aspects is safe, and one that knows them all is no less so."""

import json
from typing import get_args

import pytest

from firmware_bridge.office_messages import BasicAspect, Status
from onboard.track.aspects import ASPECTS, aspect_told, indication_of
from onboard.view_message import encode_view
from tests.onboard.test_route_aspects import REVERSED, A, Trip


@pytest.mark.parametrize("aspect", ASPECTS)
def test_a_stand_in_stops_and_restricts_a_train_just_where_its_aspect_does(aspect):
    full = indication_of(aspect)
    basic = indication_of(full.basic)
    assert basic.stop == (full.stop or full.stop_first) and basic.restricted == full.restricted
    assert basic.stop_at_next == bool(
        full.stop_at_next or full.mph_at_next or full.diverges_at_next
    )
    assert aspect_told(full.basic, aspect) == aspect


@pytest.mark.parametrize(
    ("basic", "full", "taken"),
    [
        ("approach", None, "approach"),
        (None, "clear", None),
        ("clear", "purple", "stop"),
        ("stop", "diverging_clear", "stop"),
        ("restricting", "approach_medium", "restricting"),
        ("clear", "approach_medium", "approach_medium"),
        ("restricting", "stop_and_proceed", "stop_and_proceed"),
    ],
)
def test_an_unknown_or_contradictory_aspect_is_taken_as_the_more_restrictive(basic, full, taken):
    assert aspect_told(basic, full) == taken


def test_a_status_with_only_basic_aspects_has_no_new_key():
    status = Status(
        signals={"A": "clear"}, consist_version=1, bulletins_version=1, track_version="x"
    )
    assert "aspects" not in status.model_dump()


def test_the_view_gives_a_basic_aspect_beside_the_full_one(tmp_path):
    view = Trip(tmp_path, 1)(A - 0.1, 25, REVERSED, to_miles=A - 0.07).run.world.view()
    signals = json.loads(encode_view(view))["ahead"]["outlook"]["signals"]
    assert {each["aspect"] for each in signals} <= set(get_args(BasicAspect))
    assert [each["full_aspect"] for each in signals] == [
        "approach_diverging",
        "diverging_clear",
        "",
    ]
