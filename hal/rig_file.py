"""The rig file: which links are real, and which devices are outside the process."""

from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import Self

from pydantic import Field, PrivateAttr, model_validator

from hal.device_link import DeviceLink
from hal.files.bad_input import BadInput
from hal.files.toml_model import Document, Mistake, Name, Table, load, located
from hal.foreign.collisions import check_collisions
from hal.foreign.mapping import ForeignDevice, foreign_device
from hal.foreign.outside_controls import outside_controls
from hal.mqtt_link import MqttLink
from hal.ports import Device, Part

SERIAL_DEVICES: tuple[Device, ...] = ("htd", "gps")


class CanLink(Table):
    interface: Name
    channel: Name | int
    bitrate: int = Field(default=250_000, gt=0)
    options: dict[str, str | int | float | bool] = {}  # passed on to python-can


@dataclass
class _Source:
    path: Path | None = field(default=None, compare=False)


class RigFile(Document):
    can: CanLink | None = None
    mqtt: MqttLink | None = None
    devices: dict[Part, DeviceLink] = {}
    wait_s: float = Field(default=20, ge=0, le=3600)  # for outside devices, before time starts
    _source: _Source = PrivateAttr(default_factory=_Source)

    @property
    def outside(self) -> frozenset[Part]:
        return frozenset(name for name, link in self.devices.items() if link.outside)

    @property
    def outside_controls(self) -> frozenset[str]:
        """The controls and buttons that belong to an outside device, and so cannot be set."""
        return outside_controls(self.outside, self.foreign)

    @cached_property
    def foreign(self) -> tuple[ForeignDevice, ...]:
        """The devices that have their own messages."""
        links, path = self.devices.items(), self._source.path or Path("rig.toml")
        try:
            found = tuple(foreign_device(name, link, path) for name, link in links if link.dialect)
            check_collisions(found, self.outside - {each.name for each in found})
        except Mistake as mistake:
            raise self._placed(mistake) from None
        return found

    def check_for_a_train_outside(self) -> None:
        """Then every frame of ours crosses the bus."""
        try:
            check_collisions(self.foreign, ["train"])
        except Mistake as mistake:
            raise self._placed(mistake) from None

    def _placed(self, mistake: Mistake) -> BadInput:
        path = self._source.path
        return located(mistake, path) if path else BadInput(mistake.cause, mistake.remedy)

    @model_validator(mode="after")
    def _everything_outside_has_a_link(self) -> Self:
        for name in sorted(self.outside):
            if remedy := self._lacking(name):
                cause = f"{name} is outside, but nothing reaches it"
                raise Mistake(cause, remedy, ("devices", name))
        gps, htd = (self.devices.get(name, DeviceLink()).port for name in ("gps", "htd"))
        if gps == htd and gps and "onboard" in self.outside:
            raise Mistake(
                "gps and htd have the same port", "Give each its own.", ("devices", "htd")
            )
        for name, link in self.devices.items():
            others = (each for other, each in self.devices.items() if other != name)
            taken = [self.can and self.can.channel, *(each.port for each in others)]
            if link.dialect and link.port and link.port in taken:
                at = ("devices", name, "port")
                raise Mistake(f"{name}'s port is used twice", "Give each link its own.", at)
        if "onboard" in self.devices and self.devices["onboard"].port:
            remedy = "Give gps and htd the ports on which their stand-ins speak to it."
            raise Mistake("the onboard has no one port", remedy, ("devices", "onboard"))
        return self

    def _lacking(self, name: Part) -> str | None:
        straight = "onboard" in self.outside  # it is wired to the onboard, and not to us
        if name in SERIAL_DEVICES:
            return None if straight or self.devices[name].port else "Give its port."
        if name == "office":
            keyed = self.mqtt and self.mqtt.key
            return None if straight or keyed else "Give mqtt a host and a key."
        if self.devices[name].dialect in ("lines", "levers"):
            return None
        return None if self.can else "Add can = { interface = …, channel = … }."


def load_rig(path: Path) -> RigFile:
    rig = load(RigFile, path)
    if rig.mqtt:
        rig = rig.model_copy(update={"mqtt": rig.mqtt.beside(path)})
    rig._source.path = path
    _ = rig.foreign  # so that a mistake in them is told now
    return rig
