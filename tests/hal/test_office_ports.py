"""Runs that share a broker and a locomotive's name, and noise among their messages."""

from collections import defaultdict

import pytest
from hypothesis import given
from hypothesis import strategies as st

from firmware_bridge.frames import OnboardSession
from firmware_bridge.office_messages import Envelope, Report, Status
from firmware_bridge.office_seal import (
    office_topic,
    report_topic,
    seal,
    session_of,
    session_tag,
    view_topic,
)
from hal.live.office_ports import OfficeEnd, TrainEnd
from hal.live.view_ports import OnboardOnTheBus, ViewsIn
from hal.memory import MemoryWiring
from onboard.events import Log
from onboard.ptc.office_link import OfficeLink

KEY, OTHER_KEY, UP, DOWN = b"k" * 16, b"j" * 16, report_topic("1"), office_topic("1")


class Broker:
    listening_since_s = now_s = 0.0

    def __init__(self):
        self.listeners = defaultdict(list)

    def listen(self, topic, hear, needed=True):
        self.listeners[topic].append(hear)

    def publish(self, topic, payload):
        for hear in self.listeners[topic]:
            hear(payload)

    def end(self, kind, key=KEY):
        return kind(self, key, "1", lambda: self.now_s)


def report(session, key=KEY):
    return seal(
        key, UP, Envelope(session=session, sequence=1, clock_s=0, body=Report(state="active"))
    )


def answer(session, key=KEY, sequence=1, office="A"):
    body = Status(consist_version=1, bulletins_version=1, track_version=office)
    return seal(key, DOWN, Envelope(session=session, sequence=sequence, clock_s=0, body=body))


@pytest.fixture
def broker():
    return Broker()


@pytest.mark.parametrize("key", [KEY, OTHER_KEY])
def test_a_train_passes_over_a_neighbour_s_answers_even_one_that_comes_before_its_report(
    broker, key
):
    train = broker.end(TrainEnd)
    train.send(report("ours"))
    broker.publish(DOWN, answer("theirs", key))
    assert train.receive() == []
    broker.now_s = 2
    broker.publish(UP, report("theirs", key))
    broker.publish(DOWN, answer("theirs", key))
    broker.publish(DOWN, answer("ours"))
    broker.now_s = 4
    assert train.receive() == [answer("ours")]


def test_an_answer_to_nobody_or_under_another_key_is_handed_on_to_be_rejected(broker):
    train, wrong = broker.end(TrainEnd), [answer("ours", OTHER_KEY), answer("yesterday")]
    train.send(report("ours"))
    for each in wrong:
        broker.publish(DOWN, each)
    broker.now_s = 4
    assert train.receive() == wrong


def test_a_train_and_an_office_in_one_process_hear_only_each_other(broker):
    train, office = broker.end(TrainEnd), broker.end(OfficeEnd)
    train.only_office, office.is_our_train = office, train.has_session
    train.send(report("ours"))
    broker.publish(UP, report("theirs"))
    broker.publish(DOWN, answer("ours", office="theirs"))
    office.send(answer("ours"))
    broker.now_s = 1
    assert (train.receive(), office.receive()) == ([answer("ours")], [report("ours")])


@pytest.mark.parametrize("key", [KEY, OTHER_KEY])
def test_an_office_alone_leaves_a_train_that_has_an_office_even_when_that_falls_silent(broker, key):
    office = broker.end(OfficeEnd)
    broker.publish(UP, report("theirs", key))
    assert office.receive() == []
    broker.publish(DOWN, answer("theirs", key))
    for broker.now_s in range(1, 9):
        broker.publish(UP, report("theirs", key))
        assert office.receive() == []


def test_an_office_alone_hears_a_train_with_another_key_that_nobody_answers(broker):
    office = broker.end(OfficeEnd)
    broker.publish(UP, report("ours", OTHER_KEY))
    broker.now_s = 1
    assert office.receive() == [report("ours", OTHER_KEY)]


def test_a_new_train_goes_to_the_office_that_has_none(broker):
    offices, served = [], defaultdict(set)
    for session in "first", "second":
        offices.append(broker.end(OfficeEnd))
        for cycle in range(80):
            broker.now_s += 0.05
            for each in {"first", session} if cycle % 40 == 0 else ():
                broker.publish(UP, report(each))
            for number, office in enumerate(offices):
                for heard in map(session_of, office.receive()):
                    served[number].add(heard)
                    office.send(answer(heard, office=str(number)))
    assert served == {0: {"first"}, 1: {"second"}}


def test_of_two_offices_that_answer_at_once_the_first_keeps_the_train(broker):
    offices = broker.end(OfficeEnd), broker.end(OfficeEnd)
    broker.publish(UP, report("s"))
    broker.now_s = 1
    assert all(each.receive() for each in offices)
    for each, name in zip(offices, "AB", strict=True):
        each.send(answer("s", office=name))
    broker.publish(UP, report("s"))
    assert [len(each.receive()) for each in offices] == [1, 0]


def test_the_train_s_side_takes_the_view_of_the_onboard_that_is_on_its_bus(broker):
    wiring = MemoryWiring()
    onboard = OnboardOnTheBus(wiring.can("device", [OnboardSession.ID]), lambda: broker.now_s)
    views, tag = ViewsIn(broker, "1", onboard), session_tag("ours")
    shown = [b'{"session_tag": %d}' % tag, b'{"session_tag": 7}', b'{"format": 1}', b"\xff"]

    def seen():
        for each in shown:
            broker.publish(view_topic("1"), each)
        return [shown.index(each) for each in views.receive()]

    assert seen() == [2, 3] and onboard.has_session("ours") is None
    wiring.can("onboard", []).send([(OnboardSession.ID, tag.to_bytes(8, "little"))])
    assert (
        seen() == [0, 3] and onboard.has_session("ours") and onboard.has_session("theirs") is False
    )
    broker.now_s = 3
    assert seen() == [2, 3]


noises = st.lists(st.tuples(st.binary(max_size=30), st.sampled_from([1, 1, 150])), max_size=2)
blows = st.none() | st.tuples(st.integers(0, 300), st.sampled_from([1, 999]), st.binary(max_size=4))


@given(st.lists(st.tuples(noises, blows), max_size=4))
def test_noise_costs_only_the_message_that_it_spoils(sent):
    broker = Broker()
    train, office, link = (
        broker.end(TrainEnd),
        broker.end(OfficeEnd),
        OfficeLink(KEY, "1", "s", Log()),
    )
    office.is_our_train, broker.now_s = train.has_session, 4
    train.send(report("s"))
    office.receive()
    for number, (noise, blow) in enumerate(sent):
        whole = {}
        for topic, good in (
            (UP, report("s")),
            (DOWN, answer("s", sequence=number, office=str(number))),
        ):
            data = good[: blow[0]] + blow[2] + good[blow[0] + blow[1] :] if blow else good
            whole[topic] = data == good
            for each in data, *(each for each, times in noise for _ in range(times)):
                broker.publish(topic, each)
        link.receive(1.0, train.receive())
        assert (link.status is not None and link.status.track_version == str(number)) == whole[DOWN]
        assert (report("s") in office.receive()) == whole[UP]
