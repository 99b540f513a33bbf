"""Opens every link that a rig names, and real stand-in links for the rest."""

import secrets
from collections.abc import AsyncIterator, Callable, Collection
from contextlib import AsyncExitStack, asynccontextmanager
from dataclasses import dataclass

from firmware_bridge.office_seal import office_topic, report_topic
from hal.live.broker import HOST, embedded_broker
from hal.live.can_bus import BusHub
from hal.live.mqtt import MqttPort
from hal.live.serial_line import SerialPort, serial_link
from hal.ports import CanPort, Device, End, StreamPort
from hal.rig_file import SERIAL_DEVICES, CanLink, MqttLink, RigFile

_Streams = dict[tuple[Device, End], StreamPort]
_LOOP_BAUD = 115_200


@dataclass
class LiveWiring:
    key: bytes
    locomotive: str
    _hubs: dict[End, BusHub]
    _streams: _Streams

    def can(self, end: End, frame_ids: Collection[int]) -> CanPort:
        return self._hubs[end].port(frame_ids)

    def stream(self, device: Device, end: End) -> StreamPort:
        return self._streams[device, end]

    def on_arrival(self, frame_id: int, react: Callable[[bytes], None]) -> None:
        """Call this, in another thread, as each such frame comes in from the adapter."""
        self._hubs["onboard"].on_arrival[frame_id] = react


@asynccontextmanager
async def live_wiring(rig: RigFile) -> AsyncIterator[LiveWiring]:
    async with AsyncExitStack() as stack:
        hubs = await _open_can(rig, stack)
        mqtt = rig.mqtt or MqttLink(
            host=HOST, port=await stack.enter_async_context(embedded_broker())
        )
        ends: list[End] = ["onboard"] if "office" in rig.outside else ["onboard", "device"]
        streams = await _open_serial(rig, stack) | await _open_mqtt(mqtt, ends, stack)
        key = mqtt.key.encode() if mqtt.key else secrets.token_bytes(32)
        yield LiveWiring(key, mqtt.locomotive, hubs, streams)


@asynccontextmanager
async def far_end_wiring(rig: RigFile, device: Device) -> AsyncIterator[LiveWiring]:
    """For one device that is itself outside: the rig names its own end of each link."""
    async with AsyncExitStack() as stack:
        streams: _Streams = {}
        if device in SERIAL_DEVICES:
            line = serial_link(str(rig.devices[device].port), rig.devices[device].baud)
            await stack.enter_async_context(line.kept_open())
            streams[device, "device"] = SerialPort(line, line)
        if device == "office" and (mqtt := rig.mqtt) and mqtt.key:
            streams = await _open_mqtt(mqtt, ["device"], stack)
            yield LiveWiring(mqtt.key.encode(), mqtt.locomotive, {}, streams)
        else:
            yield LiveWiring(b"", "", await _open_can(rig, stack), streams)


async def _open_can(rig: RigFile, stack: AsyncExitStack) -> dict[End, BusHub]:
    link = rig.can or CanLink(interface="virtual", channel=secrets.token_hex(8))
    onboard = BusHub(link)
    await stack.enter_async_context(onboard.kept_open())
    if rig.can:  # an adapter opens only once
        return {"onboard": onboard, "device": onboard}
    devices = BusHub(link)
    await stack.enter_async_context(devices.kept_open())
    return {"onboard": onboard, "device": devices}


async def _open_serial(rig: RigFile, stack: AsyncExitStack) -> _Streams:
    streams: _Streams = {}
    for device in SERIAL_DEVICES:
        if device in rig.outside:
            up = down = serial_link(str(rig.devices[device].port), rig.devices[device].baud)
        else:
            up, down = serial_link("loop://", _LOOP_BAUD), serial_link("loop://", _LOOP_BAUD)
            await stack.enter_async_context(down.kept_open())
            streams[device, "device"] = SerialPort(down, up)
        await stack.enter_async_context(up.kept_open())
        streams[device, "onboard"] = SerialPort(up, down)
    return streams


async def _open_mqtt(mqtt: MqttLink, ends: list[End], stack: AsyncExitStack) -> _Streams:
    up, down = report_topic(mqtt.locomotive), office_topic(mqtt.locomotive)
    topics = {"onboard": (down, up), "device": (up, down)}
    ports = {end: MqttPort(mqtt.host, mqtt.port, *topics[end]) for end in ends}
    for port in ports.values():
        await stack.enter_async_context(port.kept_open())
    return {("office", end): port for end, port in ports.items()}
