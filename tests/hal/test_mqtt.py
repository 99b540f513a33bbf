import asyncio
import gc
import logging
import socket
import threading

import pytest

from hal.files.bad_input import BadInput
from hal.live import mqtt
from hal.live.broker import HOST, embedded_broker
from hal.live.mqtt import MqttPort

pytestmark = pytest.mark.filterwarnings(
    "error::pytest.PytestUnhandledThreadExceptionWarning",
    "error::pytest.PytestUnraisableExceptionWarning",
)


class LoopLikeWindows(asyncio.SelectorEventLoop):
    def add_reader(self, *arguments):
        raise NotImplementedError

    add_writer = remove_reader = remove_writer = add_reader


@pytest.fixture
def run(capfd, caplog):
    """Runs a coroutine, and requires that it leaves no thread and prints nothing."""

    def run(coroutine):
        with asyncio.Runner(loop_factory=LoopLikeWindows) as runner:
            runner.run(asyncio.wait_for(coroutine, 60))
        for thread in threading.enumerate():
            if thread.name == "mqtt":
                thread.join(60)
                assert not thread.is_alive()
        gc.collect()
        assert capfd.readouterr() == ("", "")
        loud = [each for each in caplog.records if each.levelno >= logging.WARNING]
        assert [each for each in loud if each.name == "asyncio"] == []

    return run


async def heard(port, count):
    messages = []
    while len(messages) < count:
        await asyncio.sleep(0.01)
        messages += port.receive()
    return messages


def test_two_ports_talk_in_order_on_a_loop_that_cannot_watch_sockets(run):
    async def talk():
        async with embedded_broker() as port:
            one, other = MqttPort(HOST, port, "down", "up"), MqttPort(HOST, port, "up", "down")
            one.send(b"too early")
            async with one.kept_open(), other.kept_open():
                messages = [bytes([number]) for number in range(20)]
                for message in messages:
                    one.send(message)
                other.send(b"back")
                assert await heard(other, 20) == messages
                assert await heard(one, 1) == [b"back"]
            one.send(b"too late")

    run(talk())


def test_a_port_with_one_topic_only_publishes_or_only_listens(run):
    async def talk():
        async with embedded_broker() as port:
            speaker, listener = MqttPort(HOST, port, None, "up"), MqttPort(HOST, port, "#", None)
            async with speaker.kept_open(), listener.kept_open():
                listener.send(b"dropped")
                speaker.send(b"said")
                assert await heard(listener, 1) == [b"said"]
                assert speaker.receive() == []

    run(talk())


def test_a_port_closes_silently_after_its_broker(run):
    async def outlive():
        broker = embedded_broker()
        port = MqttPort(HOST, await broker.__aenter__(), "down", "up")
        async with port.kept_open():
            await broker.__aexit__(None, None, None)
            port.send(b"lost")

    run(outlive())


@pytest.mark.parametrize("listening", [False, True], ids=["refused", "mute"])
def test_a_broker_that_does_not_answer_is_named(run, monkeypatch, listening):
    monkeypatch.setattr(mqtt, "_CONNECT_S", 0.2)

    async def call(port):
        with pytest.raises(BadInput, match=f"no MQTT broker answers at {HOST}:{port}"):
            async with MqttPort(HOST, port, "down", "up").kept_open():
                pass

    with socket.socket() as server:
        server.bind((HOST, 0))
        if listening:
            server.listen()
        run(call(server.getsockname()[1]))
