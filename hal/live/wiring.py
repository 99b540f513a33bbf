"""Opens every link that a rig names, and real stand-in links for the rest."""

import secrets
from collections.abc import AsyncIterator, Callable, Collection
from contextlib import AsyncExitStack, asynccontextmanager
from dataclasses import dataclass
from typing import get_args

from firmware_bridge.frames import DEVICE_OF, AlerterCommand, BrakeCommand, LocomotiveCommand
from firmware_bridge.office_seal import office_topic, report_topic, view_topic
from hal.live.broker import HOST, embedded_broker
from hal.live.can_adapter import Adapter
from hal.live.can_bus import BusHub
from hal.live.mqtt import MqttPort
from hal.live.serial_line import SerialPort, serial_link
from hal.memory import MemoryWiring
from hal.ports import CanPort, Device, End, OnboardEnds, StreamPort
from hal.rig_file import SERIAL_DEVICES, CanLink, DeviceLink, MqttLink, RigFile

_Streams = dict[tuple[Device, End], StreamPort]
_LOOP_BAUD = 115_200
_COMMANDS = BrakeCommand.ID, LocomotiveCommand.ID, AlerterCommand.ID


@dataclass
class LiveWiring:
    key: bytes
    locomotive: str
    _hubs: dict[End, BusHub]
    _streams: _Streams
    views: StreamPort | None = None  # on which the onboard in this process may show its view
    onboard: OnboardEnds | None = None

    def can(self, end: End, frame_ids: Collection[int]) -> CanPort:
        return self._hubs[end].port(frame_ids)

    def stream(self, device: Device, end: End) -> StreamPort:
        return self._streams[device, end]

    @property
    def arrivals(self) -> int:
        """How many frames have come in from the adapter."""
        return self._hubs["onboard"].adapter.arrivals

    @property
    def twins(self) -> list[str]:
        """The devices that run here, and are heard on the bus as well."""
        frame_ids = self._hubs["onboard"].adapter.twins
        return sorted(
            {DEVICE_OF[each] for each in frame_ids if each in DEVICE_OF and each not in _COMMANDS}
        )

    def on_arrival(self, frame_id: int, react: Callable[[bytes], None]) -> None:
        """Call this, in another thread, as each such frame comes in from the adapter."""
        self._hubs["onboard"].adapter.on_arrival[frame_id] = react


@asynccontextmanager
async def live_wiring(rig: RigFile, shows_view: bool = False) -> AsyncIterator[LiveWiring]:
    """With the onboard's end of every link in this process."""
    async with AsyncExitStack() as stack:
        hubs = await _open_can(rig, stack)
        mqtt = rig.mqtt or MqttLink(
            host=HOST, port=await stack.enter_async_context(embedded_broker())
        )
        ends: list[End] = ["onboard"] if "office" in rig.outside else ["onboard", "device"]
        streams = await _open_serial(rig, stack) | await _open_mqtt(mqtt, ends, stack)
        wiring = LiveWiring(_key_of(mqtt), mqtt.locomotive, hubs, streams)
        if shows_view and rig.mqtt:
            wiring.views = await _open_topics(mqtt, None, view_topic(mqtt.locomotive), stack)
        yield wiring


@asynccontextmanager
async def train_side_wiring(rig: RigFile) -> AsyncIterator[LiveWiring]:
    """With the onboard outside. Our stand-ins speak in memory, to a relay that holds `onboard`."""
    assert rig.can is not None
    async with AsyncExitStack() as stack:
        ours = {frame_id for frame_id, device in DEVICE_OF.items() if device not in rig.outside}
        hub = BusHub(await _open_adapter(rig.can, stack), relayed=ours)
        far: dict[Device, StreamPort] = {}
        for device in SERIAL_DEVICES:
            if device not in rig.outside and (link := rig.devices.get(device)) and link.port:
                far[device] = await _open_line(link, stack)
        mqtt, views = rig.mqtt or MqttLink(), None
        if rig.mqtt:
            views = await _open_topics(mqtt, view_topic(mqtt.locomotive), None, stack)
            if "office" not in rig.outside and mqtt.key:
                far["office"] = (await _open_mqtt(mqtt, ["device"], stack))["office", "device"]
        memory, ends = MemoryWiring(), get_args(End)
        near = {(each, end): memory.stream(each, end) for each in get_args(Device) for end in ends}
        onboard = OnboardEnds(hub.relay_port(DEVICE_OF), far, views)
        hubs = dict.fromkeys(ends, hub)
        yield LiveWiring(_key_of(mqtt), mqtt.locomotive, hubs, near, onboard=onboard)


@asynccontextmanager
async def far_end_wiring(rig: RigFile, device: Device) -> AsyncIterator[LiveWiring]:
    """For one device that is itself outside: the rig names its own end of each link."""
    async with AsyncExitStack() as stack:
        streams: _Streams = {}
        if device in SERIAL_DEVICES:
            streams[device, "device"] = await _open_line(rig.devices[device], stack)
        if device == "office" and (mqtt := rig.mqtt) and mqtt.key:
            streams = await _open_mqtt(mqtt, ["device"], stack)
            yield LiveWiring(mqtt.key.encode(), mqtt.locomotive, {}, streams)
        else:
            yield LiveWiring(b"", "", await _open_can(rig, stack), streams)


def _key_of(mqtt: MqttLink) -> bytes:
    return mqtt.key.encode() if mqtt.key else secrets.token_bytes(32)


async def _open_adapter(link: CanLink, stack: AsyncExitStack) -> Adapter:
    await stack.enter_async_context((adapter := Adapter(link)).kept_open())
    return adapter


async def _open_can(rig: RigFile, stack: AsyncExitStack) -> dict[End, BusHub]:
    link = rig.can or CanLink(interface="virtual", channel=secrets.token_hex(8))
    onboard = BusHub(await _open_adapter(link, stack))
    if rig.can:  # an adapter opens only once
        return {"onboard": onboard, "device": onboard}
    return {"onboard": onboard, "device": BusHub(await _open_adapter(link, stack))}


async def _open_line(link: DeviceLink, stack: AsyncExitStack) -> SerialPort:
    await stack.enter_async_context((line := serial_link(str(link.port), link.baud)).kept_open())
    return SerialPort(line, line)


async def _open_serial(rig: RigFile, stack: AsyncExitStack) -> _Streams:
    streams: _Streams = {}
    for device in SERIAL_DEVICES:
        if device in rig.outside:
            streams[device, "onboard"] = await _open_line(rig.devices[device], stack)
            continue
        up, down = serial_link("loop://", _LOOP_BAUD), serial_link("loop://", _LOOP_BAUD)
        for line in up, down:
            await stack.enter_async_context(line.kept_open())
        streams[device, "device"] = SerialPort(down, up)
        streams[device, "onboard"] = SerialPort(up, down)
    return streams


async def _open_topics(
    mqtt: MqttLink, incoming: str | None, outgoing: str | None, stack: AsyncExitStack
) -> MqttPort:
    port = MqttPort(mqtt.host, mqtt.port, incoming, outgoing)
    await stack.enter_async_context(port.kept_open())
    return port


async def _open_mqtt(mqtt: MqttLink, ends: list[End], stack: AsyncExitStack) -> _Streams:
    up, down = report_topic(mqtt.locomotive), office_topic(mqtt.locomotive)
    topics = {"onboard": (down, up), "device": (up, down)}
    return {("office", end): await _open_topics(mqtt, *topics[end], stack) for end in ends}
