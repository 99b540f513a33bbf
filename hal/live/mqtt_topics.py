"""Opens the topics that an office or a view uses."""

import secrets
from contextlib import AsyncExitStack

from firmware_bridge.office_seal import office_topic, report_topic
from hal.live.mqtt import MqttPort
from hal.mqtt_link import MqttLink
from hal.ports import Device, End, StreamPort

Streams = dict[tuple[Device, End], StreamPort]


def key_of(mqtt: MqttLink) -> bytes:
    return mqtt.key.encode() if mqtt.key else secrets.token_bytes(32)


async def open_topics(
    mqtt: MqttLink, incoming: str | None, outgoing: str | None, stack: AsyncExitStack
) -> MqttPort:
    port = MqttPort(mqtt.host, mqtt.port, incoming, outgoing)
    await stack.enter_async_context(port.kept_open())
    return port


async def open_mqtt(mqtt: MqttLink, ends: list[End], stack: AsyncExitStack) -> Streams:
    up, down = report_topic(mqtt.locomotive), office_topic(mqtt.locomotive)
    topics = {"onboard": (down, up), "device": (up, down)}
    return {("office", end): await open_topics(mqtt, *topics[end], stack) for end in ends}
