"""Opens every link that a rig names, and real stand-in links for the rest."""

import secrets
from collections.abc import AsyncIterator, Callable, Collection
from contextlib import AsyncExitStack, asynccontextmanager
from dataclasses import dataclass
from typing import get_args

from firmware_bridge.frames import (
    DEVICE_OF,
    AlerterCommand,
    BrakeCommand,
    LocomotiveCommand,
    OnboardSession,
)
from hal.device_link import DeviceLink
from hal.foreign.gateway import Gateway
from hal.live.broker import HOST, embedded_broker
from hal.live.can_adapter import Adapter
from hal.live.can_bus import BusHub
from hal.live.device_port import DevicePort
from hal.live.gateway_hub import GatewayHub
from hal.live.link_state import LinkState
from hal.live.mqtt_topics import Streams, Topics
from hal.live.serial_line import SerialLink, SerialPort
from hal.memory import MemoryWiring
from hal.mqtt_link import MqttLink
from hal.ports import CanPort, Device, End, OnboardEnds, Part, RawFrame, StreamPort
from hal.rig_file import SERIAL_DEVICES, CanLink, RigFile

_LOOP_BAUD = 115_200
_COMMANDS = BrakeCommand.ID, LocomotiveCommand.ID, AlerterCommand.ID


class _Opened(AsyncExitStack):
    """Also keeps the state of each real link that is opened."""

    def __init__(self) -> None:
        super().__init__()
        self.links: list[LinkState] = []


@dataclass
class LiveWiring:
    key: bytes
    locomotive: str
    _hubs: dict[End, BusHub]
    _streams: Streams
    links: list[LinkState]
    views: StreamPort | None = None  # on which the onboard in this process may show its view
    onboard: OnboardEnds | None = None

    def can(self, end: End, frame_ids: Collection[int]) -> CanPort:
        return self._hubs[end].port(frame_ids)

    def stream(self, device: Device, end: End) -> StreamPort:
        return self._streams[device, end]

    def inject(self, frame: RawFrame) -> None:
        self._hubs["onboard"].inject(frame)

    @property
    def arrivals(self) -> int:
        """How many frames have come in from the adapter."""
        return self._hubs["onboard"].arrivals

    @property
    def gateway(self) -> Gateway | None:
        """If any device has its own messages."""
        hub = self._hubs.get("onboard")
        return hub.gateway if isinstance(hub, GatewayHub) else None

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

    def on_foreign_handles(self, wake: Callable[[], None]) -> bool:
        """The same, for a stand with its own messages. Returns whether there is one."""
        hub = self._hubs["onboard"]
        if isinstance(hub, GatewayHub) and "control_stand" in hub.gateway.translators:
            hub.on_handles(wake)
            return True
        return False


@asynccontextmanager
async def live_wiring(rig: RigFile, shows_view: bool = False) -> AsyncIterator[LiveWiring]:
    """With the onboard's end of every link in this process."""
    async with _Opened() as stack:
        hubs = await _open_can(rig, stack, translates=True)
        mqtt = rig.mqtt or MqttLink(
            host=HOST, port=await stack.enter_async_context(embedded_broker())
        )
        topics = Topics(mqtt)
        streams = await _open_serial(rig, stack)
        streams |= topics.for_the_onboard("office" not in rig.outside, apart=shows_view)
        await _open_broker(topics, stack, watched=rig.mqtt is not None)
        wiring = LiveWiring(topics.key, mqtt.locomotive, hubs, streams, stack.links)
        if shows_view and rig.mqtt:
            wiring.views = topics.for_showing_views()
        yield wiring


