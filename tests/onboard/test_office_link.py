import pytest
from hypothesis import given
from hypothesis import strategies as st

from firmware_bridge.office_messages import Envelope, Status
from firmware_bridge.office_seal import _signature, office_topic, seal
from onboard.events import Log
from onboard.ptc.office_link import OfficeLink

KEY, TOPIC = b"k" * 16, office_topic("1")


def status(aspect, sequence=9, clock_s=100.0, session="s", key=KEY, topic=TOPIC):
    body = Status(signals={"A": aspect}, consist_version=1, bulletins_version=1, track_version="x")
    return seal(
        key, topic, Envelope(session=session, sequence=sequence, clock_s=clock_s, body=body)
    )


def signed(text):
    return _signature(KEY, TOPIC, text) + b" " + text


def edited(old, new):
    return signed(status("clear").split(b" ", 1)[1].replace(old, new))


def link_told_stop():
    link = OfficeLink(KEY, "1", "s", log := Log())
    link.receive(100.0, [status("stop", sequence=5)])
    return link, log


@pytest.mark.parametrize(
    ("payload", "reason"),
    [
        (status("clear", clock_s=80.0), "stale"),
        (status("clear", clock_s=200.0), "stale"),
        (status("clear", sequence=4), "replayed"),
        (status("clear", session="yesterday"), "replayed"),
        (status("clear", key=b"another key"), "not signed"),
        (status("clear", topic=office_topic("2")), "not signed"),
        (status("stop").replace(b"stop", b"clear"), "altered"),
        (signed(b"{"), "malformed: the message: Invalid JSON"),
        (edited(b'"clear"', b'"green"'), "malformed: body.signals.A: Input should be 'stop'"),
        (edited(b'"A":"clear"', b'"\\u001b[2J":1'), "malformed: body.signals. [2J"),
        (edited(b'"kind":"status"', b'"kind":"news"'), "malformed: body.kind: "),
        (edited(b'"track_version"', b'"track"'), "malformed: body.track_version: Field required"),
        (edited(b'"sequence":9', b'"sequence":-1'), "malformed: sequence: "),
        (edited(b'"sequence":9', b'"sequence":5'), "clock_s and sequence do not go up"),
        (edited(b'"clock_s":100', b'"clock_s":1700000000'), "clock_s is 1.7e+09 at 101"),
        (edited(b'"session":"s"', b'"session":"S"'), "session is not this train's"),
        (status("clear", key=b"j" * 16), "its seal does not match the rig's key"),
        (
            signed(status("clear").split(b" ", 1)[1].replace(b'"format":1', b'"format":2')),
            "malformed",
        ),
    ],
    ids=range(18),
)
def test_a_bad_message_is_logged_and_changes_nothing(payload, reason):
    link, log = link_told_stop()
    link.receive(101.0, [payload])
    assert link.status.signals == {"A": "stop"}
    (event,) = log.take()
    assert event.kind == "message_rejected" and reason in event.text


def test_a_good_message_is_believed_for_ten_seconds():
    link, _ = link_told_stop()
    link.receive(109.0, [status("clear")])
    assert link.status.signals == {"A": "clear"}
    link.receive(110.1, [])
    assert link.status is None


def test_an_office_that_restarts_its_count_is_believed_at_the_next_report():
    link, _ = link_told_stop()
    link.receive(102.0, [status("clear", sequence=1, clock_s=102.0)])
    assert link.status.signals == {"A": "clear"}


@given(st.binary(max_size=60), st.integers(0, 300))
def test_no_splice_of_a_message_gets_through(noise, at):
    link, _ = link_told_stop()
    good = status("clear")
    link.receive(101.0, [good[:at] + b"\1" + noise + good[at + 1 :], signed(noise)])
    assert link.status.signals == {"A": "stop"}