@asynccontextmanager
async def train_side_wiring(rig: RigFile) -> AsyncIterator[LiveWiring]:
    """With the onboard outside. Our stand-ins speak in memory, to a relay that holds `onboard`."""
    assert rig.can is not None
    async with _Opened() as stack:
        native = rig.outside - {each.name for each in rig.foreign}
        ours = {frame_id for frame_id, device in DEVICE_OF.items() if device not in native}
        hub = await _open_hub(rig, await _open_adapter(rig.can, stack), stack, {*ours, *_COMMANDS})
        far: dict[Device, StreamPort] = {}
        for device in SERIAL_DEVICES:
            if device not in rig.outside and (link := rig.devices.get(device)) and link.port:
                far[device] = await _open_line(link, stack)
        mqtt, views = rig.mqtt or MqttLink(), None
        topics = Topics(mqtt)
        if rig.mqtt:
            with_office = "office" not in rig.outside and mqtt.key is not None
            sessions = hub.relay_port([OnboardSession.ID])
            views, office = topics.for_the_train_s_side(sessions, with_office)
            far |= office
            await _open_broker(topics, stack)
        memory, ends = MemoryWiring(), get_args(End)
        near = {(each, end): memory.stream(each, end) for each in get_args(Device) for end in ends}
        onboard = OnboardEnds(hub.relay_port(DEVICE_OF), far, views)
        hubs = dict.fromkeys(ends, hub)
        yield LiveWiring(topics.key, mqtt.locomotive, hubs, near, stack.links, onboard=onboard)


@asynccontextmanager
async def far_end_wiring(rig: RigFile, device: Device) -> AsyncIterator[LiveWiring]:
    """For one device that is itself outside: the rig names its own end of each link."""
    async with _Opened() as stack:
        streams: Streams = {}
        if device in SERIAL_DEVICES:
            streams[device, "device"] = await _open_line(rig.devices[device], stack)
        if device == "office" and (mqtt := rig.mqtt) and mqtt.key:
            streams[device, "device"] = (topics := Topics(mqtt)).for_an_office()
            await _open_broker(topics, stack)
            yield LiveWiring(topics.key, mqtt.locomotive, {}, streams, stack.links)
        else:
            yield LiveWiring(b"", "", await _open_can(rig, stack), streams, stack.links)


async def _open_broker(topics: Topics, stack: _Opened, watched: bool = True) -> None:
    await stack.enter_async_context(topics.client.kept_open())
    if watched:
        stack.links.append(topics.client.state)


async def _open_adapter(link: CanLink, stack: _Opened) -> Adapter:
    await stack.enter_async_context((adapter := Adapter(link)).kept_open())
    if link.interface != "virtual":
        stack.links.append(adapter.state)
    return adapter


async def _open_hub(
    rig: RigFile, adapter: Adapter, stack: _Opened, relayed: Collection[int] = ()
) -> BusHub:
    if not rig.foreign:
        return BusHub(adapter, relayed)
    ports: dict[Part, DevicePort] = {}
    for device in rig.foreign:
        if device.reader:
            port = ports[device.name] = DevicePort(device.link, device.reader)
            await stack.enter_async_context(port.kept_open())
            port.state.name += f" of the {device.name.replace('_', ' ')}"
            stack.links.append(port.state)
    return GatewayHub(adapter, Gateway(rig.foreign), ports, relayed)


async def _open_can(rig: RigFile, stack: _Opened, translates: bool = False) -> dict[End, BusHub]:
    link = rig.can or CanLink(interface="virtual", channel=secrets.token_hex(8))
    adapter = await _open_adapter(link, stack)
    onboard = await _open_hub(rig, adapter, stack) if translates else BusHub(adapter)
    if rig.can or rig.foreign:  # an adapter opens only once
        return {"onboard": onboard, "device": onboard}
    return {"onboard": onboard, "device": BusHub(await _open_adapter(link, stack))}


async def _open_line(link: DeviceLink, stack: _Opened) -> SerialPort:
    await stack.enter_async_context((line := SerialLink(str(link.port), link.baud)).kept_open())
    stack.links.append(line.state)
    return SerialPort(line, line)


async def _open_serial(rig: RigFile, stack: _Opened) -> Streams:
    streams: Streams = {}
    for device in SERIAL_DEVICES:
        if device in rig.outside:
            streams[device, "onboard"] = await _open_line(rig.devices[device], stack)
            continue
        up, down = SerialLink("loop://", _LOOP_BAUD), SerialLink("loop://", _LOOP_BAUD)
        for line in up, down:
            await stack.enter_async_context(line.kept_open())
        streams[device, "device"] = SerialPort(down, up)
        streams[device, "onboard"] = SerialPort(up, down)
    return streams
